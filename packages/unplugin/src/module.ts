// One module of a bundler's graph, through the driver. Babel is loaded only once there is one to compile.
import { isAbsolute, normalize } from "node:path";
import type * as Driver from "@effc/driver";
import { fileOptions, hasSteps, isSource, load, type Project } from "@effc/project";

export type Options = Driver.TransformOptions;
export type Compiled = { code: string; map: Driver.SourceMap | null };

/** Files that another tool turns into JavaScript. */
const COMPONENT = /\.(vue|svelte|astro|mdx)$/;
const INSTALLED = /[\\/]node_modules[\\/]/;
const NOT_CODE = /(^|&)(raw|url|(shared)?worker|commonjs-[\w-]+|type=(style|custom))(&|$)/;

/** The file that a module's id means, if it is a source. A script taken from a page says its language in the query. */
function sourceOf(id: string): string | undefined {
  const [, path, query] = /^([^?]*)\??(.*)$/s.exec(id)!;
  if (!isAbsolute(path) || NOT_CODE.test(query)) return undefined;
  if (isSource(path) || COMPONENT.test(path)) return normalize(path);
  const file = normalize(path) + (/\.[jt]sx?$/.exec(query)?.[0] ?? "");
  return isSource(file) ? file : undefined;
}

/** How to compile the module `id`, or `undefined` if effc has nothing to do with it. */
export function optionsFor(project: Project, id: string): Options | undefined {
  // Most modules are those of packages, and are turned away before their paths are looked at.
  const { root, config, enclosures } = project;
  if (!config.include && !enclosures && INSTALLED.test(id) && !INSTALLED.test(`${root}/`)) return undefined;
  const file = sourceOf(id);
  const options = file === undefined ? undefined : fileOptions(project, file);
  return options && hasSteps(options) ? options : undefined;
}

export const driver = (): typeof Driver => load("./driver.cjs");

export function compileModule(code: string, options: Options): Compiled | undefined {
  const result = driver().transform(code, { sourceMaps: true, ...options, lower: false });
  return result.changed ? { code: result.code, map: result.map } : undefined;
}
