// A function's forms, and how they are joined into one value.
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import { resumptionOf } from "../analyse/resumption";
import { calleeOf, escapes, hasRun, holdsTwin, isAsync } from "../analyse/select";
import { isSendable } from "../analyse/sendable";
import * as b from "../ast/build";
import { clone, type FunctionLiteral, memberName, realParams } from "../ast/walk";
import { BORROWS } from "../helpers";
import type { Form } from "../ir/model";
import { stable } from "../ir/sites";
import { asyncBody } from "./async";
import { Context, type Lexical } from "./context";
import { framesForm } from "./frames";
import { generatorBody } from "./generators";
import { asWritten, guardDefaults, unlessAway, whenAway } from "./sent";
import { target } from "./variables";
import { bodyOf, rewrite } from "./visit";

type Expr = t.Expression;

/** Whether `fn` gets a twin here. That of an async function or a generator is inside it, and a stamp stands for it. */
export const needsTwin = (ctx: Context, fn: FunctionInfo): boolean =>
  isAsync(fn) ? fn.isStoppable : ctx.inTwin ? fn.twinned : fn.twinnedInDirect;

export const directivesOf = ({ body }: t.Function): t.Directive[] =>
  body.type === "BlockStatement" ? body.directives.filter(({ value }) => value.value === "use strict").map(clone) : [];

/** Whether the direct form would be a mere copy, as it is for most functions of a library. */
const staysAsItIs = (outer: Context, fn: FunctionInfo): boolean =>
  fn.isFlat &&
  !outer.inTwin &&
  !outer.unit.hasForms &&
  !holdsTwin(fn) &&
  !fn.calls.some((call) => call.node.type === "TaggedTemplateExpression" || memberName(calleeOf(call)) === "bind");

/** The function as it was written. The caller sees to a method's key and decorators. */
export function directForm<F extends t.Function>(outer: Context, node: F): F {
  const fn = outer.analysis.functions.get(node)!;
  if (staysAsItIs(outer, fn)) return { ...node };
  const ctx = new Context(outer, fn, "direct");
  ctx.holdsLocals = false;
  const { mentions } = ctx.helpers;
  const params = node.params.map((param) => target(ctx, param, "init")) as b.Parameter[];
  if (ctx.helpers.mentions > mentions) guardDefaults(ctx, fn, params);
  ctx.holdsLocals = ctx.holdsSites = true;
  const id = "id" in node && node.id ? { id: { ...node.id } } : undefined;
  const original = node.body.type === "BlockStatement" ? node.body : undefined;
  const directives = original?.directives.map(clone) ?? [];
  let wrapped: t.Statement[] | undefined;
  if (node.async) wrapped = asyncBody(ctx, node, params, directives);
  else if (hasRun(fn)) wrapped = generatorBody(ctx, params, directives);
  const made = wrapped ?? bodyOf(ctx, node);
  const isForm = ctx.hasSites && !wrapped;
  const away = ctx.helpers.mentions > mentions && isSendable(fn, ctx.analysis) ? [whenAway(ctx, fn)] : [];
  if (!original && !wrapped && !isForm && ctx.locals.size + away.length === 0)
    return { ...node, params, body: (made[0] as t.ReturnStatement).argument };
  const statements = [...away, ...(isForm ? [] : ctx.declareLocals()), ...made];
  const body = { ...(original ?? b.block([])), directives, body: statements };
  if (isForm) ctx.addForm(undefined, params, body);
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
  const body = ctx.unit.visitors.statements(ctx, ctx.fn.scope, node.body);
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

function generatorForm(ctx: Context, node: t.Function): Form {
  // Where a function must be a generator although a default may suspend, that default is direct code.
  const head = new Context(ctx.parent, ctx.fn, "direct");
  Object.assign(head, { inTwin: true, holdsLocals: false, lexical: ctx.lexical });
  const params = realParams(node).map((param) => target(head, param, "init") as b.Parameter);
  return ctx.addForm(ctx.unit.twinName(ctx.fn), params, b.block(bodyOf(ctx, node)));
}

/** `home` is the object that a method stands in, for `super`. */
function bareTwin(outer: Context, fn: FunctionInfo, lexical: Lexical, home?: () => Expr): [t.FunctionExpression, Form] {
  const { unit } = outer;
  const ctx = new Context(outer, fn, unit.backendOf(fn) === "cps" ? "frames" : "generator");
  ctx.lexical = lexical;
  if (home) lexical.super = () => ctx.helpers.call("superOf", home(), lexical.this?.() ?? b.self());
  const node = fn.node as t.Function;
  const mayBeClause = unit.optimise && unit.hasForms && fn.name === "control" && node.type !== "FunctionDeclaration";
  const resumption = mayBeClause && !fn.binding ? resumptionOf(fn, ctx.analysis) : undefined;
  const borrows = resumption !== undefined && resumption.use !== "escapes";
  if (borrows) ctx.resume = resumption.binding;
  const form = ctx.form === "frames" ? framesForm(ctx, node) : generatorForm(ctx, node);
  if (borrows) form.clause = { resumption, use: { type: "NumericLiteral", value: BORROWS } };
  form.block.directives = directivesOf(node);
  const twin = { ...b.func(form.name, form.params, []), body: form.block, generator: form.kind === "generator" };
  return [b.at(node, twin), form];
}

export function twinForm(ctx: Context, fn: FunctionInfo, home?: () => Expr): Expr {
  if (isAsync(fn)) return ctx.helpers.get("ASYNC");
  if (holdsTwin(fn)) return ctx.helpers.get("generates");
  const { lexical, wrap } = fn.thisOwner === fn ? { lexical: {}, wrap: (same: Expr) => same } : borrowLexical(ctx, fn);
  const [bare, { kind, clause }] = bareTwin(ctx, fn, lexical, home);
  // An `eval` in an arrow may ask for `this` at any time.
  const mayAsk = fn.keepsScopes && fn.thisOwner !== fn && (fn.thisOwner.node as t.ClassMethod).kind !== "constructor";
  const wrapped = wrap(mayAsk ? b.call(b.member(bare, "bind"), ctx.lexical.this?.() ?? b.self()) : bare);
  const twin = kind === "frames" ? wrapped : b.pure(ctx.helpers.call("stepped", wrapped));
  return clause ? b.pure(ctx.helpers.call("clause", twin, clause.use)) : twin;
}

export const twinDeclaration = (ctx: Context, fn: FunctionInfo): t.Statement => b.declaration(bareTwin(ctx, fn, {})[0]);

/** A function of the same kind, name and length as `node`, which runs the twin. */
function stubOf(ctx: Context, node: t.Function, name: string | undefined): Expr {
  const all = realParams(node);
  const optional = all.findIndex(({ type }) => type === "AssignmentPattern" || type === "RestElement");
  const length = optional < 0 ? all.length : optional;
  const isArrow = node.type === "ArrowFunctionExpression";
  const fn = ctx.analysis.functions.get(node)!;
  if (isArrow && name === undefined && length <= 2 && !isSendable(fn, ctx.analysis)) return b.num(length);

  const local = (hint: string): t.Identifier => b.id(ctx.unit.names.shared(hint));
  const params = (): t.Identifier[] => Array.from({ length }, (_, index) => local(`p$${index + 1}`));
  const twin = local("twin$");
  if (isArrow) {
    const rest = local("rest$").name;
    const args = (): b.Argument[] => [...params(), b.spread(b.id(rest))];
    const entered = ctx.helpers.call("enter", { ...twin }, b.undef(), b.array(args()));
    const run = unlessAway(ctx, fn, entered, () => b.callWith(asWritten(node), args()));
    return b.arrow([twin], b.withName(b.arrow([...params(), b.rest(rest)], run), name));
  }
  const id = node.type === "FunctionExpression" || node.type === "FunctionDeclaration" ? node.id?.name : undefined;
  const entered = ctx.helpers.call("enter", { ...twin }, b.self(), b.id("arguments"));
  const away = (): Expr => b.call(b.member(asWritten(node), "apply"), b.self(), b.id("arguments"));
  const stub = b.func(id, params(), [b.ret(unlessAway(ctx, fn, entered, away))]);
  stub.body.directives = directivesOf(node);
  if (node.type !== "ObjectMethod") return b.arrow([twin], b.withName(stub, name));
  const { key, computed } = b.property(name!, stub);
  const method = { ...stub, type: "ObjectMethod", kind: "method", key, computed } as t.ObjectMethod;
  return b.arrow([twin], b.member(b.object([method]), name!));
}

function attachedTo(ctx: Context, direct: Expr, fn: FunctionInfo): Expr {
  const twin = twinForm(ctx, fn);
  // A bundler takes `{ name() {} }.name` for a side effect, and would keep a function that nobody imports.
  const holder = !ctx.parent && direct.type === "MemberExpression" ? direct.object : undefined;
  return holder?.type === "ObjectExpression"
    ? ctx.helpers.call("named", holder, twin)
    : ctx.helpers.call(holdsTwin(fn) && !isAsync(fn) ? "twin" : "fresh", direct, twin);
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
  if (!needsTwin(ctx, fn)) return direct();
  if (holdsTwin(fn)) {
    const stamped = b.at(node, attachedTo(ctx, b.withName(direct(), name), fn));
    return ctx.parent ? stamped : b.pure(stamped);
  }
  if (calledOnlyHere) return direct();

  const isConstructor = fn.thisOwner === fn && fn.uses.has("new.target");
  const joined =
    ctx.inTwin && !isConstructor
      ? ctx.helpers.call("only", twinForm(ctx, fn), stubOf(ctx, node, name))
      : attachedTo(ctx, b.withName(direct(), name), fn);
  if (!ctx.parent) b.pure(joined);
  // The twin is outside the scope of a function expression's own name.
  if (!own?.references.length) return b.at(node, joined);
  return b.at(node, b.call(b.arrow([b.id(own.name)], b.assign(b.id(own.name), joined))));
}
