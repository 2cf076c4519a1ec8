// Makes and finds the sites of a form.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { eachOwnChild } from "../ast/walk";
import type { Helper, Helpers } from "../helpers";
import type { Form, Operation, Site, Stable } from "./model";

export const site = <O extends Operation>(source: t.Node, operation: O, operands: b.Argument[]): Site<O> => ({
  type: "CallExpression",
  loc: source.loc,
  callee: b.id(operation.kind),
  arguments: operands,
  site: operation,
});

/** A call of one of the runtime's twins. */
export const helperSite = (helpers: Helpers, source: t.Node, helper: Helper, ...args: t.Expression[]): Site =>
  site(source, { kind: "call", via: "helper" }, [stable(helpers.get(helper).name), ...args]);

export const isSite = (node: t.Node): node is Site => (node as Site).site !== undefined;

export const isKind = <K extends Operation["kind"]>(node: Site, kind: K): node is Site<Extract<Operation, { kind: K }>> =>
  node.site.kind === kind;

export const operandsOf = (node: Site): t.Expression[] => node.arguments as t.Expression[];

/** The sites in `node`, each after those among its operands. What stands in another function is that one's. */
export function sitesIn(node: t.Node): Site[] {
  const found: Site[] = [];
  const visit = (inner: t.Node): void => {
    eachOwnChild(inner, visit);
    if (isSite(inner)) found.push(inner);
  };
  visit(node);
  return found;
}

export const sitesOf = (form: Form): Site[] => sitesIn(form.block);

/** The sites that give `value` its value, being the last thing that it evaluates. */
export function lastSites(value: t.Node): Site[] {
  if (isSite(value)) return [value];
  if (value.type === "LogicalExpression") return lastSites(value.right);
  if (value.type === "SequenceExpression") return lastSites(value.expressions.at(-1)!);
  return value.type === "ConditionalExpression" ? [...lastSites(value.consequent), ...lastSites(value.alternate)] : [];
}

/** The site that a statement of the normal form consists of, and where its value goes. */
export function siteIn(node: t.Statement): { site: Site; target?: t.Node; returns: boolean } | undefined {
  if (node.type === "ReturnStatement")
    return node.argument && isSite(node.argument) ? { site: node.argument, returns: true } : undefined;
  if (node.type !== "ExpressionStatement") return undefined;
  const { expression } = node;
  if (isSite(expression)) return { site: expression, returns: false };
  if (expression.type !== "AssignmentExpression" || !isSite(expression.right)) return undefined;
  return { site: expression.right, target: expression.left, returns: false };
}

/** Says whether a site that passes `test` stands in or below a node, not counting other functions. It remembers. */
export function siteFinder(test: (node: Site) => boolean = () => true): (node: t.Node) => boolean {
  const known = new Map<t.Node, boolean>();
  return function hasSite(node: t.Node): boolean {
    if (node.type === "Identifier" || node.type === "ThisExpression") return false;
    if (node.type === "StringLiteral" || node.type === "NumericLiteral") return false;
    let found = known.get(node);
    if (found === undefined) {
      found = isSite(node) && test(node);
      if (!found) eachOwnChild(node, (child) => (found ||= hasSite(child)));
      known.set(node, found);
    }
    return found;
  };
}

export const stable = (name: string): Stable => ({ type: "Identifier", name, stable: true });
