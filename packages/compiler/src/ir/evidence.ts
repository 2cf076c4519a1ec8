// How a copy reaches the handler that it is specialised to, which is its first argument.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { clauseCall } from "../helpers";
import type { Module, PerformOperation, Region, Site, Stable } from "./model";
import { operandsOf, stable } from "./sites";

export const handlerOf = ({ names }: Module): Stable => stable(names.shared("handler$"));

/** The last parameter of a wrapper. It is `undefined` if the caller has no copy of the body to give. */
export const handedCopy = ({ names }: Module): t.Identifier => b.id(names.shared("copy$"));

/** The runtime's record of the handler `lift` layers out. A `passing` copy holds the region's own inside another. */
export function scopeAt(module: Module, { kind }: Region, lift: number): t.Expression {
  let scope: t.Expression = kind === "passing" ? b.member(handlerOf(module), "scope") : handlerOf(module);
  for (let left = lift; left > 0; left--) scope = b.member(scope, "outside");
  return scope;
}

/** The key of a control clause's copy in the argument of a `passing` copy. */
export const clauseKey = (operation: string): string => `on ${operation}`;

/** The continuation `k` as a function, for the clause of `operation`. */
export function keptContinuation(module: Module, region: Region, operation: string, k: t.Expression): t.Expression {
  const isMulti = [...region.handler.effects.values()].some((operations) => operations.get(operation));
  const isSingle = region.members.some(({ variables }) => variables!.isSingle);
  return module.helpers.call("keep", handlerOf(module), k, b.str(operation), b.bool(isMulti && !isSingle));
}

/** A `perform` that has evidence for a clause which returns to it, as a call of that clause. */
export function returningPerform(module: Module, region: Region, node: Site<PerformOperation>): t.Expression {
  const { name, evidence } = node.site;
  const operands = operandsOf(node);
  const scope = scopeAt(module, region, evidence!.lift);
  const resumes = evidence!.clause === "tail";
  if (evidence!.isQuiet) return b.at(node, clauseCall(scope, name, operands.slice(2), resumes));
  const performer = b.at(node, module.helpers.performer(name, operands.length - 2, resumes));
  return b.at(node, b.callWith(performer, [...operands, scope]));
}

/** What to call for the copy of a function. Reading a constant first throws if it is not there yet. */
export function copyCallee(node: Site): t.Expression {
  const { callee, copy } = node.site as Extract<Site["site"], { kind: "call" }>;
  const name = b.at(node, b.id(copy!.name!));
  return callee!.binding!.kind === "function" ? name : b.sequence(b.at(node, b.id(callee!.binding!.name)), name);
}
