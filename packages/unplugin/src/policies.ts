// Shows each bundler's finished graph to the check that a config's policies hold in it. A build with none skips this.
import { rmSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import type * as Tools from "@effc/enclosure-tools";
import { declaredFormat, type EnclosurePlan, installFolder, isFile, isInside, load } from "@effc/project";
import { type Project, UsageError } from "@effc/project";
import type { PluginBuild } from "esbuild";
import type { Plugin, PluginContext } from "rollup";
import type { ResolvedConfig } from "vite";
import type { BundledModule } from "./linking";
import { compileModule, optionsFor } from "./module";

/** Every file that has the checks imports this. */
const CHECKS = "effc/enclosure/v1";
const DATA = /\.(json|css|s[ac]ss|less|styl|html|svg|png|jpe?g|gif|webp|avif|wasm|txt)(\?|$)|\?(raw|url)$/;

const tools = (): typeof Tools => load("./enclosure-tools.cjs");

export const planWithPolicies = ({ enclosures }: Project): EnclosurePlan | undefined =>
  enclosures && Object.keys(enclosures.packages).length > 0 ? enclosures : undefined;

/** `path`, if that is a file of the program's, and not one of effc's own. */
const programFile = (path: string): string | undefined =>
  isAbsolute(path) && isFile(path) && !isInside(installFolder, path) ? path : undefined;

const mayBeScript = (file: string, code: string): boolean =>
  /\.c?js$/.test(file) && declaredFormat(file) !== "module" && /\b(require|exports)\b/.test(code);

/**
 * Rollup's plugin for CommonJS moves a script's code into a function that is called later, past the checks that would
 * open and close the file. So with that plugin, scripts get their checks before it sees them.
 */
export function withScriptsFirst(plugins: Plugin[], project: () => Project): Plugin[] {
  if (![plugins].flat(Infinity).some((plugin) => (plugin as Plugin | undefined)?.name === "commonjs")) return plugins;
  function handler(code: string, id: string) {
    const options = project().enclosures && mayBeScript(id, code) ? optionsFor(project(), id) : undefined;
    const compiled = options && compileModule(code, { ...options, unmarked: "module", inputSourceMap: false });
    return compiled && { ...compiled, meta: { effc: { wentFirst: true } } };
  }
  return [{ name: "effc:scripts", transform: { order: "pre" as const, handler } }, plugins].flat();
}

export const wentFirst = (project: Project, context: PluginContext, id: string): boolean =>
  project.enclosures !== undefined && context.getModuleInfo(id)?.meta.effc?.wentFirst === true;

export function checkRollup(project: Project, context: PluginContext): void {
  const plan = planWithPolicies(project);
  if (!plan) return;
  const codeOf = (id: string) => context.getModuleInfo(id)?.code ?? undefined;
  const modules = [...context.getModuleIds()].flatMap((id): Tools.Bundled[] => {
    const code = codeOf(id);
    if (code === undefined) return [];
    const { importedIds, dynamicallyImportedIds, meta } = context.getModuleInfo(id)!;
    const edges = [...importedIds, ...dynamicallyImportedIds].map((to) => ({
      id: to,
      isExternal: codeOf(to) === undefined,
    }));
    const hasChecks = meta.commonjs?.isCommonJS ? wentFirst(project, context, id) : code.includes(CHECKS);
    return [{ id, file: DATA.test(id) ? undefined : programFile(id), hasChecks, edges }];
  });
  tools().checkBundle(plan, modules);
}

/** Vite's dev server loads on demand. Vitest has been told to inline everything, whatever these settings say. */
export function checkViteServer(project: Project, { command, ssr, environments = {} }: ResolvedConfig): void {
  const plan = planWithPolicies(project);
  if (!plan || command !== "serve" || process.env.VITEST) return;
  const servers = Object.values(environments).filter(({ consumer }) => consumer === "server");
  const settings = [ssr, ...servers.map((server) => server.resolve)];
  if (settings.some(({ external, noExternal }) => external === true || noExternal !== true)) {
    throw new UsageError(
      "effc cannot enforce the config's policies while Vite leaves packages to Node. In each server environment set " +
        "noExternal: true, and give `external` as a list. To go on with no policy, set enclosure: { unconfined: true }.",
    );
  }
  const names = settings.flatMap(({ external }) => (Array.isArray(external) ? external : []));
  tools().checkExternals(
    plan,
    names.filter((name) => typeof name === "string"),
  );
}

export function checkWebpack(plan: EnclosurePlan, graph: BundledModule[]): void {
  const modules = graph.map(({ id, file = "", code, edges }) => ({
    ...{ id, edges, hasChecks: code.includes(CHECKS) },
    file: code === "" ? undefined : programFile(file.replace(/\?.*/s, "")),
  }));
  tools().checkBundle(plan, modules);
}

export function checkEsbuild(project: Project, build: PluginBuild): void {
  const plan = planWithPolicies(project);
  if (!plan) return;
  const { absWorkingDir: root = process.cwd(), write } = build.initialOptions;
  build.initialOptions.metafile = true;
  build.onEnd(({ metafile }) => {
    const modules = Object.entries(metafile?.inputs ?? {}).map(([id, { imports }]) => ({
      id,
      file: DATA.test(id) ? undefined : programFile(resolve(root, id)),
      hasChecks: imports.some(({ path, original = path }) => original === CHECKS),
      // esbuild lists the import of its own helpers too.
      edges: imports
        .filter(({ path }) => path !== "<runtime>")
        .map(({ path, external }) => ({ id: path, isExternal: external })),
    }));
    try {
      return tools().checkBundle(plan, modules);
    } catch (error) {
      // esbuild has written the output by now, and it must not be run.
      for (const output of write === false ? [] : Object.keys(metafile!.outputs))
        rmSync(resolve(root, output), { force: true });
      return { errors: [{ text: (error as Error).message }] };
    }
  });
}
