// Makes compiled code ready for the worker: it imports by URL, and has probes where a stack trace would name no line.
import { generate } from "@babel/generator";
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import type { Position } from "@effc/compiler";
import { SourceError } from "@effc/driver/browser";
import { type EncodedSourceMap, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { PROBES, type Probes } from "./probes";

/** What a program may import, by specifier. */
export type Modules = Record<string, { url: string; exports: string[] }>;

export interface Runnable {
  module: string;
  /** From `module` to the source. */
  map: EncodedSourceMap;
}

/** The place in the source of a node of the compiled code, unless the compiler has added that. */
type Locate = (node: t.Node) => Position | undefined;

const nameOf = (node: t.Identifier | t.StringLiteral): string => (t.isIdentifier(node) ? node.name : node.value);

function wantedBy(specifier: t.Node): string | undefined {
  if (t.isImportDefaultSpecifier(specifier)) return "default";
  if (t.isImportSpecifier(specifier)) return nameOf(specifier.imported);
  return t.isExportSpecifier(specifier) ? nameOf(specifier.local) : undefined;
}

/** Points an import at its URL. The browser's own errors for a wrong one would name no line. */
function link(node: t.Node, modules: Modules, locate: Locate): void {
  if (!("source" in node) || !t.isStringLiteral(node.source)) return;
  const refuse = (at: t.Node, reason: string) =>
    new SourceError({ code: "EFFC_UNSUPPORTED", reason, position: locate(at) }, "program.ts");
  const name = node.source.value;
  if (!Object.hasOwn(modules, name)) {
    const known = Object.keys(modules).filter((each) => !each.includes("/runtime/"));
    throw refuse(node.source, `The playground has no module "${name}". A program may import ${known.join(" and ")}.`);
  }
  const { url, exports } = modules[name];
  for (const specifier of ("specifiers" in node && node.specifiers) || []) {
    const wanted = wantedBy(specifier);
    if (wanted === undefined || exports.includes(wanted)) continue;
    throw refuse(specifier, `"${name}" has no export "${wanted}". Its exports are: ${exports.toSorted().join(", ")}.`);
  }
  node.source = t.stringLiteral(url);
}

const probe = (name: keyof Probes, ...args: t.Expression[]): t.Expression =>
  t.callExpression(t.memberExpression(t.identifier(PROBES), t.identifier(name)), args);

function addProbe(node: t.Node, ancestors: t.TraversalAncestors, locate: Locate, written: string[]): void {
  const noting = (name: keyof Probes, value: t.Expression): t.Expression => {
    const line = locate(node)?.line;
    return line === undefined ? value : probe(name, value, t.numericLiteral(line));
  };
  const isTopLevel = (): boolean => !ancestors.some((each) => t.isFunction(each.node));
  if (t.isThrowStatement(node)) {
    // The compiler adds its own, to pass on what a `finally` has held up.
    const at = locate(node);
    if (at && written[at.line - 1].startsWith("throw", at.column)) node.argument = noting("throws", node.argument);
  } else if (t.isAwaitExpression(node)) {
    node.argument = noting(isTopLevel() ? "pauses" : "awaits", node.argument);
  } else if (t.isForOfStatement(node) && node.await && isTopLevel()) {
    node.right = noting("pauses", node.right);
  } else if (t.isExpressionStatement(node) && t.isCallExpression(node.expression) && isTopLevel()) {
    node.expression = noting("drops", node.expression);
  } else if (t.isImportExpression(node)) {
    Object.assign(node, probe("imports", { ...node }));
  }
}

/** Throws a `SourceError` for an import that the playground cannot serve. */
export function toRunnable(code: string, inputSourceMap: object, modules: Modules): Runnable {
  const trace = new TraceMap(inputSourceMap as EncodedSourceMap);
  const written = trace.sourcesContent![0]!.split(/\r\n|[\n\r\u2028\u2029]/);
  const locate: Locate = ({ loc }) => {
    const found = loc && originalPositionFor(trace, loc.start);
    return found?.line ? { line: found.line, column: found.column } : undefined;
  };
  const file = parse(code, { sourceType: "module", createImportExpressions: true });
  t.traverse(file, {
    enter: (node) => link(node, modules, locate),
    exit: (node, ancestors) => addProbe(node, ancestors, locate, written),
  });
  const options = { sourceMaps: true, inputSourceMap, sourceFileName: trace.sources[0]! };
  const { code: module, map } = generate(file, options);
  return { module, map: { ...map } as EncodedSourceMap };
}
