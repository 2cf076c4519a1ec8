// What the files around a source say about it.
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { UsageError } from "./check";

export interface Manifest {
  name?: string;
  type?: string;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

export const isSource = (file: string): boolean =>
  /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d(\.[^./\\]+)?\.[cm]?ts$/.test(file);

/** A source that Node cannot run until its types or its JSX are gone. */
export const needsLowering = (file: string): boolean => /\.([cm]?ts|[jt]sx)$/.test(file);

export const outputName = (file: string): string => file.replace(/\.([cm]?)ts$/, ".$1js").replace(/\.[jt]sx$/, ".js");

function stat(path: string) {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined; // Part of the path is a file, or cannot be read.
  }
}

export const isFile = (path: string): boolean => stat(path)?.isFile() ?? false;
export const isFolder = (path: string): boolean => stat(path)?.isDirectory() ?? false;
export const toPosix = (path: string): string => path.split(sep).join("/");

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** `folder`, then each folder above it. */
export function* upwards(folder: string): Generator<string> {
  for (let last = ""; folder !== last; last = folder, folder = dirname(folder)) yield folder;
}

export function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new UsageError(`${file} cannot be read as JSON: ${(error as Error).message}`);
  }
}

/** The package that `folder` belongs to, by Node's rule. */
export function findPackage(folder: string): { folder: string; manifest: Manifest } | undefined {
  for (const candidate of upwards(folder)) {
    if (basename(candidate) === "node_modules") break;
    const file = join(candidate, "package.json");
    if (isFile(file)) return { folder: candidate, manifest: (readJson(file) ?? {}) as Manifest };
  }
  return undefined;
}

export type Format = "module" | "commonjs";

/** How Node takes a file of this name, or `undefined` where it goes by the syntax. */
export function declaredFormat(file: string): Format | undefined {
  if (/\.m[jt]s$/.test(file)) return "module";
  if (/\.c[jt]s$/.test(file)) return "commonjs";
  const type = findPackage(dirname(file))?.manifest.type;
  return type === "module" || type === "commonjs" ? type : undefined;
}

/** A reader sees the old file or the new one, never a part. */
export function writeWhole(file: string, content: string | Uint8Array, mode?: number): void {
  mkdirSync(dirname(file), { recursive: true });
  const temporary = join(dirname(file), `.effc-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    writeFileSync(temporary, content, { mode, flag: "wx" });
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
