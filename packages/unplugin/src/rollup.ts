import { resolve } from "node:path";
import { loadProject, withEnclosures } from "@effc/project";
import type { Config } from "effc/config";
import { createRollupPlugin } from "unplugin";
import { createPlugin, inputsOf, type Build } from "./plugin";

/** The Rollup plugin. List it before any plugin that changes code. */
export default function effc(options: Config = {}): { name: string } {
  const root = process.cwd();
  const loaded = loadProject(root, options, "effc/rollup");
  let project = loaded;
  let build: Build | undefined;
  return createRollupPlugin<void, false>(() => ({
    ...createPlugin({ project: () => project, build: () => build, unmarked: "module" }),
    rollup: {
      buildStart({ input }) {
        project = withEnclosures(
          loaded,
          inputsOf(input).map((entry) => resolve(entry)),
          true,
        );
        const production = process.env.NODE_ENV === "production";
        build = this.meta.watchMode ? undefined : { entries: inputsOf(input), root, production };
      },
      // A caller may hand in the cache of an earlier build, which was pruned for another program.
      shouldTransformCachedModule: () => (build && (project.config.wholeProgram ?? build.production)) || null,
    },
  }))() as { name: string };
}
