import { statSync } from "node:fs";
import type * as Babel from "@babel/core";
import { loadProject, withoutPolicies } from "@effc/project";
import type { Config } from "effc/config";
import { pluginFor } from "./plugin";
import { warnIfV8Measures } from "./v8";

/** Has Babel make the plugin again when the file changes, and tells its callers' caches and watchers of it. */
function dependOn(api: Babel.ConfigAPI & { addExternalDependency?(file: string): void }, file: string): void {
  api.cache.invalidate(() => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  api.addExternalDependency?.(file);
}

/** The Babel plugin. Its options are those of `effc.config`, and win over that file's. */
export default function effc(babel: unknown, options: Config = {}, folder: string = process.cwd()): object {
  const api = babel as typeof Babel & Babel.ConfigAPI;
  api.assertVersion("^7.20.0 || ^8.0.0-0");
  const project = withoutPolicies(loadProject(folder, options, "effc/babel"), "effc/babel");
  if (project.configFile) dependOn(api, project.configFile);
  if (api.caller((caller) => caller?.name === "babel-jest")) warnIfV8Measures();

  return pluginFor(api, project);
}
