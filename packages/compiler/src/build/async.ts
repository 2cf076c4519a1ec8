// Async functions. A task takes the handlers in force out of the runtime at each `await` and puts them back after.
//
//   await x   =>   task.resume(await task.suspend(x))
//
// The twin of an async function is a second body inside it, which runs under a `handleAsync` with a control clause,
// whoever the caller is. There a call that is captured is awaited.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains } from "../ast/walk";
import { Context, type Relabel } from "./context";
import { forEach } from "./loops";
import { bodyOf, children } from "./visit";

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

/** One of the bodies of an async function, as a form of its own. */
function bodyIn(ctx: Context, node: t.Function): t.BlockStatement {
  const block = b.block(bodyOf(ctx, node));
  if (ctx.form === "async" || ctx.hasSites) ctx.addForm(undefined, [], block).task = ctx.task;
  else block.body.unshift(...ctx.declareLocals());
  return block;
}

/** The body of an async function, unless it can stay as it is. */
export function asyncBody(outer: Context, node: t.Function): t.Statement[] | undefined {
  const { awaits, twinned } = outer.fn;
  if (!awaits && !twinned) return undefined;
  const task = outer.unit.names.shared("task$");
  const inForm = (form: "direct" | "async"): t.BlockStatement => {
    const ctx = new Context(outer.parent, outer.fn, form);
    Object.assign(ctx, { task, holdsSites: true });
    return bodyIn(ctx, node);
  };
  let block: t.BlockStatement;
  if (!twinned) block = inForm("direct");
  else if (outer.inTwin) block = inForm("async");
  else {
    const test = b.not(outer.helpers.call("mayPark"));
    block = b.block([{ type: "IfStatement", test, consequent: inForm("direct"), alternate: inForm("async") }]);
  }
  const suspend = b.run(b.call(b.member(b.id(task), "suspend")));
  return [b.declare("const", task, outer.helpers.call("task")), { ...b.tryFinally([], [suspend]), block }];
}
