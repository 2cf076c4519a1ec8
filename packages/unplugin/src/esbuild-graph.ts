// The graph of an esbuild build. esbuild tells of it only at the end, so the build is first run once with no output.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isFile, type Project } from "@effc/project";
import type { Metafile, Plugin, PluginBuild } from "esbuild";
import { sourceAt, SOURCES } from "./esbuild-plugin";
import type { Build } from "./linking";
import type { Options } from "./module";

/** `plugin`, less what it does with a build's result. */
const withoutEnd = (plugin: Plugin): Plugin => ({
  name: plugin.name,
  setup: (build) => plugin.setup({ ...build, onEnd() {}, onDispose() {} }),
});

/** `undefined` if the build fails. The real one will say why. */
export async function graphOf(
  project: Project,
  build: PluginBuild,
): Promise<Pick<Build, "modules" | "entries"> | undefined> {
  const { plugins = [], absWorkingDir: root = process.cwd() } = build.initialOptions;
  const sources = new Map<string, Options>();
  const watcher: Plugin = {
    name: "effc",
    setup: (trial) =>
      trial.onLoad(SOURCES, (args) => {
        const [options] = sourceAt(project, trial, args) ?? [];
        if (options) sources.set(args.path, options);
        return undefined;
      }),
  };
  let metafile: Metafile;
  try {
    ({ metafile } = await build.esbuild.build({
      ...build.initialOptions,
      ...{ write: false, metafile: true, sourcemap: false, minify: false, logLevel: "silent" },
      plugins: plugins.map((plugin) => (plugin.name === "effc" ? watcher : withoutEnd(plugin))),
    } as const));
  } catch {
    return undefined;
  }
  const modules = Object.entries(metafile.inputs).map(([path, { imports }]) => {
    const id = resolve(root, path);
    const edges = imports.map(({ path: target, original = target, external: isExternal }) => {
      return { specifier: original, id: isExternal ? target : resolve(root, target), isExternal };
    });
    return { id, options: sources.get(id), code: isFile(id) ? readFileSync(id, "utf8") : "", edges };
  });
  const { entryPoints } = build.initialOptions;
  const lazy = new Set(Object.values(metafile.inputs).flatMap(({ imports }) => imports.map(({ path }) => path)));
  const listed = JSON.stringify(entryPoints ?? []);
  const entries = Object.values(metafile.outputs).flatMap(({ entryPoint }) =>
    entryPoint && (!lazy.has(entryPoint) || listed.includes(entryPoint.replace(/\.\w+$/, "")))
      ? resolve(root, entryPoint)
      : [],
  );
  return { modules, entries };
}
