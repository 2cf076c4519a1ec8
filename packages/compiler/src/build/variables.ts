// Variables. In a CPS twin a declaration becomes an assignment to wherever the storage plan put the variable; elsewhere
// it stays.
import type * as t from "@babel/types";
import { isLeafGlobal } from "../analyse/forms";
import type { Scope } from "../analyse/model";
import type { Storage } from "../analyse/storage";
import * as b from "../ast/build";
import { isBare } from "../ast/copy";
import { boundIn, clone, isWrapper, mapChildren } from "../ast/walk";
import type { Stable } from "../ir/model";
import type { Context } from "./context";
import { destructured } from "./iteration";
import { children, expression, namedBy, rewrite } from "./visit";

type Expr = t.Expression;

export const newCell = (value: Expr): Expr => b.object([b.property("v", value)]);

/** A copy of a use of a variable. Only a declaration has types and decorators to keep. */
function mention(node: t.Identifier, use: Use, binding: number, isStable: boolean, settles: boolean): Stable {
  if (use === "init" || !isBare(node)) return { ...node, binding, stable: isStable, settles };
  return { type: "Identifier", loc: node.loc, name: node.name, binding, stable: isStable, own: false, settles };
}

type Use = "read" | "write" | "init";

export function variable(ctx: Context, node: t.Identifier, use: Use): Expr {
  if (!ctx.inTwin && !ctx.unit.hasForms) return mention(node, use, 0, false, false);
  const binding = ctx.analysis.bindings.get(node);
  const box = use !== "init" && ctx.boxOf(binding);
  if (box) return b.at(node, b.member(mention(node, use, binding!.id, true, false), box));
  if (!binding) return (ctx.analysis.argumentsUses.has(node) && ctx.lexical.arguments?.()) || { ...node };
  const storage = ctx.storageOf(binding);
  const { kind, written } = binding;
  const isOwn = ctx.fn === binding.scope.fn;
  const fixed = !written && kind !== "global" && kind !== "import" && (kind !== "var" || isOwn);
  // A function's own name is a plain parameter around its twin, but cannot be assigned.
  if (kind === "self" && use === "write" && binding.value) {
    return b.member(ctx.helpers.call("writable", newCell({ ...node }), b.str(node.name), b.bool(ctx.fn.strict)), "v");
  }
  const settles = !written && kind === "var";
  if (!storage)
    return mention(node, use, binding.id, fixed || (kind === "global" && isLeafGlobal(node, ctx.analysis)), settles);

  const name = (!isOwn && storage.roundName) || storage.name;
  const place: Stable = {
    type: "Identifier",
    loc: node.loc,
    name,
    binding: binding.id,
    stable: fixed || storage.cell,
    own: isOwn && !storage.cell,
    settles: false,
  };
  const early = use !== "init" && storage.early.has(node);
  if (use === "write" && (early || kind === "const")) {
    const cell = storage.cell ? place : newCell(place);
    return b.member(b.at(node, ctx.helpers.call("writable", cell, b.str(node.name), b.bool(kind === "const"))), "v");
  }
  if (!storage.cell) return place;
  return b.at(node, b.member(early ? b.at(node, ctx.helpers.call("ready", place, b.str(node.name))) : place, "v"));
}

/** The left side of an assignment or a declaration. */
export function target(ctx: Context, node: t.Node, use: "write" | "init"): t.Node {
  if (isWrapper(node) && ctx.inTwin) return target(ctx, node.expression, use);
  const part = (child: t.Node): t.Node => (child.type === "Decorator" ? rewrite(ctx, child) : target(ctx, child, use));
  let made: t.Node;
  if (node.type === "MemberExpression") return children(ctx, node);
  else if (node.type === "Identifier") made = variable(ctx, node, use);
  else if (node.type === "AssignmentPattern") {
    made = { ...node, left: part(node.left) as t.Identifier, right: namedBy(ctx, node.left, node.right) };
  } else if (node.type === "ObjectProperty") {
    const key = node.computed ? expression(ctx, node.key) : clone(node.key);
    const value = part(node.value) as Expr;
    made = { ...node, key, value, shorthand: node.shorthand && !ctx.inTwin && ctx.unit.boxes.size === 0 };
  } else made = mapChildren(node, part);
  return ctx.form !== "direct" && "typeAnnotation" in made
    ? ({ ...made, typeAnnotation: null, optional: null } as t.Node)
    : made;
}

export const storageAt = (ctx: Context, node: t.Node): Storage | undefined =>
  ctx.storageOf(ctx.analysis.bindings.get(node));

/** `var {} = value` binds nothing, and so counts too. */
export const isFlattened = (ctx: Context, node: t.VariableDeclaration): boolean =>
  ctx.form === "frames" && node.declarations.every(({ id }) => boundIn(id).every((leaf) => storageAt(ctx, leaf)));

/** The assignments that give the variables of `pattern` their first value. */
export function initialise(ctx: Context, pattern: t.Node, value: Expr): Expr[] {
  const lazyCells = boundIn(pattern).flatMap((leaf) => {
    const storage = storageAt(ctx, leaf)!;
    return storage.cell && !storage.eager ? [storage.name] : [];
  });
  if (pattern.type === "Identifier" && lazyCells.length > 0)
    return [b.at(pattern, b.assign(b.id(lazyCells[0]), newCell(value)))];
  const cells = lazyCells.map((name) => b.assign(b.id(name), newCell(b.undef())));
  return [...cells, b.at(pattern, b.assign(...destructured(ctx, pattern, target(ctx, pattern, "init"), value, true)))];
}

export function assignments(ctx: Context, node: t.VariableDeclaration): Expr[] {
  return node.declarations.flatMap(({ id, init }) =>
    init || node.kind !== "var" ? initialise(ctx, id, init ? namedBy(ctx, id, init) : b.undef()) : [],
  );
}

export function keptDeclaration(ctx: Context, node: t.VariableDeclaration): t.VariableDeclaration {
  const boxed = (id: t.Node, value: Expr): Expr => {
    const box = ctx.boxOf(ctx.analysis.bindings.get(id));
    return box ? b.object([b.property(box, value)]) : value;
  };
  const declarations = node.declarations.map((declarator) => {
    const made = target(ctx, declarator.id, "init");
    const value = declarator.init && boxed(declarator.id, namedBy(ctx, declarator.id, declarator.init));
    const [id, init] = value ? destructured(ctx, declarator.id, made, value, true) : [made, value];
    return { ...declarator, id: id as t.Identifier, init, definite: ctx.form === "direct" && declarator.definite };
  });
  return { ...node, declarations };
}

/** The cells that must exist from the start of `scope`. */
export function eagerCells(ctx: Context, scope: Scope): t.Statement[] {
  if (ctx.form !== "frames" || scope.bindings.size === 0) return [];
  return [...scope.bindings.values()].flatMap((binding) => {
    const storage = ctx.storageOf(binding);
    if (!storage?.eager || storage.mapped) return [];
    return b.set(b.id(storage.name), newCell(storage.early.size > 0 ? ctx.helpers.get("UNSET") : b.undef()));
  });
}
