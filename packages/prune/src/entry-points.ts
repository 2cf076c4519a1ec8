// The files that a package's specifier may mean. Hosts differ in the conditions and fields that they read, so it is all
// those that any of them could choose.
import { dirname, join } from "node:path";
import { findPackage, isFile, readJson, resolveSource } from "@effc/project";

type Target = string | null | Target[] | { [condition: string]: Target };

interface Manifest {
  name?: string;
  exports?: Target;
  imports?: Target;
  main?: unknown;
  module?: unknown;
  browser?: unknown;
}

const manifestIn = (folder: string): Manifest => {
  const file = join(folder, "package.json");
  return ((isFile(file) && readJson(file)) || {}) as Manifest;
};

function leaves(target: Target | undefined): string[] {
  if (typeof target === "string") return /\.d\.[cm]?ts$/.test(target) ? [] : [target];
  return Object.entries(target ?? {}).flatMap(([condition, inner]) => (/^types\b/.test(condition) ? [] : leaves(inner)));
}

/** What an `exports` or `imports` map gives for `key`. Of its patterns, the one with the longest start wins. */
function lookUp(map: Target, key: string): string[] {
  const hasKeys = typeof map === "object" && Object.keys(map ?? {}).some((name) => /^[.#]/.test(name));
  const entries = (hasKeys ? map : { ".": map }) as Record<string, Target>;
  if (Object.hasOwn(entries, key)) return leaves(entries[key]);
  const patterns = Object.keys(entries)
    .map((pattern) => pattern.split("*"))
    .filter(([start, end]) => end !== undefined && key.startsWith(start) && key.slice(start.length).endsWith(end))
    .sort((a, b) => b[0].length - a[0].length || b[1].length - a[1].length);
  if (patterns.length === 0) return [];
  const [start, end] = patterns[0];
  const middle = key.slice(start.length, key.length - end.length);
  return leaves(entries[`${start}*${end}`]).map((target) => target.replaceAll("*", () => middle));
}

/** The files that a relative specifier may mean. A folder's package.json may name some. */
export function filesAt(specifier: string, importer: string): string[] {
  const folder = join(dirname(importer), specifier);
  const { main, module, browser } = manifestIn(folder);
  const named = [main, module, browser].filter((field) => typeof field === "string");
  const found = named.map((field) => resolveSource(`./${field}`, join(folder, "package.json")));
  return [resolveSource(specifier, importer), ...found].filter((file) => file !== undefined);
}

/** The files that `specifier` may mean in the package that it names, which is in `folder`. */
export function entryPoints(specifier: string, folder: string): string[] {
  const subpath = `.${specifier.replace(/^(@[^/]+\/)?[^/]+/, "")}`;
  const { exports } = manifestIn(folder);
  const from = join(folder, "package.json");
  if (exports === undefined || exports === null) return filesAt(subpath, from);
  return lookUp(exports, subpath).flatMap((target) => filesAt(target, from));
}

/** The specifiers that a `#name` stands for, and the file that they are relative to. */
export function privateImports(specifier: string, importer: string): { specifiers: string[]; from: string } {
  const folder = findPackage(dirname(importer))?.folder ?? dirname(importer);
  return { specifiers: lookUp(manifestIn(folder).imports ?? null, specifier), from: join(folder, "package.json") };
}

/** The folder of the importer's own package, if `specifier` names that. */
export function ownPackage(specifier: string, importer: string): string | undefined {
  const own = findPackage(dirname(importer));
  const { name, exports } = (own?.manifest ?? {}) as Manifest;
  return exports && `${specifier}/`.startsWith(`${name}/`) ? own!.folder : undefined;
}

/** Whether a package's `browser` field puts other files in the place of some that it imports. */
export const swapsFiles = (folder: string): boolean => typeof (manifestIn(folder).browser ?? "") === "object";
