// `try` statements, which an abort must pass.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains } from "../ast/walk";
import { resumeTask } from "./async";
import type { Context } from "./context";
import { eagerCells, initialise, target } from "./variables";
import { block } from "./visit";

/** An abort is an exception underneath, so each `catch` first lets it pass. */
function catchClause(ctx: Context, node: t.CatchClause): t.CatchClause {
  const { param } = node;
  const scope = ctx.analysis.scopes.get(node)!;
  const flattened = ctx.form === "frames" && scope.suspends;
  const keepsParam = param?.type === "Identifier" && !flattened;
  const error = keepsParam ? param.name : flattened ? ctx.temp().name : ctx.unit.names.shared("error$");
  const opening = [...resumeTask(ctx), b.run(ctx.helpers.call("caught", b.id(error)))];
  const inner = block(ctx, node.body);
  if (keepsParam || !param) {
    const made = keepsParam ? (target(ctx, param, "init") as t.Identifier) : b.id(error);
    return { ...node, param: made, body: { ...inner, body: [...opening, ...inner.body] } };
  }
  const bind = flattened
    ? [...eagerCells(ctx, scope), ...initialise(ctx, param, b.id(error)).map(b.run)]
    : [b.declare("let", target(ctx, param, "init"), b.id(error))];
  return { ...node, param: b.id(error), body: b.block([...opening, ...bind, inner]) };
}

/** A `finally` that throws replaces an abort, so the handler must be told to stop waiting for it. */
function finalizer(ctx: Context, node: t.BlockStatement): t.BlockStatement {
  const inner = block(ctx, node);
  const error = ctx.unit.names.shared("error$");
  const mayThrow = contains(
    node,
    ({ type }) => type === "ThrowStatement" || type === "NewExpression" || type.endsWith("CallExpression"),
  );
  const body = mayThrow
    ? [b.tryCatch(inner.body, error, [...resumeTask(ctx), b.raise(ctx.helpers.call("replacing", b.id(error)))])]
    : inner.body;
  return { ...inner, body: [...resumeTask(ctx), ...body] };
}

export const tryStatement = (ctx: Context, node: t.TryStatement): t.TryStatement => ({
  ...node,
  block: block(ctx, node.block),
  handler: node.handler && catchClause(ctx, node.handler),
  finalizer: node.finalizer && finalizer(ctx, node.finalizer),
});
