// The hooks that Rollup, Rolldown and Vite have in common.
import type { Project } from "@effc/project";
import type {
  InputOptions,
  ModuleInfo,
  NormalizedInputOptions,
  Plugin,
  PluginContext,
  TransformPluginContext,
} from "rollup";
import { Gate } from "./gate";
import { impatient } from "./impatient";
import type { Build } from "./linking";
import { type Compiled, compileModule, optionsFor } from "./module";
import { checkRollup, withScriptsFirst, wentFirst } from "./policies";
import { isStandIn, standIns } from "./stand-ins";
import type { V8Coverage } from "./vitest-coverage";

export interface Host {
  project(): Project;
  /** For a build that is linked, what becomes of its entries' exports. */
  linking?(context: PluginContext): Build["exports"] | undefined;
  /** Whether `id` is made of modules that have been through effc already. */
  isDone?(id: string): boolean;
  /** A dev server ends with no graph. Default `true`. */
  isBuild?(): boolean;
  coverage?: V8Coverage;
}

export const inputsOf = (input: string | string[] | Record<string, string> | undefined): string[] =>
  typeof input === "string" ? [input] : Object.values(input ?? []);

export function rollupHooks(host: Host) {
  let gate: Gate | undefined;
  const { load, hooks } = standIns();
  return {
    ...hooks,

    options: {
      order: "post",
      async handler(options: InputOptions): Promise<InputOptions> {
        const plugins = (await impatient(options.plugins, (id) => gate?.arrival(id))) as Plugin[];
        return { ...options, plugins: withScriptsFirst(plugins, host.project) };
      },
    },

    buildStart(this: PluginContext, options: NormalizedInputOptions): void {
      const exports = host.linking?.(this);
      if (!exports) return;
      const warn = (message: string): void => this.warn(message);
      gate = new Gate(inputsOf(options.input), { project: host.project(), exports, warn }, load);
    },

    async transform(
      this: TransformPluginContext,
      code: string,
      id: string,
      meta?: object,
    ): Promise<Compiled | undefined> {
      const found =
        host.isDone?.(id) || wentFirst(host.project(), this, id) ? undefined : optionsFor(host.project(), id);
      if (!found) return undefined;
      // Rolldown says what the other plugins have left. The bundler joins our map to theirs.
      const { moduleType = "js" } = (meta ?? {}) as { moduleType?: string };
      if (!/^[jt]sx?$/.test(moduleType)) return undefined;
      const options = { ...found, isLowered: moduleType === "js", unmarked: "module", inputSourceMap: false } as const;
      const plan = await gate?.hold(this, id, code, options);
      if (plan === "none") return undefined;
      const countsBlocks = host.coverage?.covers(code, options, () => this.getCombinedSourcemap());
      return compileModule(code, { ...options, plan, countsBlocks });
    },

    moduleParsed(this: PluginContext, info: ModuleInfo): Promise<void> | undefined {
      return isStandIn(info.id) ? undefined : gate?.parsed(this, info);
    },

    /** A caller may hand in the cache of an earlier build, which was linked for another program. */
    shouldTransformCachedModule(): true | null {
      return gate ? true : null;
    },

    buildEnd(this: PluginContext, error?: Error): void {
      const ended = gate;
      gate = undefined;
      ended?.end(error !== undefined);
      if (!error && host.isBuild?.() !== false) checkRollup(host.project(), this);
    },
  } satisfies Omit<Plugin, "name" | "transform"> & { transform: unknown };
}
