// esbuild lets one plugin load a file, and has no later hook. So effc reads the source, and leaves its types and JSX.
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import type { Project } from "@effc/project";
import type { Loader, OnLoadArgs, Plugin, PluginBuild } from "esbuild";
import { HELPERS, lacksEffc } from "./helpers";
import type { Plans } from "./linking";
import { compileModule, driver, type Options, optionsFor } from "./module";

export const SOURCES = { filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" };

/** How to compile the file that is being loaded, unless it is taken for text or an asset, or is not effc's to compile. */
export function sourceAt(project: Project, build: PluginBuild, args: OnLoadArgs): [Options, Loader] | undefined {
  const extension = extname(args.path);
  const loader = build.initialOptions.loader?.[extension] ?? (extension.replace(/^\.[cm]?/, "") as Loader);
  const options = /^[jt]sx?$/.test(loader) && !args.with?.type ? optionsFor(project, args.path) : undefined;
  return options && [options, loader];
}

export function esbuildPlugin(name: string, project: Project, plans?: () => Plans | undefined): Plugin {
  function setup(build: PluginBuild): void {
    build.onResolve({ filter: HELPERS }, ({ path, importer, kind }) =>
      importer && lacksEffc(importer) ? build.resolve(path, { kind, resolveDir: project.root }) : undefined,
    );
    build.onLoad(SOURCES, async (args) => {
      const [options, loader] = sourceAt(project, build, args) ?? [];
      const plan = options && plans?.()?.(args.path);
      if (!options || plan === "none") return undefined;
      const result = compileModule(await readFile(args.path, "utf8"), { ...options, plan });
      return result && { contents: driver().withInlineMap(result), loader };
    });
  }
  return { name, setup };
}
