// One file, from its bytes to what is to be written for it.
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { transform, withInlineMap, type SourceMap, type TransformOptions, type TransformResult } from "@effc/driver";
import { declaredFormat, type Format, isInside, isSource, toPosix, UsageError } from "@effc/project";
import { shown } from "../failure";
import type { Output } from "./destination";
import { identity } from "./places";
import type { Plan } from "./plan";
import type { Request } from "./request";
import { transformWithSwc } from "./swc";

function withMap(input: string, output: string, code: string, map: SourceMap, mode?: number): Output[] {
  const toUrl = (path: string) => toPosix(relative(dirname(output), path)).replace(/[%#?]/g, encodeURIComponent);
  const sources = map.sources.map((source) => (isAbsolute(source) ? toUrl(source) : source));
  const json = JSON.stringify({ ...map, file: basename(output), sources });
  const comment = `//# sourceMappingURL=${encodeURIComponent(basename(output))}.map\n`;
  return [
    { input, output: `${output}.map`, content: Buffer.from(json) },
    { input, output, content: Buffer.from(code + comment), mode },
  ];
}

/** With no `output`, prints the code. `linked` are the project's files that this one imports. */
export function emit(
  source: Uint8Array,
  output: string | undefined,
  given: TransformOptions,
  request: Request,
  formatOf: (output: string) => Format | undefined = declaredFormat,
): { outputs: Output[]; linked: string[] } {
  const wanted = output && formatOf(output);
  const options = { ...given, sourceMaps: request.sourceMaps, relink: true, commonjs: wanted === "commonjs" };
  if (wanted === "module") options.unmarked = "module";
  const result: TransformResult = (request.frontend === "swc" ? transformWithSwc : transform)(source, options);
  if (output && wanted === "module" && result.format === "commonjs") {
    const problem = `${shown(given.filename)} is CommonJS, but Node would take ${shown(output)} for an ES module.`;
    throw new UsageError(`${problem} End the name of the file in .cjs or .cts, or use import and export in it.`);
  }
  const mode = result.code.startsWith("#!") ? 0o777 : undefined;
  // Bytes that are no character, in a comment, would not survive a trip through a string.
  const content = result.changed ? Buffer.from(result.code) : source;
  const { map, linked } = result;
  const input = given.filename;
  if (!output) {
    process.stdout.write(map ? withInlineMap(result) : content);
    return { outputs: [], linked };
  }
  const outputs = map ? withMap(input, output, result.code, map, mode) : [{ input, output, content, mode }];
  return { outputs, linked };
}

/** What the program imports but effc does not compile, such as JSON, goes to its place in the output. */
export const copiesOf = (linked: string[], { base }: Plan, outDir: string): Output[] =>
  linked
    .filter((input) => !isSource(input) && isInside(base, input))
    .map((input) => ({ input, output: resolve(outDir, relative(base, input)) }))
    .filter(({ input, output }) => identity(output) !== identity(input))
    .map((copy) => ({ ...copy, content: readFileSync(copy.input), mode: statSync(copy.input).mode }));
