import { join, resolve } from "node:path";
import { isSource, loadProject, withEnclosures } from "@effc/project";
import type { Config } from "effc/config";
import type { Plugin } from "rollup";
import { HELPERS, lacksEffc } from "./helpers";
import { isLinked } from "./linking";
import { compileFirst, lowersAsync } from "./lowering";
import { optionsFor } from "./module";
import { inputsOf, rollupHooks } from "./rollup-like";

/** The Rollup plugin. */
export default function effc(options: Config = {}): { name: string } {
  const loaded = loadProject(process.cwd(), options, "effc/rollup");
  let project = loaded;
  let plugins: readonly Plugin[] = [];
  const hooks = rollupHooks({
    project: () => project,
    linking: ({ meta }) =>
      !meta.watchMode && isLinked(project, process.env.NODE_ENV === "production") ? "library" : undefined,
  });
  let goesFirst: Promise<boolean> | undefined;
  const first: Plugin = {
    name: "effc:first",
    transform: {
      order: "pre",
      async handler(code, id) {
        const found = optionsFor(project, id);
        if (!found || !isSource(id) || !(await (goesFirst ??= lowersAsync(plugins, this, id)))) return undefined;
        return compileFirst(code, { ...found, unmarked: "module", inputSourceMap: false });
      },
    },
  };
  const plugin: Plugin = {
    ...hooks,
    name: "effc",
    buildStart(input) {
      const entries = inputsOf(input.input).map((entry) => resolve(entry));
      project = withEnclosures(loaded, entries, true);
      ({ plugins } = input);
      hooks.buildStart.call(this, input);
    },
    resolveId: {
      order: "pre",
      handler(source, importer, settings) {
        const borrows = HELPERS.test(source) && importer !== undefined && lacksEffc(importer);
        return borrows
          ? this.resolve(source, join(project.root, "package.json"), settings)
          : hooks.resolveId.handler(source);
      },
    },
    options: {
      order: "post",
      async handler(options) {
        const given = await hooks.options.handler(options);
        return { ...given, plugins: [first, given.plugins] };
      },
    },
    transform: {
      order: "post",
      async handler(...args) {
        return (await goesFirst) ? undefined : hooks.transform.apply(this, args);
      },
    },
  };
  return plugin;
}
