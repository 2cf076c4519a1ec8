import { generate } from "@babel/generator";
import * as t from "@babel/types";
import type { SourceMap, TransformOptions } from "./options";
import { isTypeScript, type Parsed } from "./parse";

/** Past this depth indentation helps no reader, and its size is the square of the depth. */
const DEEPEST_INDENTED = 1000;

export const MAP_COMMENT = /^[#@]\s*sourceMappingURL=(\S+)\s*$/;

/** Babel 7 would print `(a as T)++` without its parentheses. */
export function protectCasts(file: t.File): void {
  t.traverseFast(file, (node) => {
    if (node.type !== "UpdateExpression" || !node.argument.type.startsWith("TS")) return;
    node.argument = t.parenthesizedExpression(node.argument) as t.Node as typeof node.argument;
  });
}

export function print(
  { file, text, survey }: Parsed,
  { filename, sourceMaps = false }: TransformOptions,
  inputSourceMap?: SourceMap,
): { code: string; map: SourceMap | null } {
  const options = {
    sourceMaps,
    inputSourceMap,
    sourceFileName: filename,
    compact: survey.depth > DEEPEST_INDENTED,
    importAttributesKeyword: "with" as const,
    jsescOption: { minimal: true },
    // A map that the source names describes the text before it was changed.
    shouldPrintComment: (comment: string) => !MAP_COMMENT.test(comment),
  };
  if (isTypeScript(filename)) protectCasts(file);
  const { code, map } = generate(file, options, text.replace(/^\uFEFF/, ""));
  return { code: `${code}\n`, map: sourceMaps ? ({ ...map } as SourceMap) : null };
}
