import { resolve } from "node:path";
import { checkConfig, loadProject, withEnclosures } from "@effc/project";
import type { Config } from "effc/config";
import type { PluginBuild } from "esbuild";
import { esbuildPlugin } from "./esbuild-plugin";

/** The esbuild plugin. */
export default function effc(options: Config = {}): { name: string; setup(build: object): void | Promise<void> } {
  checkConfig(options, "effc/esbuild");
  return {
    name: "effc",
    setup(esbuild: PluginBuild) {
      const {
        absWorkingDir: root = process.cwd(),
        entryPoints,
        bundle,
        minify,
        stdin,
        inject = [],
      } = esbuild.initialOptions;
      const listed: (string | { in: string })[] = Object.values(entryPoints ?? []);
      const entries = [...listed.map((entry) => (typeof entry === "string" ? entry : entry.in)), ...inject];
      const production = !!minify || process.env.NODE_ENV === "production";
      const build = bundle && !stdin ? { entries, root, production } : undefined;
      const project = loadProject(root, options);
      const planned = bundle
        ? withEnclosures(
            project,
            entries.map((entry) => resolve(root, entry)),
            true,
          )
        : project;
      return esbuildPlugin(planned, esbuild.initialOptions, build).setup(esbuild);
    },
  };
}
