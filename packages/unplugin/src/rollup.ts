import { join, resolve } from "node:path";
import { loadProject, withEnclosures } from "@effc/project";
import type { Config } from "effc/config";
import type { Plugin } from "rollup";
import { HELPERS, lacksEffc } from "./helpers";
import { isLinked } from "./linking";
import { inputsOf, rollupHooks } from "./rollup-like";

/** The Rollup plugin. */
export default function effc(options: Config = {}): { name: string } {
  const loaded = loadProject(process.cwd(), options, "effc/rollup");
  let project = loaded;
  const hooks = rollupHooks({
    project: () => project,
    linking: ({ meta }) =>
      !meta.watchMode && isLinked(project, process.env.NODE_ENV === "production") ? "library" : undefined,
  });
  const plugin: Plugin = {
    ...hooks,
    name: "effc",
    buildStart(input) {
      const entries = inputsOf(input.input).map((entry) => resolve(entry));
      project = withEnclosures(loaded, entries, true);
      hooks.buildStart.call(this, input);
    },
    resolveId: {
      order: "pre",
      handler(source, importer, settings) {
        const borrows = HELPERS.test(source) && importer !== undefined && lacksEffc(importer);
        return borrows ? this.resolve(source, join(project.root, "package.json"), settings) : hooks.resolveId.handler(source);
      },
    },
    transform: { order: "post", handler: hooks.transform },
  };
  return plugin;
}
