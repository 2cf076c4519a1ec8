// The text of a sendable function has to run where the helpers of its file are absent. So wherever that text would
// mention one, it first looks whether it is at home, and otherwise runs as it was written.
//
//   async (x) => f(await x)   =>   async (x) => {
//                                    if (typeof effc$ === "undefined") return (async (x) => f(await x))(x);
//                                    const task$ = ...
//                                  }
//
// The copy shares no variable with the function around it, so at home it costs one test of a constant.
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import { isSendable } from "../analyse/sendable";
import * as b from "../ast/build";
import { boundIn, eachChild, mapChildren, realParams } from "../ast/walk";
import type { Context } from "./context";

type Expr = t.Expression;

const NO_COMMENTS = { leadingComments: undefined, trailingComments: undefined, innerComments: undefined };

/** A copy that has no place in the source, so that neither a source map nor a coverage report leads to it. */
const unplaced = <N extends t.Node>(node: N): N =>
  Object.assign(mapChildren(node, unplaced), { loc: undefined, start: undefined, end: undefined }, NO_COMMENTS);

const isAway = ({ helpers }: Context): Expr => b.binary("===", b.unary("typeof", helpers.home()), b.str("undefined"));

/** `atHome`, which mentions a helper. If `fn` is sendable, its text evaluates `away` in place of that. */
export const unlessAway = (ctx: Context, fn: FunctionInfo, atHome: Expr, away: () => Expr): Expr =>
  isSendable(fn, ctx.analysis) ? b.conditional(isAway(ctx), away(), atHome) : atHome;

/** A function literal with the body of `node` as it was written. */
function literalOf(node: t.Function, params: b.Parameter[]): Expr {
  const { async = false, generator = false } = node;
  const body = unplaced(node.body);
  if (node.type === "ArrowFunctionExpression") return { ...b.arrow(params, []), async, body };
  return { ...b.func(undefined, params, []), async, generator, body: body as t.BlockStatement };
}

/** The function as it was written, as an expression. */
export function asWritten(node: t.Function): Expr {
  const literal = literalOf(node, realParams(node).map(unplaced) as b.Parameter[]);
  return "id" in node && node.id ? ({ ...literal, id: b.id(node.id.name) } as Expr) : literal;
}

/** The statement that opens the direct form of `fn`. The parameters have been bound by then. */
export function whenAway(ctx: Context, fn: FunctionInfo): t.Statement {
  const node = fn.node as t.Function;
  const names = new Set(realParams(node).flatMap((param) => boundIn(param).map(({ name }) => name)));
  const variables = (): t.Identifier[] => [...names].map(b.id);
  let call: Expr;
  if (node.type === "ArrowFunctionExpression") call = b.callWith(literalOf(node, variables()), variables());
  else if (fn.uses.has("arguments")) call = b.call(b.member(asWritten(node), "apply"), b.self(), b.id("arguments"));
  else call = b.call(b.member(literalOf(node, variables()), "call"), b.self(), ...variables());
  if (node.generator) call = { type: "YieldExpression", argument: call, delegate: true };
  return b.when(isAway(ctx), [b.ret(call)]);
}

/** The defaults in a parameter, but not those of the functions inside it. */
function defaultsIn(pattern: t.Node, found: t.AssignmentPattern[] = []): t.AssignmentPattern[] {
  if (pattern.type === "AssignmentPattern") defaultsIn(pattern.left, found).push(pattern);
  else if (pattern.type === "ObjectProperty") defaultsIn(pattern.value, found);
  else if (pattern.type !== "Identifier") eachChild(pattern, (child) => defaultsIn(child, found));
  return found;
}

/** The defaults of `params`, which were built for `fn`, run before its body can look. So each looks for itself. */
export function guardDefaults(ctx: Context, fn: FunctionInfo, params: b.Parameter[]): void {
  const written = (fn.node as t.Function).params.flatMap((param) => defaultsIn(param));
  params
    .flatMap((param) => defaultsIn(param))
    .forEach((made, index) => {
      const { right } = written[index];
      // A function that has stayed a literal must still take its name from the parameter.
      if (made.right.type !== right.type || !/Function|Class/.test(right.type))
        made.right = unlessAway(ctx, fn, made.right, () => unplaced(right));
    });
}
