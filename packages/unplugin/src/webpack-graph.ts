// The modules of a compilation of webpack or Rspack, as the linker takes them.
import type { Compilation, Module, NormalModule } from "webpack";
import { HELPERS } from "./helpers";
import type { BundledModule } from "./linking";
import type { Options } from "./module";

/** In place of a plan: the module is compiled before the other loaders see it. */
export const FIRST = "first";

/** What a module remembers, also in a cache, of its last pass through the loader. */
export interface Mark {
  /** Names the plan that it was compiled by. */
  plan: string;
  /** What the other loaders made of it, if that was then changed. */
  code?: string;
}

export const markOf = (module: Module): Mark | undefined => module.buildInfo?.effc as Mark | undefined;
export const codeOf = (module: Module): string =>
  markOf(module)?.code ?? module.originalSource()?.source().toString() ?? "";
export const idOf = (module: Module): string => module.identifier();

export function graphOf(compilation: Compilation, optionsOf: (module: Module) => Options | undefined): BundledModule[] {
  return [...compilation.modules].map((module) => {
    const mark = markOf(module);
    const isOurs = mark?.code !== undefined || mark?.plan === FIRST;
    const edges = [...compilation.moduleGraph.getOutgoingConnections(module)].flatMap((connection) => {
      const target = connection.resolvedModule ?? connection.module;
      const { request: specifier } = (connection.dependency ?? {}) as { request?: string };
      if (!target || target === module || (isOurs && HELPERS.test(specifier ?? ""))) return [];
      const isExternal = idOf(target).startsWith("external ");
      return { specifier, id: isExternal ? (specifier ?? "") : idOf(target), isExternal };
    });
    const code = module.type.startsWith("javascript") ? codeOf(module) : "";
    return { id: idOf(module), file: (module as NormalModule).resource, options: optionsOf(module), code, edges };
  });
}

export function entriesOf({ entries, moduleGraph }: Compilation): string[] {
  const dependencies = [...entries.values()].flatMap((entry) => entry.dependencies);
  return dependencies.flatMap((dependency) => moduleGraph.getResolvedModule(dependency)?.identifier() ?? []);
}

/** webpack puts off the imports of a module with no side effects until they are asked for, and would not ask again. */
export async function rebuild(compilation: Compilation, module: Module): Promise<void> {
  const meta = "rspack" in compilation.compiler ? undefined : module.factoryMeta;
  const isFree = meta?.sideEffectFree === true;
  if (isFree) meta.sideEffectFree = false;
  await new Promise<void>((done, fail) => compilation.rebuildModule(module, (error) => (error ? fail(error) : done())));
  if (isFree) meta.sideEffectFree = true;
}
