import { generate } from "@babel/generator";
import * as t from "@babel/types";
import type { SourceMap, TransformOptions } from "./options";
import { isTypeScript, type Parsed } from "./parse";

/** Past this depth of the printed tree, indentation helps no reader, and its size is the square of the depth. */
const DEEPEST_INDENTED = 150;

export const MAP_COMMENT = /^[#@]\s*sourceMappingURL=(\S+)\s*$/;

/** Babel 7 would print `(a as T)++` without its parentheses. */
export function protectCasts(file: t.File): void {
  t.traverseFast(file, (node) => {
    if (node.type !== "UpdateExpression" || !node.argument.type.startsWith("TS")) return;
    node.argument = t.parenthesizedExpression(node.argument) as t.Node as typeof node.argument;
  });
}

/** Has each part that lies deeper than `DEEPEST_INDENTED` printed on one line. */
function limitIndentation(node: t.Node | null | undefined, depth = 0): void {
  if (!node) return;
  if (depth === DEEPEST_INDENTED) return void Object.assign(node, { _compact: true });
  for (const key of t.VISITOR_KEYS[node.type] ?? []) {
    const value = (node as unknown as Record<string, t.Node | t.Node[] | null>)[key];
    if (!Array.isArray(value)) limitIndentation(value, depth + 1);
    else for (const item of value) limitIndentation(item, depth + 1);
  }
}

export function print(
  { file, text }: Parsed,
  { filename, sourceMaps = false }: TransformOptions,
  inputSourceMap?: SourceMap,
): { code: string; map: SourceMap | null } {
  const options = {
    sourceMaps,
    inputSourceMap,
    sourceFileName: filename,
    compact: false,
    importAttributesKeyword: "with" as const,
    jsescOption: { minimal: true },
    // A map that the source names describes the text before it was changed.
    shouldPrintComment: (comment: string) => !MAP_COMMENT.test(comment),
  };
  if (isTypeScript(filename)) protectCasts(file);
  limitIndentation(file);
  const { code, map } = generate(file, options, text.replace(/^\uFEFF/, ""));
  return { code: `${code}\n`, map: sourceMaps ? ({ ...map } as SourceMap) : null };
}
