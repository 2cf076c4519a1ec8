// Source text to what the page shows and runs.
import { generate } from "@babel/generator";
import { parse } from "@babel/parser";
import { isImportExpression, isStringLiteral, traverseFast, type File, type StringLiteral } from "@babel/types";
import type { Backend, Position, Report } from "@effc/compiler";
import { SourceError, transform } from "@effc/driver/browser";
import { decodedMappings, TraceMap, type EncodedSourceMap } from "@jridgewell/trace-mapping";

export interface Translation {
  /** JavaScript, laid out for reading. */
  listing: string;
  /** The same as a module that imports by URL. */
  module: string;
  /** The source line that each line of `module` came from. */
  lines: (number | undefined)[];
  report: Report;
}

export interface Problem extends Position {
  message: string;
}

export interface TranslateOptions {
  backend: Backend;
  optimise: boolean;
  /** The URL of each module that a program may import. */
  modules: Record<string, string>;
}

const AS_MODULE = { filename: "program.ts", sourceType: "module", sourceMaps: true } as const;

/** The string of every `import … from`, `export … from` and `import("…")`, in source order. */
function specifiers(file: File): StringLiteral[] {
  const found: StringLiteral[] = [];
  traverseFast(file, (node) => {
    const isImport = isImportExpression(node) || /^(Import|Export\w+)Declaration$/.test(node.type);
    if (isImport && "source" in node && isStringLiteral(node.source)) found.push(node.source);
  });
  return found.sort((a, b) => a.start! - b.start!);
}

/** Types are removed after the map is made, but line for line, so its lines still hold. */
function sourceLines(code: string, map: object | null): Translation["lines"] {
  if (!map) return code.split("\n").map((_, index) => index + 1);
  return decodedMappings(new TraceMap(map as EncodedSourceMap)).map((segments) => {
    const line = segments.findLast((segment) => segment.length > 1)?.[2];
    return line === undefined ? undefined : line + 1;
  });
}

export function translate(source: string, { modules, ...options }: TranslateOptions): Translation | { problem: Problem } {
  try {
    const { code, map, report } = transform(source, { ...options, ...AS_MODULE });
    const lines = sourceLines(code, map);
    const file = parse(code, { sourceType: "module", createImportExpressions: true });
    let module = code;
    for (const { value, start, end, loc } of specifiers(file).reverse()) {
      if (!Object.hasOwn(modules, value)) return { problem: noSuchModule(value, lines[loc!.start.line - 1], modules) };
      module = module.slice(0, start!) + JSON.stringify(modules[value]) + module.slice(end!);
    }
    return { listing: generate(file).code, module, lines, report: report() };
  } catch (error) {
    return { problem: toProblem(error) };
  }
}

function noSuchModule(name: string, line: number | undefined, modules: Record<string, string>): Problem {
  const known = Object.keys(modules).filter((each) => !each.includes("/runtime/"));
  const message = `The playground has no module "${name}". A program may import ${known.join(" and ")}.`;
  return { line: line ?? 1, column: 0, message };
}

function toProblem(error: unknown): Problem {
  if (!(error instanceof SourceError)) return { line: 1, column: 0, message: `The compiler failed: ${error}` };
  const { reason, wayOut, position } = error.problem;
  return { line: position?.line ?? 1, column: position?.column ?? 0, message: [reason, wayOut].filter(Boolean).join(" ") };
}
