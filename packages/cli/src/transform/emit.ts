// One file, from its bytes to its output.
import { existsSync, lstatSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { transform, withInlineMap, type SourceMap, type TransformOptions, type TransformResult } from "@effc/driver";
import {
  declaredFormat,
  findPackage,
  isFile,
  isInside,
  isSource,
  toPosix,
  UsageError,
  writeWhole,
} from "@effc/project";
import { shown } from "../failure";
import { identity, type Plan } from "./plan";
import type { Request } from "./request";
import { transformWithSwc } from "./swc";

/** A link is written through, and a device such as /dev/null is written to, not replaced. */
function write(file: string, content: string | Uint8Array, mode?: number): void {
  if (!existsSync(file)) writeWhole(file, content, mode);
  else if (!isFile(file)) writeFileSync(file, content);
  else writeWhole(lstatSync(file).isSymbolicLink() ? realpathSync(file) : file, content, mode);
}

function writeWithMap(output: string, code: string, map: SourceMap, mode?: number): void {
  const toUrl = (path: string) => toPosix(relative(dirname(output), path)).replace(/[%#?]/g, encodeURIComponent);
  const sources = map.sources.map((source) => (isAbsolute(source) ? toUrl(source) : source));
  write(`${output}.map`, JSON.stringify({ ...map, file: basename(output), sources }));
  write(output, `${code}//# sourceMappingURL=${encodeURIComponent(basename(output))}.map\n`, mode);
}

/** Writes to `output`, or to standard output. Returns the project's files that this one imports. */
export function emit(
  source: Uint8Array,
  output: string | undefined,
  given: TransformOptions,
  request: Request,
): string[] {
  const wanted = output && declaredFormat(output);
  const options = { ...given, sourceMaps: request.sourceMaps, relink: true, commonjs: wanted === "commonjs" };
  if (wanted === "module") options.unmarked = "module";
  const result: TransformResult = (request.frontend === "swc" ? transformWithSwc : transform)(source, options);
  if (output && wanted === "module" && result.format === "commonjs") {
    const problem = `${shown(given.filename)} is CommonJS, but Node would take ${shown(output)} for an ES module.`;
    throw new UsageError(`${problem} End the name of the file in .cjs or .cts, or use import and export in it.`);
  }
  const mode = result.code.startsWith("#!") ? 0o777 : undefined;
  // Bytes that are no character, in a comment, would not survive a trip through a string.
  const code = result.changed ? result.code : source;
  if (!output) process.stdout.write(result.map ? withInlineMap(result) : code);
  else if (result.map) writeWithMap(output, result.code, result.map, mode);
  else write(output, code, mode);
  return result.linked;
}

/** Copies what the program imports but effc does not compile, such as JSON, to its place in the output. */
export function copyAssets(linked: string[], { base }: Plan, outDir: string): void {
  for (const asset of linked.filter((file) => !isSource(file) && isInside(base, file))) {
    const copy = resolve(outDir, relative(base, asset));
    if (identity(copy) !== identity(asset)) write(copy, readFileSync(asset), statSync(asset).mode);
  }
}

/** Where the output lands in a package of another `type`, a package.json of its own keeps `.js` meaning what it did. */
export function keepPackageType({ base }: Plan, outDir: string): void {
  const type = findPackage(base)?.manifest.type;
  const around = findPackage(resolve(outDir));
  if (!around?.manifest.type || around.manifest.type === type || around.folder === resolve(outDir)) return;
  write(join(outDir, "package.json"), `${JSON.stringify({ type })}\n`);
}
