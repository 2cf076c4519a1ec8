// Puts in words what the analysis decided about each function, and the passes about each `perform`.
import type * as t from "@babel/types";
import { requestOf } from "./analyse/forms";
import type { Call, FunctionInfo, Iteration } from "./analyse/model";
import { calleeOf, escapes, hasRun, holdsTwin, isAsync } from "./analyse/select";
import { isFunction, memberName } from "./ast/walk";
import type { Evidence, Module, Region } from "./ir/model";
import type { Position } from "./options";
import type { FunctionNote, PerformNote, Report } from "./report";

const startOf = ({ loc }: t.Node): Position => ({ line: loc?.start.line ?? 0, column: loc?.start.column ?? 0 });
const inOrder = (a: Position, z: Position): number => a.line - z.line || a.column - z.column;

function spell(node: t.Node): string {
  if (node.type === "Identifier") return node.name;
  if (node.type === "ThisExpression") return "this";
  return node.type === "MemberExpression" ? `${spell(node.object)}.${memberName(node) ?? "[...]"}` : "(...)";
}

function reachedThrough(call: Call | Iteration): string {
  const where = `line ${startOf(call.node).line}`;
  if (!("form" in call)) return `it drives an iterator at ${where}, which this file cannot see into`;
  if (call.form === "perform") return `it performs at ${where}`;
  if (call.form) return `it calls ${call.form} at ${where}`;
  return `it calls ${spell(calleeOf(call))} at ${where}, which ${call.target ? "may suspend" : "this file cannot see into"}`;
}

function howOf({ kind }: Region, { clause, isQuiet }: Evidence): string {
  if (clause === "abort" || clause === "leaves") return "a jump to the handler";
  if (clause === "plain") return isQuiet ? "a call of the clause, with no switch of handlers" : "a call of the clause";
  return kind === "direct" ? "the clause runs in place" : "the clause is called with the continuation";
}

function performNote({ node, scope }: Call, { analysis, regions, lookUps }: Module, optimise: boolean): PerformNote {
  const request = requestOf(node);
  const handlers = regions.flatMap((region) => {
    const evidence = region.evidence.get(node);
    return evidence
      ? { handle: startOf(evidence.handler.call.node), lift: evidence.lift, how: howOf(region, evidence) }
      : [];
  });
  const note = { ...startOf(node), operation: request ? spell(request.maker) : "a request value", handlers };
  if (!optimise) return { ...note, lookup: "the optimiser is off" };
  if (!request) return { ...note, lookup: "the operation is known only at run time" };
  if (lookUps.has(node)) return { ...note, lookup: lookUps.get(node) };
  if (handlers.length === 0) return { ...note, lookup: "no handle in this file is known to be around it" };
  const isShared = scope.fn.binding && escapes(scope.fn, analysis);
  return isShared ? { ...note, lookup: `${scope.fn.name} may be called from elsewhere too` } : note;
}

export function explain(
  module: Module,
  backendOf: (fn: FunctionInfo) => "cps" | "generator",
  optimise: boolean,
): Report {
  const describe = (fn: FunctionInfo): Pick<FunctionNote, "form" | "why"> => {
    const twin = isAsync(fn) ? "async" : holdsTwin(fn) ? "generator" : undefined;
    if (fn.twinned) return { form: twin ?? backendOf(fn), why: reachedThrough(fn.suspendsAt!) };
    const suspends = fn.iterations.length > 0 || fn.calls.some((call) => call.suspends);
    const changes = fn.calls.some(({ form }) => form === "perform" || form === "handle") || (isAsync(fn) && fn.awaits);
    const form = changes || hasRun(fn) ? "direct" : "untouched";
    if (!suspends) return { form, why: "nothing that it calls can reach a control operation" };
    if (fn.barrier) return { form, why: `a continuation cannot be captured through ${fn.barrier}` };
    if (!fn.suspendsAt) return { form, why: "no control handler in the program can reach it" };
    return { form, why: "all its callers are known, and none runs under a control handler" };
  };
  const functions = [...module.analysis.functions.values()]
    .filter(({ node }) => isFunction(node))
    .map((fn): FunctionNote => ({ ...startOf(fn.node), name: fn.name || "(anonymous)", ...describe(fn) }));
  const performs = [...module.analysis.calls.values()]
    .filter(({ form }) => form === "perform")
    .map((call) => performNote(call, module, optimise));
  return { functions: functions.sort(inOrder), performs: performs.sort(inOrder) };
}
