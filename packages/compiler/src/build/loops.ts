// Loops that declare variables.
import type * as t from "@babel/types";
import type { Scope } from "../analyse/model";
import * as b from "../ast/build";
import { boundIn, contains } from "../ast/walk";
import type { DrivingLoop } from "../ir/model";
import { helperSite, isSite } from "../ir/sites";
import type { Context, Relabel } from "./context";
import { resumeRun } from "./generators";
import { destructured, drives, patternDrives } from "./iteration";
import {
  assignments,
  eagerCells,
  initialise,
  isFlattened,
  keptDeclaration,
  newCell,
  storageAt,
  target,
} from "./variables";
import { body, expression } from "./visit";

type Expr = t.Expression;

/** Each round of a `for (let ...)` has variables of its own, which only a closure can tell. */
function renewCells(ctx: Context, scope: Scope): Expr[] {
  return [...scope.bindings.values()].flatMap((binding) => {
    const storage = ctx.storageOf(binding);
    return storage?.cell ? [b.assign(b.id(storage.name), newCell(b.member(b.id(storage.name), "v")))] : [];
  });
}

export function forLoop(ctx: Context, node: t.ForStatement, relabel: Relabel): t.Statement[] {
  const scope = ctx.analysis.scopes.get(node)!;
  const all = (parts: Expr[]): Expr | null => (parts.length > 0 ? b.sequence(...parts) : null);
  const before = eagerCells(ctx, scope);
  let init: t.ForStatement["init"];
  if (node.init?.type !== "VariableDeclaration") init = node.init && expression(ctx, node.init);
  else if (isFlattened(ctx, node.init)) init = all([...assignments(ctx, node.init), ...renewCells(ctx, scope)]);
  else init = keptDeclaration(ctx, node.init);
  const test = node.test && expression(ctx, node.test);
  const update = all([...renewCells(ctx, scope), ...(node.update ? [expression(ctx, node.update)] : [])]);
  return [...before, relabel({ ...node, init, test, update, body: body(ctx, node.body) })];
}

type Each = t.ForInStatement | t.ForOfStatement;

/** The head of a loop: what runs before it, its target, and what opens each round. */
function headOf(ctx: Context, node: Each): { before: t.Statement[]; left: Each["left"]; round: t.Statement[] } {
  const scope = ctx.analysis.scopes.get(node)!;
  const { left } = node;
  const { id, init } = left.type === "VariableDeclaration" ? left.declarations[0] : { id: left, init: undefined };
  const isMoved = patternDrives(ctx, id);
  if (left.type === "VariableDeclaration" && isFlattened(ctx, left)) {
    const before = [...eagerCells(ctx, scope), ...(init ? assignments(ctx, left).map(b.run) : [])];
    if (!isMoved && !boundIn(id).some((leaf) => storageAt(ctx, leaf)!.cell))
      return { before, left: target(ctx, id, "init") as t.LVal, round: [] };
    const item = ctx.temp();
    return { before, left: item, round: [...eagerCells(ctx, scope), ...initialise(ctx, id, { ...item }).map(b.run)] };
  }
  const declares = left.type === "VariableDeclaration";
  if (!isMoved && declares) return { before: [], left: keptDeclaration(ctx, left), round: [] };
  if (!isMoved) return { before: [], left: target(ctx, left, "write") as t.LVal, round: [] };
  const item = ctx.temp();
  const [pattern, value] = destructured(ctx, id, target(ctx, id, declares ? "init" : "write"), { ...item }, declares);
  const bind = declares ? b.declare(left.kind as "let", pattern, value) : b.set(pattern, value);
  return { before: [], left: item, round: [bind] };
}

/** Whether `node` may leave a loop around it for another place than the loop's end or a `catch`. */
const jumpsOut = (node: t.Node): boolean =>
  node.type === "BreakStatement" || node.type === "ContinueStatement"
    ? !!node.label
    : node.type === "ReturnStatement" || node.type === "YieldExpression";

/** A `for…of` that stays one, although its iterator may suspend. The runtime's support/feed.ts shows the result. */
function fed(ctx: Context, node: t.ForOfStatement, loop: t.ForOfStatement, relabel: Relabel): t.Statement[] {
  const { helpers } = ctx;
  const source = ctx.local("source$");
  const error = ctx.unit.names.shared("error$");
  const failed = b.run(helpers.call("failed", b.id(source), b.id(error)));
  const attempt = b.tryCatch([relabel({ ...loop, right: b.id(source) })], error, [failed]);
  let test: Expr = helperSite(helpers, node.right, "again", b.id(source));
  if (contains(node, jumpsOut)) {
    const more = ctx.local("more$");
    attempt.finalizer = b.block([b.set(b.id(more), test)]);
    test = b.id(more);
  }
  const first = b.set(b.id(source), b.at(node.right, helpers.call("feed", loop.right)));
  return [first, { type: "DoWhileStatement", body: attempt, test }];
}

export function forEach(ctx: Context, node: Each, relabel: Relabel): t.Statement[] {
  const right = expression(ctx, node.right);
  const { before, left, round } = headOf(ctx, node);
  let made = body(ctx, node.body);
  if (round.length > 0) made = b.block([...round, made]);
  // The engine closes the iterator before any `finally` around the loop.
  const resume = node.type === "ForOfStatement" ? resumeRun(ctx, node.body) : [];
  const loop = { ...node, left, right, body: resume.length > 0 ? b.tryFinally([made], resume) : made };
  if (node.type !== "ForOfStatement" || !drives(ctx, node)) return [...before, relabel(loop)];
  // A CPS twin cannot go back into a loop of the engine's, so one with a site in it is written out with cursors.
  const isWrittenOut = ctx.form === "frames" && [left, made].some((part) => contains(part, isSite));
  if (isWrittenOut) return [...before, relabel({ ...loop, drives: true } as DrivingLoop)];
  return [...before, ...fed(ctx, node, loop as t.ForOfStatement, relabel)];
}
