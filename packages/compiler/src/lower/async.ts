// Async functions. A task takes the handlers in force out of the runtime at each `await` and puts them back after.
//
//   await x   =>   task.resume(await task.suspend(x))
//
// The twin of an async function is a second body inside it, which runs under a `handleAsync` with a control clause,
// whoever the caller is. There a call that is captured is awaited.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains } from "../ast/walk";
import { Context } from "./context";
import { bodyOf } from "./functions";
import { lowerInPlace } from "./generator/sites";
import { children, type Relabel } from "./rewrite";
import { forEach } from "./variables";

type Expr = t.Expression;

const onTask = (ctx: Context, method: string, ...args: Expr[]): Expr =>
  b.call(b.member(b.id(ctx.task!), method), ...args);

/** Opens each place that a rejection can reach without passing a `resume`. */
export const resumeTask = (ctx: Context): t.Statement[] => (ctx.task ? [b.run(onTask(ctx, "resume"))] : []);

export function awaiting(ctx: Context, node: t.AwaitExpression): Expr {
  const made = children(ctx, node);
  return ctx.task
    ? b.at(node, onTask(ctx, "resume", { ...made, argument: onTask(ctx, "suspend", made.argument) }))
    : made;
}

export function yielding(ctx: Context, node: t.YieldExpression): Expr {
  const made = children(ctx, node);
  if (!ctx.task) return made;
  const argument = onTask(ctx, node.delegate ? "iterate" : "suspend", made.argument ?? b.undef());
  return b.at(node, onTask(ctx, "adopt", { ...made, argument }));
}

/** An async generator awaits what it returns. */
export function returning(ctx: Context, node: t.ReturnStatement): t.Statement {
  const made = children(ctx, node);
  const awaits = ctx.task && made.argument && (ctx.fn.node as t.Function).generator;
  return awaits ? { ...made, argument: onTask(ctx, "suspend", made.argument!) } : made;
}

/** A `for…of` closes its iterator, and a `for await` binds its variables, where no `resume` has been passed. */
export function forOf(ctx: Context, node: t.ForOfStatement, relabel: Relabel): t.Statement[] {
  const awaits = contains(node.body, ({ type }) => type === "AwaitExpression" || type === "YieldExpression");
  const loop = forEach(ctx, node, (made) => {
    let { left, right, body } = made as t.ForOfStatement;
    if (awaits) body = b.tryFinally([body], resumeTask(ctx));
    if (node.await) {
      const item = ctx.unit.names.shared("item$");
      const isSimple = (left.type === "VariableDeclaration" ? left.declarations[0].id : left).type === "Identifier";
      const bind =
        left.type === "VariableDeclaration"
          ? b.declare(left.kind as "let", left.declarations[0].id, b.id(item))
          : b.set(left, b.id(item));
      body = b.block([...resumeTask(ctx), ...(isSimple ? [] : [bind]), body]);
      left = isSimple ? left : b.declare("const", item);
      right = onTask(ctx, "iterate", right);
    }
    return relabel({ ...made, left, right, body } as t.Statement);
  });
  return node.await ? [b.tryFinally(loop, resumeTask(ctx))] : loop;
}

function twinBody(direct: Context, node: t.Function): t.Statement[] {
  const ctx = new Context(direct.parent, direct.fn, "async");
  ctx.task = direct.task;
  const body = b.block(bodyOf(ctx, node));
  lowerInPlace(ctx, body, () => {
    const parked: Expr = { type: "AwaitExpression", argument: b.member(b.id(ctx.task!), "parked") };
    return onTask(ctx, "outcome", b.logical("&&", onTask(ctx, "drive"), parked));
  });
  for (const local of ctx.locals) direct.locals.add(local);
  return body.body;
}

/** The body of an async function, unless it can stay as it is. */
export function asyncBody(ctx: Context, node: t.Function): t.Statement[] | undefined {
  const { awaits, twinned } = ctx.fn;
  if (!awaits && !twinned) return undefined;
  ctx.task = ctx.unit.names.shared("task$");
  let body: t.Statement[];
  if (!twinned) body = bodyOf(ctx, node);
  else if (ctx.inTwin) body = twinBody(ctx, node);
  else {
    const direct = bodyOf(ctx, node);
    body = [{ ...b.when(b.not(ctx.helpers.call("mayPark")), [], twinBody(ctx, node)), consequent: b.block(direct) }];
  }
  return [b.declare("const", ctx.task, ctx.helpers.call("task")), b.tryFinally(body, [b.run(onTask(ctx, "suspend"))])];
}
