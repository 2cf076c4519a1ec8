// The plugin for webpack and Rspack. Its loader runs after all others. In a build that is linked it first lets every
// module pass, and those that turn out to need compiling are built again.
import { join } from "node:path";
import { type Config, hash, installFolder, loadProject, projectKey, withEnclosures } from "@effc/project";
import type { Compilation, Compiler, LoaderContext, Module, NormalModule } from "webpack";
import { HELPERS, lacksEffc } from "./helpers";
import { type Build, isLinked, linkBuild, type Plans } from "./linking";
import { compileFirst, hasLoweredAsync } from "./lowering";
import { type Compiled, compileModule, type Options, optionsFor } from "./module";
import { checkWebpack, planWithPolicies } from "./policies";
import { codeOf, entriesOf, FIRST, graphOf, idOf, type Mark, markOf, rebuild } from "./webpack-graph";

export interface PluginLoaderOptions {
  /** It is missing where a loader such as thread-loader has sent the options to another process. */
  compile?(context: LoaderContext<unknown>, code: string, map: Options["inputSourceMap"]): Compiled | undefined;
}

const OUT_OF_REACH =
  "effc cannot carry handlers across `await` in this file, because a loader on another thread takes async functions " +
  "apart. Give that loader a target of ES2017 or later, or list effc/loader after it.";
type Compile = NonNullable<PluginLoaderOptions["compile"]>;
type Order = ReturnType<Plans> | typeof FIRST;

export function applyTo(compiler: Compiler, config: Config): void {
  const { entry, output, mode = "production", plugins } = compiler.options;
  const named = typeof entry === "function" ? [] : Object.values(entry);
  const project = withEnclosures(
    loadProject(compiler.context, config),
    named.flatMap((each) => each.import ?? []),
    true,
  );
  const sharesModules = plugins.some((plugin) => /Federation|Container|Dll/.test(plugin?.constructor?.name ?? ""));
  const links = isLinked(project, mode === "production") && !sharesModules;
  // A loader that a rule adds is a part of each module's name, and so changes the ids in a bundle. Rspack has no other way.
  const addsLoaderLate = links && !("rspack" in compiler);
  const key = `effc-${projectKey(project)}`;
  const nameOf = (plan: Order): string => (typeof plan === "string" ? plan : hash(key, JSON.stringify(plan ?? null)));
  /** The modules that are being built again, with their plans and the code that those were made for. */
  const orders = new Map<string, { plan: Order; code: string; wentFirst?: true }>();

  function optionsOf(module: Module): Options | undefined {
    const { resource } = module as NormalModule;
    const options = resource && module.type.startsWith("javascript") && optionsFor(project, resource);
    return options ? { ...options, isLowered: true } : undefined;
  }

  const first: Compile = (context, code) => {
    const order = orders.get(idOf(context._module!));
    if (order?.plan !== FIRST) return undefined;
    order.wentFirst = true;
    return compileFirst(code, {
      ...optionsOf(context._module!)!,
      isLowered: false,
      sourceMaps: context.sourceMap === true,
    });
  };

  const last: Compile = (context, code, inputSourceMap) => {
    const module = context._module!;
    const options = optionsOf(module);
    if (!options) return undefined;
    const order = orders.get(idOf(module));
    if (order?.plan === FIRST && !order.wentFirst) context.emitWarning(new Error(OUT_OF_REACH));
    const unordered = links || hasLoweredAsync(code, options.filename) ? "none" : undefined;
    const plan = order ? (order.plan === FIRST || order.code === code ? order.plan : undefined) : unordered;
    const sourceMaps = context.sourceMap === true;
    const result =
      typeof plan === "string" ? undefined : compileModule(code, { ...options, plan, sourceMaps, inputSourceMap });
    module.buildInfo!.effc = { plan: nameOf(plan), code: links && result ? code : undefined } satisfies Mark;
    return result;
  };

  /** A request can turn the loaders of rules off. */
  const sourceOptions = (module: Module): Options | undefined =>
    addsLoaderLate || markOf(module) ? optionsOf(module) : undefined;

  function link(compilation: Compilation, sources: Module[]): (module: Module) => Order {
    if (!links) return (module) => (["none", FIRST].includes(markOf(module)!.plan) ? FIRST : undefined);
    const lowered = new Set(sources.filter((module) => hasLoweredAsync(codeOf(module), optionsOf(module)!.filename)));
    const isLibrary = output.library !== undefined || named.some(({ library }) => library);
    const build: Build = {
      ...{ project, modules: graphOf(compilation, sourceOptions), entries: entriesOf(compilation) },
      exports: isLibrary ? "library" : "none",
      isUnlinkable: lowered.size > 0,
      warn: (message) => compilation.warnings.push(new compiler.webpack.WebpackError(message)),
    };
    const plans = linkBuild(build);
    return (module) => plans(idOf(module)) ?? (lowered.has(module) ? FIRST : undefined);
  }

  async function finish(compilation: Compilation): Promise<void> {
    const sources = [...compilation.modules].filter(sourceOptions);
    const orderOf = link(compilation, sources);
    const stale = sources.filter((module) => (markOf(module)?.plan ?? "none") !== nameOf(orderOf(module)));
    const ids = stale.map(idOf);
    for (const module of stale) orders.set(idOf(module), { plan: orderOf(module), code: codeOf(module) });
    await Promise.all(stale.map((module) => rebuild(compilation, module))).finally(() =>
      ids.forEach((id) => orders.delete(id)),
    );
  }

  // Caches key a module on the name of its loader's options.
  const [before, after] = [first, last].map((compile, index) => {
    return {
      loader: join(installFolder, "plugin-loader.cjs"),
      ident: `${key}-${links}-${index}`,
      options: { compile },
    };
  });
  if (addsLoaderLate) {
    compiler.hooks.compilation.tap("effc", (compilation) =>
      compiler.webpack.NormalModule.getCompilationHooks(compilation).beforeLoaders.tap("effc", (loaders, module) => {
        const others = loaders.filter(({ loader }) => loader !== after.loader);
        const all = orders.has(idOf(module))
          ? [{ ...after, type: null }, ...others, { ...before, type: null }]
          : others;
        loaders.splice(0, loaders.length, ...all);
      }),
    );
  } else {
    const test = (path: string): boolean => optionsFor(project, path) !== undefined;
    compiler.options.module.rules.unshift({ enforce: "post", test, use: [after] });
    compiler.options.module.rules.push({ enforce: "pre", test, use: [before] });
  }
  compiler.hooks.normalModuleFactory.tap("effc", ({ hooks }) =>
    hooks.beforeResolve.tap("effc", (data) => {
      if (HELPERS.test(data.request) && lacksEffc(join(data.context, "index.js"))) data.context = project.root;
    }),
  );
  const policies = planWithPolicies(project);
  // To throw stops the build. After an error in the compilation's list, the output would be written all the same.
  const check = (compilation: Compilation): void => checkWebpack(policies!, graphOf(compilation, optionsOf));
  // Other plugins add their entries in this hook.
  compiler.hooks.finishMake.tapPromise({ name: "effc", stage: 1000 }, finish);
  if (policies) compiler.hooks.finishMake.tap({ name: "effc", stage: 1001 }, check);
}
