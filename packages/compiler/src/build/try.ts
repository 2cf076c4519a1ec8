// `try` statements. An abort is an exception underneath. A `catch` whose last statement is a `throw` is clean-up: it runs
// for an abort, which then goes on. Any other `catch` first lets an abort pass. A package's are left as they are.
//
//   catch (e) { undo(); throw e; }   =>   catch (error) { try { let e = error; undo(); throw e; } finally { caught(error); } }
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains } from "../ast/walk";
import { resumeTask } from "./async";
import type { Context } from "./context";
import { eagerCells, initialise, target } from "./variables";
import { block, maySuspend } from "./visit";

function cleaningUp(ctx: Context, node: t.BlockStatement): t.BlockStatement {
  const { isCleaningUp } = ctx;
  ctx.isCleaningUp = true;
  const made = block(ctx, node);
  ctx.isCleaningUp = isCleaningUp;
  return made;
}

/** A cancellation may land in clean-up that waits, which must then know of the exception that it is running for. */
const mayBeCut = (ctx: Context, node: t.BlockStatement): boolean =>
  ctx.form !== "direct" && !ctx.unit.isPackage && maySuspend(ctx, node);

function catchClause(ctx: Context, node: t.CatchClause): t.CatchClause {
  const { param } = node;
  const { isPackage } = ctx.unit;
  const scope = ctx.analysis.scopes.get(node)!;
  const flattened = ctx.form === "frames" && scope.suspends;
  const isCleanUp =
    !isPackage && node.body.body.findLast(({ type }) => type !== "EmptyStatement")?.type === "ThrowStatement";
  const isKept = param?.type === "Identifier" && !(isCleanUp && ctx.analysis.bindings.get(param)!.written);
  const keepsParam = isKept && !flattened;
  const error = keepsParam ? param.name : flattened ? ctx.temp().name : ctx.unit.names.shared("error$");
  const passes = (): t.Statement[] => (isPackage ? [] : [b.run(ctx.helpers.call("caught", b.id(error)))]);
  const inner = isCleanUp ? cleaningUp(ctx, node.body) : block(ctx, node.body);
  let body: t.Statement[] = inner.body;
  if (param && !keepsParam) {
    const bind = flattened
      ? [...eagerCells(ctx, scope), ...initialise(ctx, param, b.id(error)).map(b.run)]
      : [b.declare("let", target(ctx, param, "init"), b.id(error))];
    body = [...bind, inner];
  }
  if (isCleanUp && mayBeCut(ctx, node.body)) {
    const cut = ctx.unit.names.shared("cut$");
    body = [b.tryCatch(body, cut, [b.raise(ctx.helpers.call("overtaking", b.id(cut), b.id(error)))])];
  }
  body = isCleanUp ? [b.tryFinally(body, passes())] : [...passes(), ...body];
  const made = keepsParam ? (target(ctx, param, "init") as t.Identifier) : b.id(error);
  return {
    ...node,
    param: made,
    body: { ...(keepsParam || !param ? inner : b.block([])), body: [...resumeTask(ctx), ...body] },
  };
}

const mayThrow = ({ type }: t.Node): boolean =>
  type === "ThrowStatement" ||
  type === "NewExpression" ||
  type === "AwaitExpression" ||
  type.endsWith("CallExpression");

/** A `finally` that throws replaces an abort, so the handler must be told to stop waiting for it. */
function finalizer(ctx: Context, node: t.BlockStatement, pending: string | undefined): t.BlockStatement {
  const inner = cleaningUp(ctx, node);
  const error = ctx.unit.names.shared("error$");
  const replaced = (): t.Expression => ctx.helpers.call("replacing", b.id(error), ...(pending ? [b.id(pending)] : []));
  const body =
    !ctx.unit.isPackage && contains(node, mayThrow)
      ? [b.tryCatch(inner.body, error, [...resumeTask(ctx), b.raise(replaced())])]
      : inner.body;
  return { ...inner, body: [...resumeTask(ctx), ...body] };
}

/** A `try` that no abort can reach. */
export function plainTry(ctx: Context, node: t.TryStatement): t.TryStatement {
  const { handler, finalizer } = node;
  const param = handler?.param && (target(ctx, handler.param, "init") as t.Identifier);
  return {
    ...node,
    block: block(ctx, node.block),
    handler: handler && { ...handler, param, body: block(ctx, handler.body) },
    finalizer: finalizer && block(ctx, finalizer),
  };
}

export function tryStatement(ctx: Context, node: t.TryStatement): t.TryStatement {
  const { isGuarded } = ctx;
  ctx.isGuarded = true;
  const pending = node.finalizer && mayBeCut(ctx, node.finalizer) ? ctx.local("pending$") : undefined;
  const made = {
    ...node,
    block: block(ctx, node.block),
    handler: node.handler && catchClause(ctx, node.handler),
    finalizer: node.finalizer && finalizer(ctx, node.finalizer, pending),
  };
  ctx.isGuarded = isGuarded;
  if (!pending) return made;
  const error = ctx.unit.names.shared("error$");
  const guarded = made.handler ? [{ ...made, finalizer: null, leadingComments: null }] : made.block.body;
  const noted = b.tryCatch(guarded, error, [b.set(b.id(pending), b.array([b.id(error)])), b.raise(b.id(error))]);
  return { ...made, block: b.block([b.set(b.id(pending), b.undef()), noted.block]), handler: noted.handler };
}
