// Variables, and the statements that declare them. In a CPS twin a declaration becomes an assignment to wherever the
// storage plan put the variable; elsewhere it stays.
import type * as t from "@babel/types";
import { isLeafGlobal } from "../analyse/forms";
import type { Scope } from "../analyse/model";
import type { Storage } from "../analyse/storage";
import * as b from "../ast/build";
import { isBare } from "../ast/copy";
import { boundIn, clone, contains, isWrapper, mapChildren } from "../ast/walk";
import type { Stable } from "../normalise/site";
import { resumeTask } from "./async";
import { block, constantFunction, eagerCells } from "./blocks";
import { classValue } from "./classes";
import type { Context } from "./context";
import { pseudoFunction } from "./functions";
import { body, children, expression, namedBy, type Relabel, rewrite } from "./rewrite";

type Expr = t.Expression;

export const newCell = (value: Expr): Expr => b.object([b.property("v", value)]);

/** A copy of a use of a variable. Only a declaration has types and decorators to keep. */
function mention(node: t.Identifier, use: Use, isStable: boolean, settles: boolean): Stable {
  if (use === "init" || !isBare(node)) return { ...node, stable: isStable, settles };
  return { type: "Identifier", loc: node.loc, name: node.name, stable: isStable, own: false, settles };
}

type Use = "read" | "write" | "init";

export function variable(ctx: Context, node: t.Identifier, use: Use): Expr {
  if (!ctx.inTwin && ctx.unit.accumulators.size === 0) return mention(node, use, false, false);
  const binding = ctx.analysis.bindings.get(node);
  const box = use !== "init" && ctx.boxOf(binding);
  if (box) return b.at(node, b.member({ ...node, stable: true } as Stable, box));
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
  if (!storage) return mention(node, use, fixed || (kind === "global" && isLeafGlobal(node, ctx.analysis)), settles);

  const name = (!isOwn && storage.roundName) || storage.name;
  const place: Stable = {
    type: "Identifier",
    loc: node.loc,
    name,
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
    made = { ...node, key, value, shorthand: node.shorthand && !ctx.inTwin && ctx.unit.accumulators.size === 0 };
  } else made = mapChildren(node, part);
  return ctx.form !== "direct" && "typeAnnotation" in made
    ? ({ ...made, typeAnnotation: null, optional: null } as t.Node)
    : made;
}

const storageAt = (ctx: Context, node: t.Node): Storage | undefined => ctx.storageOf(ctx.analysis.bindings.get(node));

/** `var {} = value` binds nothing, and so counts too. */
const isFlattened = (ctx: Context, node: t.VariableDeclaration): boolean =>
  ctx.form === "cps" && node.declarations.every(({ id }) => boundIn(id).every((leaf) => storageAt(ctx, leaf)));

/** The assignments that give the variables of `pattern` their first value. */
export function initialise(ctx: Context, pattern: t.Node, value: Expr): Expr[] {
  const lazyCells = boundIn(pattern).flatMap((leaf) => {
    const storage = storageAt(ctx, leaf)!;
    return storage.cell && !storage.eager ? [storage.name] : [];
  });
  if (pattern.type === "Identifier" && lazyCells.length > 0)
    return [b.at(pattern, b.assign(b.id(lazyCells[0]), newCell(value)))];
  const cells = lazyCells.map((name) => b.assign(b.id(name), newCell(b.undef())));
  return [...cells, b.at(pattern, b.assign(target(ctx, pattern, "init"), value))];
}

function assignments(ctx: Context, node: t.VariableDeclaration): Expr[] {
  return node.declarations.flatMap(({ id, init }) =>
    init || node.kind !== "var" ? initialise(ctx, id, init ? namedBy(ctx, id, init) : b.undef()) : [],
  );
}

export function keptDeclaration(ctx: Context, node: t.VariableDeclaration): t.VariableDeclaration {
  const boxed = (id: t.Node, value: Expr): Expr => {
    const box = ctx.boxOf(ctx.analysis.bindings.get(id));
    return box ? b.object([b.property(box, value)]) : value;
  };
  const declarations = node.declarations.map((declarator) => ({
    ...declarator,
    id: target(ctx, declarator.id, "init") as t.Identifier,
    init: declarator.init && boxed(declarator.id, namedBy(ctx, declarator.id, declarator.init)),
    definite: ctx.form === "direct" && declarator.definite,
  }));
  return { ...node, declarations };
}

export function declaration(
  ctx: Context,
  node: t.VariableDeclaration | t.ClassDeclaration | t.TSEnumDeclaration,
): t.Statement[] {
  if (node.type === "VariableDeclaration") {
    const { declarations } = node;
    if (isFlattened(ctx, node)) return assignments(ctx, node).map((assignment) => b.at(node, b.run(assignment)));
    if (ctx.siblings.size === 0) return [keptDeclaration(ctx, node)];
    const split = declarations.map((declarator) => ({ ...node, declarations: [declarator] }));
    if (!declarations.some(({ id }) => ctx.siblings.has(ctx.analysis.bindings.get(id)!)))
      return [keptDeclaration(ctx, node)];
    return split.flatMap((one) => constantFunction(ctx, one) ?? [keptDeclaration(ctx, one)]);
  }
  const made = node.type === "ClassDeclaration" ? classValue(ctx, node) : pseudoFunction(ctx, node);
  if (!node.id || !storageAt(ctx, node.id)) return [made];
  const value: Expr =
    made.type === "ClassDeclaration"
      ? b.withName({ ...made, type: "ClassExpression" }, node.id.name)
      : b.call(b.arrow([], [made, b.ret(b.id(node.id.name))]));
  return initialise(ctx, node.id, value).map((assignment) => b.at(node, b.run(assignment)));
}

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

/** An abort is an exception underneath, so each `catch` first lets it pass. */
function catchClause(ctx: Context, node: t.CatchClause): t.CatchClause {
  const { param } = node;
  const scope = ctx.analysis.scopes.get(node)!;
  const flattened = ctx.form === "cps" && scope.suspends;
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

function jsxName(ctx: Context, node: t.JSXOpeningElement["name"]): t.JSXOpeningElement["name"] {
  if (node.type === "JSXMemberExpression")
    return { ...clone(node), object: jsxName(ctx, node.object) as t.JSXIdentifier };
  if (node.type !== "JSXIdentifier") return clone(node);
  const alias = node.name === "this" ? ctx.lexical.this?.() : undefined;
  if (alias?.type === "Identifier") return { ...node, name: alias.name };
  const binding = ctx.analysis.bindings.get(node);
  const storage = ctx.storageOf(binding);
  if (!storage) return { ...node };
  const place = { ...node, name: (ctx.fn !== binding!.scope.fn && storage.roundName) || storage.name };
  return storage.cell
    ? { type: "JSXMemberExpression", object: place, property: { type: "JSXIdentifier", name: "v" } }
    : place;
}

export function jsxElement(ctx: Context, node: t.JSXElement): t.JSXElement {
  const made = children(ctx, node);
  made.openingElement.name = jsxName(ctx, node.openingElement.name);
  if (made.closingElement) made.closingElement.name = clone(made.openingElement.name);
  return made;
}
