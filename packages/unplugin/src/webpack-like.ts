// The plugin for webpack and Rspack. Its loader runs after all others. In a build that is linked it first lets every
// module pass, and those that turn out to need compiling are built again.
import { join } from "node:path";
import { type Config, hash, installFolder, loadProject, projectKey, withEnclosures } from "@effc/project";
import type { Compilation, Compiler, LoaderContext, Module, NormalModule } from "webpack";
import { HELPERS, lacksEffc } from "./helpers";
import { type Build, type BundledModule, isLinked, linkBuild, type Plans } from "./linking";
import { type Compiled, compileModule, type Options, optionsFor } from "./module";
import { checkWebpack, planWithPolicies } from "./policies";

/** What a module remembers, also in a cache, of its last pass through the loader. */
interface Mark {
  /** Names the plan that it was compiled by. */
  plan: string;
  /** What the other loaders made of it, if that was then changed. */
  code?: string;
}

export interface LastLoaderOptions {
  compile(context: LoaderContext<unknown>, code: string, map: Options["inputSourceMap"]): Compiled | undefined;
}

const markOf = (module: Module): Mark | undefined => module.buildInfo?.effc as Mark | undefined;
const codeOf = (module: Module): string => markOf(module)?.code ?? module.originalSource()?.source().toString() ?? "";
const idOf = (module: Module): string => module.identifier();

function graphOf(compilation: Compilation, optionsOf: (module: Module) => Options | undefined): BundledModule[] {
  return [...compilation.modules].map((module) => {
    const mark = markOf(module);
    const edges = [...compilation.moduleGraph.getOutgoingConnections(module)].flatMap((connection) => {
      const target = connection.resolvedModule ?? connection.module;
      const { request: specifier } = (connection.dependency ?? {}) as { request?: string };
      if (!target || target === module || (mark?.code !== undefined && HELPERS.test(specifier ?? ""))) return [];
      const isExternal = idOf(target).startsWith("external ");
      return { specifier, id: isExternal ? (specifier ?? "") : idOf(target), isExternal };
    });
    const code = module.type.startsWith("javascript") ? codeOf(module) : "";
    return { id: idOf(module), file: (module as NormalModule).resource, options: optionsOf(module), code, edges };
  });
}

function entriesOf({ entries, moduleGraph }: Compilation): string[] {
  const dependencies = [...entries.values()].flatMap((entry) => entry.dependencies);
  return dependencies.flatMap((dependency) => moduleGraph.getResolvedModule(dependency)?.identifier() ?? []);
}

/** webpack puts off the imports of a module with no side effects until they are asked for, and would not ask again. */
async function rebuild(compilation: Compilation, module: Module): Promise<void> {
  const meta = "rspack" in compilation.compiler ? undefined : module.factoryMeta;
  const isFree = meta?.sideEffectFree === true;
  if (isFree) meta.sideEffectFree = false;
  await new Promise<void>((done, fail) => compilation.rebuildModule(module, (error) => (error ? fail(error) : done())));
  if (isFree) meta.sideEffectFree = true;
}

export function applyTo(compiler: Compiler, config: Config): void {
  const { entry, output, mode = "production", plugins } = compiler.options;
  const named = typeof entry === "function" ? [] : Object.values(entry);
  const project = withEnclosures(loadProject(compiler.context, config), named.flatMap((each) => each.import ?? []), true);
  const sharesModules = plugins.some((plugin) => /Federation|Container|Dll/.test(plugin?.constructor?.name ?? ""));
  const links = isLinked(project, mode === "production") && !sharesModules;
  // A loader that a rule adds is a part of each module's name, and so changes the ids in a bundle. Rspack has no other way.
  const addsLoaderLate = links && !("rspack" in compiler);
  const key = `effc-${projectKey(project)}`;
  const nameOf = (plan: ReturnType<Plans>): string => (plan === "none" ? plan : hash(key, JSON.stringify(plan ?? null)));
  /** The modules that are being built again, with their plans and the code that those were made for. */
  const orders = new Map<string, { plan: ReturnType<Plans>; code: string }>();

  function optionsOf(module: Module): Options | undefined {
    const { resource } = module as NormalModule;
    const options = resource && module.type.startsWith("javascript") && optionsFor(project, resource);
    return options ? { ...options, isLowered: true } : undefined;
  }

  const compile: LastLoaderOptions["compile"] = (context, code, inputSourceMap) => {
    const module = context._module!;
    const options = optionsOf(module);
    if (!options) return undefined;
    const order = orders.get(idOf(module));
    const plan = order ? (order.code === code ? order.plan : undefined) : links ? "none" : undefined;
    const sourceMaps = context.sourceMap === true;
    const result = plan === "none" ? undefined : compileModule(code, { ...options, plan, sourceMaps, inputSourceMap });
    if (links) module.buildInfo!.effc = { plan: nameOf(plan), code: result && code } satisfies Mark;
    return result;
  };

  /** A request can turn the loaders of rules off. */
  const sourceOptions = (module: Module): Options | undefined =>
    addsLoaderLate || markOf(module) ? optionsOf(module) : undefined;

  async function link(compilation: Compilation): Promise<void> {
    const isLibrary = output.library !== undefined || named.some(({ library }) => library);
    const build: Build = {
      ...{ project, modules: graphOf(compilation, sourceOptions), entries: entriesOf(compilation) },
      exports: isLibrary ? "library" : "none",
      warn: (message) => compilation.warnings.push(new compiler.webpack.WebpackError(message)),
    };
    const plans = linkBuild(build);
    const stale = [...compilation.modules].filter(
      (module) => sourceOptions(module) && (markOf(module)?.plan ?? "none") !== nameOf(plans(idOf(module))),
    );
    for (const module of stale) orders.set(idOf(module), { plan: plans(idOf(module)), code: codeOf(module) });
    const ids = stale.map(idOf);
    await Promise.all(stale.map((module) => rebuild(compilation, module))).finally(() => ids.forEach((id) => orders.delete(id)));
  }

  // Caches key a module on the name of its loader's options.
  const loader = { loader: join(installFolder, "last-loader.cjs"), ident: `${key}-${links}`, options: { compile } };
  if (addsLoaderLate) {
    compiler.hooks.compilation.tap("effc", (compilation) =>
      compiler.webpack.NormalModule.getCompilationHooks(compilation).beforeLoaders.tap("effc", (loaders, module) => {
        if (loaders[0]?.ident === loader.ident) loaders.shift();
        if (orders.has(idOf(module))) loaders.unshift({ ...loader, type: null });
      }),
    );
  } else {
    const test = (path: string): boolean => optionsFor(project, path) !== undefined;
    compiler.options.module.rules.unshift({ enforce: "post", test, use: [loader] });
  }
  compiler.hooks.normalModuleFactory.tap("effc", ({ hooks }) =>
    hooks.beforeResolve.tap("effc", (data) => {
      if (HELPERS.test(data.request) && lacksEffc(join(data.context, "index.js"))) data.context = project.root;
    }),
  );
  const policies = planWithPolicies(project);
  // To throw stops the build. After an error in the compilation's list, the output would be written all the same.
  const check = (compilation: Compilation): void => checkWebpack(policies!, graphOf(compilation, optionsOf));
  if (policies) compiler.hooks.finishMake.tap({ name: "effc", stage: 1000 }, check);
  // Other plugins add their entries in this hook.
  if (links) compiler.hooks.finishMake.tapPromise({ name: "effc", stage: 1000 }, link);
}
