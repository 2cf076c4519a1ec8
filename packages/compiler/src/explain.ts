// Keeps what the passes decided about each `perform`, and puts it in words with the analysis's reasons.
import type * as t from "@babel/types";
import { requestOf } from "./analyse/forms";
import type { Analysis, Call, FunctionInfo } from "./analyse/model";
import { calleeOf, escapes, isAsync } from "./analyse/select";
import { isFunction, memberName } from "./ast/walk";
import type { Position } from "./options";
import type { FunctionNote, PerformNote, Report } from "./report";

const startOf = ({ loc }: t.Node): Position => ({ line: loc?.start.line ?? 0, column: loc?.start.column ?? 0 });
const inOrder = (a: Position, z: Position): number => a.line - z.line || a.column - z.column;

function spell(node: t.Node): string {
  if (node.type === "Identifier") return node.name;
  if (node.type === "ThisExpression") return "this";
  return node.type === "MemberExpression" ? `${spell(node.object)}.${memberName(node) ?? "[...]"}` : "(...)";
}

function reachedThrough(call: Call): string {
  const where = `line ${startOf(call.node).line}`;
  if (call.form === "perform") return `it performs at ${where}`;
  if (call.form) return `it calls ${call.form} at ${where}`;
  return `it calls ${spell(calleeOf(call))} at ${where}, which ${call.target ? "may suspend" : "this file cannot see into"}`;
}

export class Journal {
  #handlers = new Map<t.Node, PerformNote["handlers"]>();
  readonly #lookups = new Map<t.Node, string>();

  /** A copy of the `perform` at `node` goes straight to the handler at `handle`. */
  resolved(node: t.Node, handle: t.Node, lift: number, how: string): void {
    const entries = this.#handlers.get(node) ?? [];
    const entry = { handle: startOf(handle), lift, how };
    if (!entries.some((other) => JSON.stringify(other) === JSON.stringify(entry)))
      this.#handlers.set(node, [...entries, entry]);
  }

  /** Gives a function that forgets what is resolved from now on, for an attempt that may be dropped. */
  mark(): () => void {
    const handlers = new Map(this.#handlers);
    return () => (this.#handlers = handlers);
  }

  /** A copy of the `perform` at `node` looks its handler up. The first reason stands. */
  lookedUp(node: t.Node, why: string): void {
    if (!this.#lookups.has(node)) this.#lookups.set(node, why);
  }

  #performNote({ node, scope }: Call, analysis: Analysis, optimise: boolean): PerformNote {
    const request = requestOf(node);
    const handlers = this.#handlers.get(node) ?? [];
    const note = { ...startOf(node), operation: request ? spell(request.maker) : "a request value", handlers };
    if (!optimise) return { ...note, lookup: "the optimiser is off" };
    if (!request) return { ...note, lookup: "the operation is known only at run time" };
    const reason = this.#lookups.get(node);
    if (reason) return { ...note, lookup: reason };
    if (handlers.length === 0) return { ...note, lookup: "no handle in this file is known to be around it" };
    return scope.fn.binding && escapes(scope.fn, analysis)
      ? { ...note, lookup: `${scope.fn.name} may be called from elsewhere too` }
      : note;
  }

  report(analysis: Analysis, backendOf: (fn: FunctionInfo) => "cps" | "generator", optimise: boolean): Report {
    const describe = (fn: FunctionInfo): Pick<FunctionNote, "form" | "why"> => {
      if (fn.twinned) return { form: isAsync(fn) ? "async" : backendOf(fn), why: reachedThrough(fn.suspendsAt!) };
      const suspends = fn.calls.some((call) => call.suspends);
      const changes =
        fn.calls.some(({ form }) => form === "perform" || form === "handle") || (isAsync(fn) && fn.awaits);
      const form = changes ? "direct" : "untouched";
      if (!suspends) return { form, why: "nothing that it calls can reach a control operation" };
      if (fn.barrier) return { form, why: `a continuation cannot be captured through ${fn.barrier}` };
      if (!fn.suspendsAt) return { form, why: "no control handler in the program can reach it" };
      return { form, why: "all its callers are known, and none runs under a control handler" };
    };
    const functions = [...analysis.functions.values()]
      .filter(({ node }) => isFunction(node))
      .map((fn): FunctionNote => ({ ...startOf(fn.node), name: fn.name || "(anonymous)", ...describe(fn) }));
    const performs = [...analysis.calls.values()]
      .filter(({ form }) => form === "perform")
      .map((call) => this.#performNote(call, analysis, optimise));
    return { functions: functions.sort(inOrder), performs: performs.sort(inOrder) };
  }
}
