import { dirname, join, resolve } from "node:path";
import { isFile } from "./files";
import { tsconfigFor } from "./tsconfig";

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"];
const SOURCES_OF: Record<string, string[]> = { js: ["ts", "tsx", "jsx"], jsx: ["tsx"], mjs: ["mts"], cjs: ["cts"] };

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);
export const isEffc = (specifier: string): boolean => /^effc(\/|$)/.test(specifier);
const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);

function candidates(path: string, fromTypeScript: boolean, onlyFolder: boolean): string[] {
  const indexes = EXTENSIONS.map((extension) => join(path, `index${extension}`));
  if (onlyFolder) return indexes;
  const [, stem, written] = /^(.*)\.([cm]?js|jsx)$/s.exec(path) ?? [];
  const sources = written ? SOURCES_OF[written].map((extension) => `${stem}.${extension}`) : [];
  // To TypeScript "./a.js" means a.ts, even when an earlier build left a.js beside it.
  const named = fromTypeScript ? [...sources, path] : [path, ...sources];
  const extensions = fromTypeScript ? EXTENSIONS : [".js", ".json", ...EXTENSIONS];
  return [...named, ...extensions.map((extension) => path + extension), ...indexes];
}

/**
 * The project's file that `specifier` means, as TypeScript and bundlers read it: with no extension or with that of
 * the output, a folder's index, or one of tsconfig's `paths`. Packages are not resolved here.
 */
export function resolveSource(specifier: string, importer: string): string | undefined {
  const paths = isRelative(specifier) ? [resolve(dirname(importer), specifier)] : aliasesOf(specifier, importer);
  const onlyFolder = /(^|\/)\.{0,2}$/.test(specifier);
  return paths.flatMap((path) => candidates(path, isTypeScript(importer), onlyFolder)).find(isFile);
}

/**
 * The source that is meant where a package.json's `imports` lead to `target`. As in TypeScript, that may be named as
 * its output, even in tsconfig's `outDir`.
 */
export function sourceOfTarget(target: string, importer: string): string | undefined {
  const paths = [...tsconfigFor(importer).inputsOf(target), target];
  return paths.flatMap((path) => candidates(path, isTypeScript(importer), false)).find(isFile);
}

function aliasesOf(specifier: string, importer: string): string[] {
  if (isEffc(specifier) || /^(\w+:|\/)/.test(specifier)) return [];
  const paths = tsconfigFor(importer).aliases(specifier);
  return paths.map((path) => resolve(path)).filter((path) => !/[\\/]node_modules[\\/]/.test(path));
}
