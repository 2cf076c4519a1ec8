// How the builder goes down into a part of the tree. It goes through `Visitors`, so no file here imports the dispatcher.
import type * as t from "@babel/types";
import type { Scope } from "../analyse/model";
import * as b from "../ast/build";
import { hasComments, mapCommon } from "../ast/copy";
import { clone, contains, isAnonymous, isTypeOnly, mapChildren, unwrap } from "../ast/walk";
import type { Context } from "./context";

type Expr = t.Expression;

const isWorthCopying = ({ type, value }: t.Comment): boolean =>
  type === "CommentLine" || !/^[*!]|@licen[cs]e|@preserve/.test(value);

/** The printer shows each comment object once, so a twin needs copies. */
function copyComments(from: t.Node, to: t.Node): void {
  const copies = (comments: t.Comment[] | null | undefined): t.Comment[] | undefined =>
    comments?.filter(isWorthCopying).map(({ type, value }) => ({ type, value }));
  if (from.leadingComments) to.leadingComments = copies(from.leadingComments);
  if (from.innerComments) to.innerComments = copies(from.innerComments);
  if (from.trailingComments) to.trailingComments = undefined;
}

export function withComments<N extends t.Node>(ctx: Context, from: t.Node, to: N): N {
  if (ctx.inTwin) copyComments(from, to);
  else {
    to.leadingComments ??= from.leadingComments;
    to.trailingComments ??= from.trailingComments;
  }
  return to;
}

export function rewrite(ctx: Context, node: t.Node, name?: string): t.Node {
  const copy = ctx.unit.visitors.node(ctx, node, name);
  if (ctx.inTwin && hasComments(node)) copyComments(node, copy);
  return copy;
}

export const children = <N extends t.Node>(ctx: Context, node: N): N =>
  (mapCommon(node, expression, ctx) as N | undefined) ?? mapChildren(node, (child) => rewrite(ctx, child));

/** `name` is the name that an anonymous function or class takes from its place. */
export const expression = (ctx: Context, node: t.Node, name?: string): Expr => rewrite(ctx, node, name) as Expr;

/** Rewrites a value that takes its name from the variable `target`, which a CPS twin may have renamed or split off. */
export function namedBy(ctx: Context, target: t.Node, node: t.Node): Expr {
  const name = target.type === "Identifier" && !target.extra?.parenthesized ? target.name : undefined;
  const value = expression(ctx, node, name);
  const binding = ctx.analysis.bindings.get(target);
  const moved = ctx.form === "frames" || ctx.storageOf(binding) || ctx.boxOf(binding);
  // The parentheses in `(f) = () => {}` keep the function anonymous, and are not printed.
  const isHidden = target.type === "Identifier" && name === undefined;
  if (!(moved || isHidden) || !isAnonymous(unwrap(node))) return value;
  return name === undefined ? b.sequence(b.num(0), value) : b.withName(value, name);
}

/** A statement of a list, which may become several or none. */
export function statement(ctx: Context, node: t.Statement): t.Statement[] {
  if (isTypeOnly(node)) return ctx.form === "direct" || ctx.fn.keepsScopes ? [clone(node)] : [];
  const { tempsInUse } = ctx;
  const made = ctx.unit.visitors.statement(ctx, node, (same) => same);
  ctx.tempsInUse = tempsInUse;
  if (made.length > 0) withComments(ctx, node, made[0]);
  return made;
}

export const block = (
  ctx: Context,
  node: t.BlockStatement,
  scope: Scope | undefined = ctx.analysis.scopes.get(node),
): t.BlockStatement => ({ ...node, body: ctx.unit.visitors.statements(ctx, scope!, node.body) });

/** The statements of a function's body. */
export function bodyOf(ctx: Context, { body }: t.Function): t.Statement[] {
  return body.type === "BlockStatement"
    ? block(ctx, body).body
    : [b.at(body, b.ret(ctx.unit.visitors.returned(ctx, body)))];
}

/** The one statement under an `if` or a loop. */
export function body(ctx: Context, node: t.Statement): t.Statement {
  if (node.type === "FunctionDeclaration") return block(ctx, b.block([node]), ctx.analysis.scopes.get(node.id!));
  const made = statement(ctx, node);
  return made.length === 1 ? made[0] : b.block(made);
}

export const maySuspend = (ctx: Context, node: t.Node): boolean =>
  contains(node, (inner) => ctx.analysis.calls.get(inner)?.suspends === true || ctx.analysis.iterations.has(inner));
