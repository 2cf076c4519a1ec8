// Async functions. A task takes the handlers in force out of the runtime at each `await` and puts them back after.
//
//   await x   =>   task.resume(await task.suspend(x))
//
// There the task may also be stopped, by an abort that has begun or a cancellation, unless the `await` is in clean-up code.
// The twin of an async function is a second body inside it, which runs under `runAsync` or a `handleAsync` with a control
// clause, whoever the caller is. There a call that is captured is awaited.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains } from "../ast/walk";
import { lastSites } from "../ir/sites";
import { Context, type Relabel } from "./context";
import { addMadeParameter } from "./generators";
import { forEach } from "./loops";
import { bodyOf, children, expression } from "./visit";

type Expr = t.Expression;

/** The bits of the argument of `task`. */
const STOPPABLE = 1;
const GENERATOR = 2;

const onTask = (ctx: Context, method: string, ...args: Expr[]): Expr =>
  b.call(b.member(b.id(ctx.task!), method), ...args);

/** Opens each place that a rejection can reach without passing a `resume`. */
export const resumeTask = (ctx: Context): t.Statement[] => (ctx.task ? [b.run(onTask(ctx, "restore"))] : []);

/** Whether the task may be stopped at an `await` here. */
const mayStop = (ctx: Context): boolean => !ctx.unit.isPackage && !ctx.isCleaningUp;

/** The promise of a call that is the whole of `value` goes nowhere else, so a cancellation may follow it. */
function straight(value: Expr): Expr {
  for (const node of lastSites(value)) node.site = { ...node.site, isAwaited: true };
  return value;
}

export function awaiting(ctx: Context, node: t.AwaitExpression): Expr {
  const made = children(ctx, node);
  if (!ctx.task) return made;
  const argument = mayStop(ctx)
    ? onTask(ctx, "suspend", straight(made.argument))
    : onTask(ctx, "linger", made.argument);
  return b.at(node, onTask(ctx, mayStop(ctx) ? "resume" : "restore", { ...made, argument }));
}

export function yielding(ctx: Context, node: t.YieldExpression): Expr {
  const made = children(ctx, node);
  if (!ctx.task) return made;
  const value = made.argument ?? b.undef();
  const argument = node.delegate
    ? onTask(ctx, "iterate", value)
    : onTask(ctx, "pause", ctx.helpers.call("carried", value));
  return b.at(node, onTask(ctx, "adopt", { ...made, argument }));
}

const NEVER_THENABLE = /Literal$|^(Binary|Unary|Update|Array|ArrowFunction|Function)Expression$/;

/** What a function returns. An async one resolves its promise with that, and an async generator awaits it. */
export function returned(ctx: Context, node: t.Node): Expr {
  const value = expression(ctx, node);
  const { async, generator } = ctx.fn.node as t.Function;
  if (!async || ctx.fn.isAside) return value;
  if (generator) return ctx.task ? onTask(ctx, "pause", ctx.helpers.call("carried", value)) : value;
  if (NEVER_THENABLE.test(node.type)) return value;
  if (!ctx.task) return ctx.helpers.call("carried", value);
  if (ctx.unit.isPackage) return onTask(ctx, "result", value);
  return onTask(ctx, "result", straight(value), ...(ctx.fn.twinned && !ctx.isGuarded ? [b.bool(true)] : []));
}

/** A `for…of` closes its iterator, and a `for await` binds its variables, where no `resume` has been passed. */
export function forOf(ctx: Context, node: t.ForOfStatement, relabel: Relabel): t.Statement[] {
  const awaits = contains(node.body, ({ type }) => type === "AwaitExpression" || type === "YieldExpression");
  const { isGuarded } = ctx;
  ctx.isGuarded = true;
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
      body = b.block([b.run(onTask(ctx, mayStop(ctx) ? "resume" : "restore")), ...(isSimple ? [] : [bind]), body]);
      left = isSimple ? left : b.declare("const", item);
      right = onTask(ctx, "iterate", right, ...(mayStop(ctx) ? [b.bool(true)] : []));
    }
    return relabel({ ...made, left, right, body } as t.Statement);
  });
  ctx.isGuarded = isGuarded;
  return node.await ? [b.tryFinally(loop, resumeTask(ctx))] : loop;
}

/** One of the bodies of an async function, as a form of its own. */
function bodyIn(ctx: Context, node: t.Function): t.BlockStatement {
  const block = b.block(bodyOf(ctx, node));
  if (ctx.form === "async" || ctx.hasSites) ctx.addForm(undefined, [], block).task = ctx.task;
  else block.body.unshift(...ctx.declareLocals());
  return block;
}

const isForAwait = (node: t.Node): boolean => node.type === "ForOfStatement" && node.await;

/** The body of an async function, unless it can stay as it is. */
export function asyncBody(
  outer: Context,
  node: t.Function,
  params: b.Parameter[],
  directives: t.Directive[],
): t.Statement[] | undefined {
  const { awaits, twinned, suspendsAt, isAside } = outer.fn;
  if (isAside || (!awaits && !twinned)) return undefined;
  const task = outer.unit.names.shared("task$");
  const inForm = (form: "direct" | "async"): t.BlockStatement => {
    const ctx = new Context(outer.parent, outer.fn, form);
    Object.assign(ctx, { task, holdsSites: true });
    return bodyIn(ctx, node);
  };
  let block: t.BlockStatement;
  if (!twinned || !suspendsAt) block = inForm("direct");
  else if (outer.inTwin) block = inForm("async");
  else {
    const test = b.not(outer.helpers.call("mayPark"));
    block = b.block([{ type: "IfStatement", test, consequent: inForm("direct"), alternate: inForm("async") }]);
  }
  const kind = (outer.unit.isPackage ? 0 : STOPPABLE) | (node.generator ? GENERATOR : 0);
  const end = b.run(b.call(b.member(b.id(task), "end")));
  const made = node.generator ? addMadeParameter(outer, params, directives) : undefined;
  const isSimple = !node.generator && !(twinned && suspendsAt) && !contains(node.body, isForAwait);
  const begin = outer.helpers.call(isSimple ? "simpleTask" : "task", b.num(kind), ...(made ? [b.id(made)] : []));
  return [b.declare("const", task, begin), { ...b.tryFinally([], [end]), block }];
}
