// A call that may suspend, as twins hold it until a backend lowers it.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { eachOwnChild } from "../ast/walk";
import type { Helpers } from "../helpers";

/**
 * The operands of a site, in the order of their evaluation:
 * - `value`: any function, then the arguments
 * - `method`: any function, the receiver, then the arguments
 * - `recursive`: a twin that may recurse, then the arguments
 * - `twin`: a twin, then the arguments
 * - `perform`: as `twin`, and needs no frame in tail position
 */
export type SiteKind = "value" | "method" | "recursive" | "twin" | "perform";
export type Site = t.CallExpression & { site: SiteKind };

export const site = (source: t.Node, kind: SiteKind, operands: b.Argument[]): Site => ({
  type: "CallExpression",
  loc: source.loc,
  callee: b.id(kind),
  arguments: operands,
  site: kind,
});

export const isSite = (node: t.Node): node is Site => (node as Site).site !== undefined;

/** The sites that give `value` its value, being the last thing that it evaluates. */
export function lastSites(value: t.Node): Site[] {
  if (isSite(value)) return [value];
  if (value.type === "LogicalExpression") return lastSites(value.right);
  if (value.type === "SequenceExpression") return lastSites(value.expressions.at(-1)!);
  return value.type === "ConditionalExpression" ? [...lastSites(value.consequent), ...lastSites(value.alternate)] : [];
}

/** Whether the call counts towards the depth of the native stack, and so must be counted back. */
export const isCounted = ({ site }: Site): boolean => site !== "twin" && site !== "perform";

/** The helper that says, after the call, whether it is suspending. */
export const checkOf = (node: Site): "paused" | "returned" => (isCounted(node) ? "returned" : "paused");

/** The call itself. */
export function lowerSite(node: Site, helpers: Helpers): t.Expression {
  const operands = node.arguments.slice() as b.Argument[];
  if (isCounted(node)) operands[0] = helpers.call(node.site === "recursive" ? "deeper" : "call", operands[0]);
  const callee = node.site === "method" ? helpers.get("invoke") : (operands.shift() as t.Expression);
  return b.at(node, b.callWith(b.at(node, callee), operands));
}

/** Says whether a site stands in or below a node, not counting other functions. It remembers what it has seen. */
export function siteFinder(): (node: t.Node) => boolean {
  const known = new Map<t.Node, boolean>();
  return function hasSite(node: t.Node): boolean {
    if (node.type === "Identifier" || node.type === "ThisExpression") return false;
    if (node.type === "StringLiteral" || node.type === "NumericLiteral") return false;
    let found = known.get(node);
    if (found === undefined) {
      found = isSite(node);
      if (!found) eachOwnChild(node, (child) => (found ||= hasSite(child)));
      known.set(node, found);
    }
    return found;
  };
}

/** An identifier whose value no call can change, so that it need not be copied before one. */
export type Stable = t.Identifier & {
  stable?: boolean;
  /** No other function assigns it, so only the expression that it stands in can. */
  own?: boolean;
  /** Once it holds anything but `undefined`, it keeps it. */
  settles?: boolean;
  /** One of the compiler's, which a statement assigns once. */
  temp?: boolean;
};
export const stable = (name: string): Stable => ({ type: "Identifier", name, stable: true });
