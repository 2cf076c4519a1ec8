// A function's forms, and how they are joined into one value.
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import { escapes, isAsync } from "../analyse/select";
import * as b from "../ast/build";
import { clone, type FunctionLiteral, realParams } from "../ast/walk";
import { stable } from "../normalise/site";
import { asyncBody } from "./async";
import { functionDeclaration, statements } from "./blocks";
import { isBind } from "./calls";
import { classValue } from "./classes";
import { Context, type Lexical } from "./context";
import { cpsTwin } from "./cps/twin";
import { generatorTwin } from "./generator/twin";
import { expression, rewrite } from "./rewrite";
import { target } from "./variables";

type Expr = t.Expression;

/** Whether `fn` gets a twin beside it here. That of an async function is inside it. */
export const needsTwin = (ctx: Context, fn: FunctionInfo): boolean =>
  (ctx.inTwin ? fn.twinned : fn.twinnedInDirect) && !isAsync(fn) && !ctx.directOnly.has(fn);

/** The statements of a function's body. */
export function bodyOf(ctx: Context, { body }: t.Function): t.Statement[] {
  if (body.type !== "BlockStatement") return [b.at(body, b.ret(expression(ctx, body)))];
  return statements(ctx, ctx.analysis.scopes.get(body)!, body.body);
}

export const directivesOf = ({ body }: t.Function): t.Directive[] =>
  body.type === "BlockStatement" ? body.directives.filter(({ value }) => value.value === "use strict").map(clone) : [];

/** Whether the direct form would be a mere copy, as it is for most functions of a library. */
const staysAsItIs = (outer: Context, fn: FunctionInfo): boolean =>
  fn.isFlat && !outer.inTwin && !outer.unit.hasForms && !isAsync(fn) && !fn.calls.some(isBind);

/** The function as it was written. The caller sees to a method's key and decorators. */
export function directForm<F extends t.Function>(outer: Context, node: F, prepare?: (ctx: Context) => void): F {
  const fn = outer.analysis.functions.get(node)!;
  if (staysAsItIs(outer, fn)) return { ...node };
  const ctx = new Context(outer, fn, "direct");
  prepare?.(ctx);
  ctx.holdsLocals = false;
  const params = node.params.map((param) => target(ctx, param, "init"));
  ctx.holdsLocals = true;
  const id = "id" in node && node.id ? { id: { ...node.id } } : undefined;
  const wrapped = node.async ? asyncBody(ctx, node) : undefined;
  if (!wrapped && node.body.type !== "BlockStatement") {
    const body = expression(ctx, node.body);
    if (ctx.locals.size === 0) return { ...node, params, body };
    return { ...node, params, body: b.block([...ctx.declareLocals(), b.at(body, b.ret(body))]), expression: false };
  }
  const made = wrapped ?? bodyOf(ctx, node);
  const original = node.body.type === "BlockStatement" ? node.body : b.block([]);
  const body = { ...original, directives: original.directives.map(clone), body: [...ctx.declareLocals(), ...made] };
  return { ...node, ...id, params, body, ...(node.type === "ArrowFunctionExpression" && { expression: false }) };
}

/** A field's initialiser, a static block, an enum or a namespace: always direct code, with a `this` of its own. */
export function pseudoFunction<N extends t.StaticBlock | t.TSModuleBlock | t.TSEnumDeclaration>(
  outer: Context,
  node: N,
): N {
  const ctx = new Context(outer, outer.analysis.functions.get(node)!, "direct");
  if (node.type === "TSEnumDeclaration") {
    ctx.holdsLocals = false;
    const members = (list: t.TSEnumMember[]): t.TSEnumMember[] =>
      list.map((member) => rewrite(ctx, member) as t.TSEnumMember);
    const inner = node.body
      ? { body: { ...node.body, members: members(node.body.members) } }
      : { members: members(node.members) };
    return { ...node, id: { ...node.id }, ...inner };
  }
  const body = statements(ctx, ctx.fn.scope, node.body);
  return { ...node, body: [...ctx.declareLocals(), ...body] };
}

/**
 * A twin is never an arrow, since it needs a name and a `this` of its own. What an arrow takes from around it is
 * passed in: `(this$ => function () { this$.x })(this)`.
 */
function borrowLexical(ctx: Context, fn: FunctionInfo): { lexical: Lexical; wrap(twin: Expr): Expr } {
  const lexical = { ...ctx.lexical };
  const params: t.Identifier[] = [];
  const args: Expr[] = [];
  const pass = (hint: string, value: Expr): (() => Expr) => {
    const name = ctx.unit.names.shared(hint);
    params.push(b.id(name));
    args.push(value);
    return () => stable(name);
  };
  const lacks = (word: keyof Lexical): boolean => fn.uses.has(word) && !lexical[word];
  if (lacks("this")) {
    // Before `super()` has run, there is no `this` to pass.
    const late = (fn.thisOwner.node as t.ClassMethod).kind === "constructor";
    const read = pass("this$", late ? b.arrow([], b.self()) : b.self());
    lexical.this = late ? () => b.call(read()) : read;
  }
  if (lacks("arguments")) lexical.arguments = pass("arguments$", b.id("arguments"));
  if (lacks("new.target"))
    lexical["new.target"] = pass("target$", { type: "MetaProperty", meta: b.id("new"), property: b.id("target") });
  if (lacks("super")) {
    const property = (): Expr => b.index({ type: "Super" }, b.id("key"));
    const write = b.arrow([b.id("key"), b.id("value")], b.unary("void", b.assign(property(), b.id("value"))));
    lexical.super = pass("super$", ctx.helpers.call("superVia", b.arrow([b.id("key")], property()), write));
  }
  return { lexical, wrap: (twin) => (params.length > 0 ? b.callWith(b.arrow(params, twin), args) : twin) };
}

/** `home` is the object that a method stands in, for `super`. */
function bareTwin(outer: Context, fn: FunctionInfo, lexical: Lexical, home?: () => Expr): t.FunctionExpression {
  const ctx = new Context(outer, fn, outer.unit.backendOf(fn));
  ctx.lexical = lexical;
  if (home) lexical.super = () => ctx.helpers.call("superOf", home(), lexical.this?.() ?? b.self());
  const node = fn.node as t.Function;
  const twin = ctx.form === "cps" ? cpsTwin(ctx, node) : generatorTwin(ctx, node);
  twin.body.directives = directivesOf(node);
  return b.at(node, twin);
}

export function twinForm(ctx: Context, fn: FunctionInfo, home?: () => Expr): Expr {
  const { lexical, wrap } = fn.thisOwner === fn ? { lexical: {}, wrap: (same: Expr) => same } : borrowLexical(ctx, fn);
  const bare = bareTwin(ctx, fn, lexical, home);
  // An `eval` in an arrow may ask for `this` at any time.
  const mayAsk = fn.keepsScopes && fn.thisOwner !== fn && (fn.thisOwner.node as t.ClassMethod).kind !== "constructor";
  const twin = wrap(mayAsk ? b.call(b.member(bare, "bind"), ctx.lexical.this?.() ?? b.self()) : bare);
  return ctx.unit.backendOf(fn) === "cps" ? twin : b.pure(ctx.helpers.call("stepped", twin));
}

export const twinDeclaration = (ctx: Context, fn: FunctionInfo): t.Statement => b.declaration(bareTwin(ctx, fn, {}));

/** A function of the same kind, name and length as `node`, which runs the twin. */
function stubOf(ctx: Context, node: t.Function, name: string | undefined): Expr {
  const all = realParams(node);
  const optional = all.findIndex(({ type }) => type === "AssignmentPattern" || type === "RestElement");
  const length = optional < 0 ? all.length : optional;
  const isArrow = node.type === "ArrowFunctionExpression";
  if (isArrow && name === undefined && length <= 2) return b.num(length);

  const local = (hint: string): t.Identifier => b.id(ctx.unit.names.shared(hint));
  const params = (): t.Identifier[] => Array.from({ length }, (_, index) => local(`p$${index + 1}`));
  const twin = local("twin$");
  if (isArrow) {
    const rest = local("rest$").name;
    const run = ctx.helpers.call("enter", { ...twin }, b.undef(), b.array([...params(), b.spread(b.id(rest))]));
    return b.arrow([twin], b.withName(b.arrow([...params(), b.rest(rest)], run), name));
  }
  const id = node.type === "FunctionExpression" || node.type === "FunctionDeclaration" ? node.id?.name : undefined;
  const stub = b.func(id, params(), [b.ret(ctx.helpers.call("enter", { ...twin }, b.self(), b.id("arguments")))]);
  stub.body.directives = directivesOf(node);
  if (node.type !== "ObjectMethod") return b.arrow([twin], b.withName(stub, name));
  const { key, computed } = b.property(name!, stub);
  const method = { ...stub, type: "ObjectMethod", kind: "method", key, computed } as t.ObjectMethod;
  return b.arrow([twin], b.member(b.object([method]), name!));
}

/** A function as an expression, with its twin attached. `name` is the name that it takes from its place. */
export function functionValue(
  ctx: Context,
  node: FunctionLiteral | t.FunctionDeclaration | t.ObjectMethod,
  name?: string,
): Expr {
  const fn = ctx.analysis.functions.get(node)!;
  const direct = (): Expr => {
    const made = directForm(ctx, node);
    if (made.type === "ObjectMethod") return b.member(b.object([{ ...made, key: clone(made.key) }]), name!);
    // The name goes, so that the function's mentions of itself still mean the variable.
    return made.type === "FunctionDeclaration"
      ? b.withName({ ...made, type: "FunctionExpression", id: null }, name)
      : made;
  };
  const own = node.type === "FunctionExpression" && node.id ? ctx.analysis.bindings.get(node.id) : undefined;
  const calledOnlyHere = fn.immediate && !own && ctx.form === "direct" && !escapes(fn, ctx.analysis);
  if (!needsTwin(ctx, fn) || calledOnlyHere) return direct();

  const isConstructor = fn.thisOwner === fn && fn.uses.has("new.target");
  const joined =
    ctx.inTwin && !isConstructor
      ? ctx.helpers.call("only", twinForm(ctx, fn), stubOf(ctx, node, name))
      : ctx.helpers.call("twin", b.withName(direct(), name), twinForm(ctx, fn));
  if (!ctx.parent) b.pure(joined);
  // The twin is outside the scope of a function expression's own name.
  if (!own?.references.length) return b.at(node, joined);
  return b.at(node, b.call(b.arrow([b.id(own.name)], b.assign(b.id(own.name), joined))));
}

export function exportDefault(ctx: Context, node: t.ExportDefaultDeclaration): t.Statement[] {
  const { declaration } = node;
  if (declaration.type === "ClassDeclaration") return [{ ...node, declaration: classValue(ctx, declaration) }];
  if (declaration.type !== "FunctionDeclaration")
    return [{ ...node, declaration: expression(ctx, declaration, "default") }];
  if (declaration.id) {
    const [direct, ...more] = functionDeclaration(ctx, declaration);
    return [{ ...node, declaration: direct as t.FunctionDeclaration }, ...more];
  }
  const fn = ctx.analysis.functions.get(declaration)!;
  const kept = { ...node, declaration: directForm(ctx, declaration) };
  if (!needsTwin(ctx, fn)) return [kept];
  // It has no name to attach a twin by, so it gets one, and its `name` is put back.
  const name = ctx.unit.names.fresh("default$");
  kept.declaration.id = b.id(name);
  return [kept, b.run(ctx.helpers.call("defaultExport", b.id(name), twinForm(ctx, fn)))];
}
