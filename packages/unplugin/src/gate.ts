// Rollup and Rolldown take a module's code before they look at its imports, and never ask for it again. So each source
// waits in the last `transform` hook, while we have the bundler load what it imports, until the whole graph is in.
import { isAbsolute } from "node:path";
import type { Plan } from "@effc/driver";
import { UsageError } from "@effc/project";
import type { ModuleInfo, PluginContext, ResolvedId } from "rollup";
import { importsOf } from "./imports";
import { type Build, type BundledModule, type Edge, isOwn, linkBuild, type Plans } from "./linking";
import type { Options } from "./module";

/** How long nothing may happen before we take it that another plugin is waiting for a module that we hold. */
const PATIENCE_MS = 10_000;

const stalled = ([first = "an import"]: string[]): string =>
  `effc keeps every twin, because ${first} did not load while other modules waited for it. ` +
  "The build is correct as it is. To spare the wait, set wholeProgram: false.";

export class Gate {
  readonly #modules = new Map<string, BundledModule>();
  /** The modules that something imports, and whose own imports are not known yet. */
  readonly #awaited = new Set<string>();
  readonly #asked = new Set<string>();
  readonly #arrivals = new Map<string, { sent: Promise<void>; send(): void }>();
  readonly #entries: string[] = [];
  readonly #plans: Promise<Plans>;
  readonly #given = new Map<string, ReturnType<Plans>>();
  #settle!: { open(plans: Plans): void; fail(error: unknown): void };
  #entriesFound: Promise<unknown> | undefined;
  #busy = 0;
  #state: "waiting" | "linked" | "outdated" | "ended" = "waiting";
  #usage: NodeJS.CpuUsage | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly inputs: string[],
    readonly build: Omit<Build, "modules" | "entries">,
    readonly load: (context: PluginContext, module: ResolvedId) => Promise<ModuleInfo | null>,
  ) {
    this.#plans = new Promise((open, fail) => (this.#settle = { open, fail }));
  }

  #fetch(context: PluginContext, resolved: ResolvedId): void {
    const { id, external } = resolved;
    if (external || this.#modules.has(id) || this.#asked.has(id)) return;
    this.#asked.add(id);
    this.#awaited.add(id);
    // The bundler itself reports a module that fails. Rollup rejects here, and Rolldown gives no code.
    const skip = (): void => this.#note({ id, code: "", edges: [] });
    this.load(context, resolved).then((info) => typeof info?.code === "string" || skip(), skip);
  }

  async #resolve(context: PluginContext, specifier: string, importer: string | undefined, more: object): Promise<Edge> {
    const resolved = await context.resolve(specifier, importer, more).catch(() => null);
    if (resolved) this.#fetch(context, resolved);
    return { specifier, id: resolved?.id ?? specifier, isExternal: !resolved || !!resolved.external };
  }

  #note(module: BundledModule): void {
    this.#modules.set(module.id, module);
    this.#awaited.delete(module.id);
    // Our own helpers always come late, as some of the bundler's do.
    const matters = !isOwn(module.id) && (module.options || module.edges.length > 0);
    if (this.#state === "linked" && matters) this.#state = "outdated";
    this.#check();
  }

  #link(warn = this.build.warn): Plans {
    return linkBuild({ ...this.build, warn, modules: [...this.#modules.values()], entries: this.#entries });
  }

  #check(): void {
    if (this.#state !== "waiting" || !this.#entriesFound) return;
    this.#timer = this.#timer?.refresh() ?? setTimeout(() => this.#giveUp(), PATIENCE_MS);
    this.#usage = process.cpuUsage();
    if (this.#busy > 0 || this.#awaited.size > 0) return;
    clearTimeout(this.#timer);
    this.#state = "linked";
    try {
      this.#settle.open(this.#link());
    } catch (error) {
      this.#settle.fail(error);
    }
  }

  #giveUp(): void {
    // A plugin that is at work, however slowly, is not waiting for us.
    const { user, system } = process.cpuUsage(this.#usage);
    if ((user + system) / 1000 > PATIENCE_MS / 50) return this.#check();
    this.build.warn(stalled([...this.#awaited]));
    this.#state = "ended";
    this.#settle.open(() => undefined);
  }

  #signalOf(id: string): { sent: Promise<void>; send(): void } {
    if (!this.#arrivals.has(id)) {
      let send!: () => void;
      const sent = new Promise<void>((resolve) => (send = resolve));
      this.#arrivals.set(id, { sent, send });
    }
    return this.#arrivals.get(id)!;
  }

  /** Resolves if the module `id` comes to be held. */
  arrival(id: string): Promise<void> {
    return this.#signalOf(id).sent;
  }

  /** A source has passed every other plugin. Resolves to what it needs. */
  async hold(context: PluginContext, id: string, code: string, options: Options): Promise<ReturnType<Plans>> {
    const isLate = this.#state !== "waiting";
    this.#asked.add(id);
    this.#signalOf(id).send();
    this.#busy++;
    try {
      const find = async (input: string): Promise<unknown> =>
        this.#entries.push((await this.#resolve(context, input, undefined, { isEntry: true })).id);
      this.#entriesFound ??= Promise.all(this.inputs.map(find));
      this.#check();
      const imports = await importsOf(code, options);
      const edges = await Promise.all(
        imports.map(({ specifier, kind }) => this.#resolve(context, specifier, id, { kind })),
      );
      await this.#entriesFound;
      this.#note({ id, options, code, edges });
    } finally {
      this.#busy--;
    }
    this.#check();
    const plans = await this.#plans;
    return this.#given.set(id, isLate ? undefined : plans(id)).get(id);
  }

  /** Rolldown lists the ids of a module's imports, and not which of them it leaves out. */
  async #isExternal(context: PluginContext, id: string, importer: string): Promise<boolean> {
    if (this.#modules.has(id) || id.startsWith("\0") || isAbsolute(id)) return false;
    const resolved = await context.resolve(id, importer).catch(() => null);
    return resolved?.id !== id || !!resolved.external;
  }

  /** The bundler has found the imports of a module. */
  async parsed(context: PluginContext, info: ModuleInfo): Promise<void> {
    const { id, code, importedIds, dynamicallyImportedIds } = info;
    if (this.#modules.has(id)) return;
    // Rollup does not go on to the imports of a module that a plugin asked for.
    const resolutions = [info.importedIdResolutions ?? [], info.dynamicallyImportedIdResolutions ?? []].flat();
    for (const resolved of resolutions) this.#fetch(context, resolved);
    const edges: Edge[] = [];
    for (const target of [...importedIds, ...dynamicallyImportedIds]) {
      const resolved = resolutions.find((each) => each.id === target);
      edges.push({
        id: target,
        isExternal: resolved ? !!resolved.external : await this.#isExternal(context, target, id),
      });
    }
    for (const edge of edges) if (!edge.isExternal && !this.#modules.has(edge.id)) this.#awaited.add(edge.id);
    this.#note({ id, code: code ?? "", edges });
  }

  /** Throws if a module that came after the others were let go needs more of them than they were given. */
  end(hasFailed: boolean): void {
    clearTimeout(this.#timer);
    const isOutdated = this.#state === "outdated" && !hasFailed;
    this.#state = "ended";
    this.#settle.open(() => "none");
    if (!isOutdated) return;
    const plans = this.#link(() => {});
    for (const [id, given] of this.#given) {
      const needed = plans(id);
      const has = (key: "compiled" | "twins"): boolean =>
        typeof given === "object" &&
        typeof needed === "object" &&
        needed[key]!.every((place) => given[key]!.includes(place));
      const isBroken = (promise: keyof Plan): boolean => !!(given as Plan)?.[promise] && !(needed as Plan)?.[promise];
      const isNarrower = isBroken("namesBuiltins") || isBroken("onlyPlain");
      if (given === undefined || needed === "none" || (has("compiled") && has("twins") && !isNarrower)) continue;
      throw new UsageError(
        `effc left ${id} without a twin that it needs, because a plugin added an entry after the graph was complete. ` +
          "Set wholeProgram: false in effc's options.",
      );
    }
  }
}
