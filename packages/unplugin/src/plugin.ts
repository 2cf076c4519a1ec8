// The plugin that unplugin fits to each bundler. A bundler's own file says what only that bundler knows.
import { isTypeScript } from "@effc/driver";
import { fileOptions, hasSteps, isFile, projectKey, resolveSource, type Project } from "@effc/project";
import { isAbsolute, join, resolve } from "node:path";
import type { UnpluginOptions } from "unplugin";
import { sourceOf, transformModule, unchecked } from "./module";
import { Pruner } from "./pruner";

export interface Build {
  /** Paths, relative to `root`. */
  entries: string[];
  root: string;
  production: boolean;
}

export interface Host {
  project(): Project;
  /** `undefined` where modules outlive one build, or where the entries are not the whole of the program. */
  build(): Build | undefined;
  /** What a file is when nothing marks it. */
  unmarked: "module" | "script";
}

function startPruning(host: Host): Pruner | undefined {
  const build = host.build();
  // The analysis does not know the calls that enclosures add.
  if (!build || host.project().enclosures || !(host.project().config.wholeProgram ?? build.production))
    return undefined;
  const find = (entry: string) =>
    isFile(resolve(build.root, entry)) || isAbsolute(entry)
      ? resolve(build.root, entry)
      : (resolveSource(`./${entry}`, join(build.root, "index.ts")) ?? entry);
  const compiles = (file: string) => fileOptions(host.project(), file).compile !== false;
  return build.entries.length > 0 ? new Pruner(build.entries.map(find), compiles) : undefined;
}

/** Bundlers that keep modules on disk key them on the plugin's name, and not on its options. */
export const nameFor = (project: Project): string => `effc-${projectKey(project)}`;

export function createPlugin(host: Host, name = "effc"): UnpluginOptions {
  // webpack starts on modules without waiting for `buildStart`, so the first module starts the analysis.
  let current: { pruner: Pruner | undefined } | undefined;
  const optionsFor = (id: string) => {
    const file = sourceOf(id);
    const options = file === undefined ? undefined : fileOptions(host.project(), file);
    return options && hasSteps(options) ? options : undefined;
  };
  return {
    name,
    enforce: "pre",
    transformInclude: (id) => optionsFor(id) !== undefined,
    transform(code, id) {
      const options = optionsFor(id)!;
      if (!current) {
        current = { pruner: startPruning(host) };
        const warning = current.pruner?.warning();
        if (warning) this.warn(warning);
      }
      const { pruner } = current;
      const native = this.getNativeBuildContext?.();
      const loader = native && "loaderContext" in native ? native.loaderContext : undefined;
      // What is pruned depends on the other files.
      if (pruner) loader?.cacheable(false);
      const pruned = pruner?.prunedIn(options.filename, code);
      const result = transformModule(code, { ...options, pruned, unmarked: host.unmarked });
      return result && loader && isTypeScript(options.filename) ? unchecked(result) : result;
    },
    buildEnd() {
      const pruner = current?.pruner;
      current = undefined;
      pruner?.verify();
    },
  };
}

export const inputsOf = (input: string | string[] | Record<string, string> | undefined): string[] =>
  typeof input === "string" ? [input] : Object.values(input ?? []);
