// Lowers sites where they stand, for a function that can wait in the middle of an expression.
//
//   n + f(x)   =>   n + (returned(v = call(f)(x)) ? got(yield) : v)
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { eachOwnChild } from "../../ast/walk";
import { checkOf, isSite, lowerSite } from "../../normalise/site";
import type { Context } from "../context";

/** What is left to do after a site. `guarded`: an exception must come back to this frame. */
export type Place = "inner" | "guarded" | "tail" | "last";

/** The place of `child`, given that of its parent. */
function placeOf(parent: t.Node, child: t.Node, place: Place): Place {
  if (place === "guarded") return place;
  switch (parent.type) {
    case "TryStatement":
    case "ArrayPattern":
      return "guarded";
    case "ForOfStatement":
      return child === parent.right ? "inner" : "guarded";
    case "ReturnStatement":
      return "tail";
    case "ConditionalExpression":
    case "IfStatement":
      return child === parent.test ? "inner" : place;
    case "LogicalExpression":
      return child === parent.right ? place : "inner";
    case "SequenceExpression":
      return child === parent.expressions.at(-1) ? place : "inner";
    case "BlockStatement":
      return child === parent.body.at(-1) ? place : "inner";
    case "ExpressionStatement":
      return place;
    default:
      return "inner";
  }
}

/** `wait` gives the answer for a call that is suspending. */
export function lowerInPlace(
  ctx: Context,
  body: t.BlockStatement,
  wait: (place: Place, site: t.Node) => t.Expression,
): void {
  const result = ctx.unit.names.shared("v$");
  function visit(node: t.Node, place: Place): void {
    eachOwnChild(node, (child) => visit(child, placeOf(node, child, place)));
    if (!isSite(node)) return;
    const call = lowerSite(node, ctx.helpers);
    const passesOn = node.site === "perform" && place === "tail" && ctx.form === "generator";
    if (!passesOn) ctx.locals.add(result);
    const lowered = passesOn
      ? call
      : b.conditional(ctx.helpers.call(checkOf(node), b.assign(b.id(result), call)), wait(place, node), b.id(result));
    Object.assign(node, { site: undefined, callee: undefined, arguments: undefined }, lowered);
  }
  visit(body, "last");
}
