// Loops that declare variables.
import type * as t from "@babel/types";
import type { Scope } from "../analyse/model";
import * as b from "../ast/build";
import { boundIn } from "../ast/walk";
import type { Context, Relabel } from "./context";
import { assignments, eagerCells, initialise, isFlattened, keptDeclaration, newCell, storageAt, target } from "./variables";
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

export function forEach(ctx: Context, node: t.ForInStatement | t.ForOfStatement, relabel: Relabel): t.Statement[] {
  const scope = ctx.analysis.scopes.get(node)!;
  const { left } = node;
  const right = expression(ctx, node.right);
  if (left.type !== "VariableDeclaration") {
    return [relabel({ ...node, left: target(ctx, left, "write") as t.LVal, right, body: body(ctx, node.body) })];
  }
  const { id, init } = left.declarations[0];
  if (!isFlattened(ctx, left)) {
    return [relabel({ ...node, left: keptDeclaration(ctx, left), right, body: body(ctx, node.body) })];
  }
  const before = [...eagerCells(ctx, scope), ...(init ? assignments(ctx, left).map(b.run) : [])];
  if (!boundIn(id).some((leaf) => storageAt(ctx, leaf)!.cell)) {
    return [
      ...before,
      relabel({ ...node, left: target(ctx, id, "init") as t.LVal, right, body: body(ctx, node.body) }),
    ];
  }
  const item = ctx.temp();
  const round = [...eagerCells(ctx, scope), ...initialise(ctx, id, { ...item }).map(b.run), body(ctx, node.body)];
  return [...before, relabel({ ...node, left: item, right, body: b.block(round) })];
}
