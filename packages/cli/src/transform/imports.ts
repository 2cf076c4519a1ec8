// The files that a program imports, directly or not.
import { readFileSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseFile } from "@effc/driver";
import { findPackage, isEffc, isFile, isRelative, isSource, resolveSource, specifiersIn } from "@effc/project";
import { identity } from "./places";

/** Each file that the program starts from, with its text if that is not on disk. */
export type Roots = Map<string, Uint8Array | undefined>;

/** `undefined` if `find` throws: a file that is missing or wrong is reported by whatever compiles or loads it. */
function attempt<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

function specifiersOf(filename: string, given: Uint8Array | undefined): string[] {
  const text = given ?? attempt(() => readFileSync(filename));
  if (!text) return [];
  const parsed = attempt(() => parseFile(text, { filename }));
  return parsed?.survey.imports.map(({ source }) => source.value) ?? specifiersIn(Buffer.from(text).toString());
}

const leavesOf = (target: unknown): string[] =>
  typeof target === "string" ? [target] : Object.values(target ?? {}).flatMap(leavesOf);

/** What `#name` may mean, under any conditions. */
function subpathTargets(specifier: string, importer: string): string[] {
  const found = findPackage(dirname(importer));
  if (!found) return [];
  return Object.entries((found.manifest as { imports?: object }).imports ?? {}).flatMap(([key, target]) => {
    const [start, end] = key.split("*");
    if (end === undefined ? key !== specifier : !specifier.startsWith(start) || !specifier.endsWith(end)) return [];
    const star = specifier.slice(start.length, specifier.length - (end?.length ?? 0));
    return leavesOf(target).map((leaf) => resolve(found.folder, leaf.split("*").join(star)));
  });
}

/** Every file that effc or Node may take `specifier` to mean. Installed packages are left out, unless linked. */
function filesMeantBy(specifier: string, importer: string): string[] {
  if (isEffc(specifier) || isBuiltin(specifier)) return [];
  const readings: (() => string | string[] | undefined)[] = [() => resolveSource(specifier, importer)];
  if (isRelative(specifier) || /^(\/|file:)/.test(specifier)) {
    readings.push(() => fileURLToPath(new URL(specifier, pathToFileURL(importer))));
  }
  if (specifier.startsWith("#")) readings.push(() => subpathTargets(specifier, importer));
  readings.push(() => {
    const file = createRequire(importer).resolve(specifier);
    return /[\\/]node_modules[\\/]/.test(file) ? undefined : file;
  });
  return readings.flatMap((read) => attempt(read) ?? []).filter(isFile);
}

/** For the identity of each imported file, a file that imports it. */
export function findImporters(roots: Roots): Map<string, string> {
  const importers = new Map<string, string>();
  const pending = new Set(roots.keys());
  for (const importer of pending) {
    // effc resolves from where a link is, and Node from where it leads.
    if (isFile(importer)) pending.add(realpathSync(importer));
    for (const specifier of new Set(specifiersOf(importer, roots.get(importer)))) {
      for (const file of filesMeantBy(specifier, importer)) {
        if (!importers.has(identity(file))) importers.set(identity(file), importer);
        if (isSource(file)) pending.add(realpathSync(file));
      }
    }
  }
  return importers;
}
