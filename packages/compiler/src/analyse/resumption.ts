// How a control clause uses its continuation.
import type * as t from "@babel/types";
import { contains, realParams, unwrap } from "../ast/walk";
import { isSelfContained } from "./handlers";
import type { Analysis, Binding, Call, FunctionInfo } from "./model";
import { calleeOf } from "./select";

export interface Resumption {
  /**
   * - `never`: it does not mention the continuation
   * - `tail`: every way through it ends in `return resume(...)`, or throws
   * - `local`: it calls the continuation itself, and does nothing else with it
   * - `escapes`: anything else
   */
  use: "never" | "tail" | "local" | "escapes";
  binding: Binding | undefined;
  calls: Call[];
}

/** The expressions whose value `node` returns, and whether it may also end without one. `undefined`: cannot tell. */
function results(node: t.Node): { values: t.Node[]; completes: boolean } | undefined {
  const values: t.Node[] = [];
  let clear = true;
  function value(inner: t.Node): void {
    if (inner.type === "ConditionalExpression") [inner.consequent, inner.alternate].map(unwrap).forEach(value);
    else if (inner.type === "SequenceExpression") value(unwrap(inner.expressions.at(-1)!));
    else values.push(inner);
  }
  function completes(inner: t.Node): boolean {
    if (inner.type === "ReturnStatement") value(inner.argument ? unwrap(inner.argument) : inner);
    if (inner.type === "ReturnStatement" || inner.type === "ThrowStatement") return false;
    if (inner.type === "BlockStatement") return inner.body.map(completes).every(Boolean);
    if (inner.type === "IfStatement")
      return [inner.consequent, inner.alternate].map((part) => !part || completes(part)).some(Boolean);
    if (contains(inner, ({ type }) => type === "ReturnStatement")) clear = false;
    return true;
  }
  const ends = node.type === "BlockStatement" ? completes(node) : (value(unwrap(node)), false);
  return clear ? { values, completes: ends } : undefined;
}

export function resumptionOf(fn: FunctionInfo, analysis: Analysis): Resumption {
  const node = fn.node as t.Function;
  const [first] = realParams(node);
  const binding = analysis.bindings.get(first);
  const calls = fn.calls.filter((call) => binding && analysis.bindings.get(calleeOf(call)) === binding);
  const described = (use: Resumption["use"]): Resumption => ({ use, binding, calls });
  if (!isSelfContained(fn, analysis) || fn.uses.has("arguments") || (first && !binding)) return described("escapes");
  if (!binding?.references.length) return described("never");

  const isSimple = ({ node: call }: Call): boolean =>
    call.type === "CallExpression" && call.arguments.length < 2 && call.arguments[0]?.type !== "SpreadElement";
  if (binding.written || calls.length !== binding.references.length || !calls.every(isSimple))
    return described("escapes");
  const ends = results(node.body);
  const isTail =
    ends &&
    !ends.completes &&
    ends.values.length === calls.length &&
    calls.every((call) => ends.values.includes(call.node));
  return described(isTail ? "tail" : "local");
}

export const mayResumeTwice = ({ use, calls }: Resumption): boolean =>
  use === "local" && (calls.length > 1 || calls[0].inLoop);
