import { loadProject, type Config, withEnclosures } from "@effc/project";
import type { UnpluginOptions } from "unplugin";
import { createPlugin, nameFor, type Build } from "./plugin";

/** What webpack's compiler and Rspack's have in common. */
interface Compiler {
  context: string;
  watchMode?: boolean;
  options: { mode?: string; entry: unknown; plugins: unknown[] };
}

export function webpackLikePlugin(compiler: Compiler, options: Config): UnpluginOptions {
  const root = compiler.context;
  const { entry } = compiler.options;
  const named = typeof entry === "function" ? [] : Object.values(entry as Record<string, { import?: string[] }>);
  const entries = named.flatMap((each) => each.import ?? []);
  const project = withEnclosures(loadProject(root, options), entries, true);
  const { mode = "production" } = compiler.options;

  function build(): Build | undefined {
    const { plugins } = compiler.options;
    const sharesModules = plugins.some((plugin) => /Federation|Container|Dll/.test(plugin?.constructor?.name ?? ""));
    if (compiler.watchMode || sharesModules || typeof entry === "function") return undefined;
    const entries = Object.values(entry as Record<string, { import?: string[] }>).flatMap(
      (named) => named.import ?? [],
    );
    return { entries, root, production: mode === "production" };
  }
  return createPlugin({ project: () => project, build, unmarked: "script" }, `${nameFor(project)}-${mode}`);
}
