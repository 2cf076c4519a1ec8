import { resolve } from "node:path";
import { checkConfig, loadProject, withEnclosures, withoutPolicies } from "@effc/project";
import type { Config } from "effc/config";
import type { BuildOptions, PluginBuild } from "esbuild";
import { graphOf } from "./esbuild-graph";
import { esbuildPlugin } from "./esbuild-plugin";
import { isLinked, linkBuild, type Plans } from "./linking";
import { checkEsbuild } from "./policies";

function dropsExports({ format, platform = "browser", globalName }: BuildOptions): boolean {
  return (format ?? (platform === "browser" ? "iife" : "other")) === "iife" && !globalName;
}

/** The esbuild plugin. */
export default function effc(options: Config = {}): { name: string; setup(build: object): void | Promise<void> } {
  checkConfig(options, "effc/esbuild");
  return {
    name: "effc",
    setup(build: PluginBuild) {
      const { absWorkingDir: root = process.cwd(), entryPoints, bundle, minify, inject = [] } = build.initialOptions;
      const listed: (string | { in: string })[] = Object.values(entryPoints ?? []);
      const entries = [...listed.map((entry) => (typeof entry === "string" ? entry : entry.in)), ...inject];
      const loaded = loadProject(root, options);
      const project = bundle
        ? withEnclosures(
            loaded,
            entries.map((entry) => resolve(root, entry)),
            true,
          )
        : withoutPolicies(loaded, "effc/esbuild, with no `bundle`,");
      checkEsbuild(project, build);
      let plans: Plans | undefined;
      if (bundle && isLinked(project, !!minify || process.env.NODE_ENV === "production")) {
        build.onStart(async () => {
          const warnings: { text: string }[] = [];
          const graph = await graphOf(project, build);
          const exports = dropsExports(build.initialOptions) ? "none" : "library";
          plans = graph && linkBuild({ project, ...graph, exports, warn: (text) => warnings.push({ text }) });
          return { warnings };
        });
      }
      return esbuildPlugin("effc", project, () => plans).setup(build);
    },
  };
}
