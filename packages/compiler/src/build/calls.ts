// Calls. In direct code nearly all stay as they are. In a twin each that may suspend becomes a site, with its
// receiver and the short cuts of an optional chain spelled out.
import type * as t from "@babel/types";
import { type Request, requestOf } from "../analyse/forms";
import { isPlainHandle } from "../analyse/handlers";
import type { Call, CallNode, FunctionInfo } from "../analyse/model";
import { calleeOf } from "../analyse/select";
import * as b from "../ast/build";
import { clone, memberName, staticKey, unwrap } from "../ast/walk";
import type { CallOperation, Site, Stable } from "../ir/model";
import { plainly } from "../ir/plainly";
import { site, stable } from "../ir/sites";
import { privateTwinMaker } from "./classes";
import type { Context } from "./context";
import { children, expression, maySuspend, withComments } from "./visit";

type Expr = t.Expression;
type Access = t.MemberExpression | t.OptionalMemberExpression;

/** The callee of `info`. A linked file calls a `handle` that comes without the help for uncompiled code. */
function calleeFor(ctx: Context, info: Call): Expr {
  const callee = calleeOf(info);
  return isLinkedHandle(ctx, info) ? b.at(callee, ctx.helpers.get(info.form as "handle")) : expression(ctx, callee);
}

const isLinkedHandle = ({ helpers }: Context, { form }: Call): boolean =>
  helpers.namesBuiltins && (form === "handle" || form === "handleShallow");

const argumentsOf = (ctx: Context, node: t.CallExpression | t.OptionalCallExpression): b.Argument[] =>
  node.arguments.map((argument) => expression(ctx, argument));

/** Whether a receiver can be read again once its method has been, with `key` evaluated in between. */
function isRepeatable(node: Expr, key: t.Node | undefined): boolean {
  const { stable, own, settles } = node as Stable;
  if (node.type === "ThisExpression" || node.type === "StringLiteral" || stable) return true;
  return (own === true || settles === true) && (!key || /^(Identifier|(String|Numeric)Literal)$/.test(key.type));
}

/** `made` is the rewritten `node`. If it reads a private method, that gets its twin. */
export function privateRead(ctx: Context, node: t.Node, made: t.MemberExpression, object = made.object): Expr {
  const method = ctx.analysis.privateMethods.get(node);
  const maker = method && privateTwinMaker(ctx, method);
  if (!maker || !/^(Identifier|ThisExpression)$/.test(object.type)) return made;
  return ctx.helpers.call("privately", made, { ...made, object: clone(object), property: maker });
}

const PASSES_ON = /^(call|apply|bind)$/;

/** `made`, which is the object of `access`. It may be a built-in that is named and not called, as in `[].map.call`. */
const handedOn = ({ helpers }: Context, access: Access, made: Expr): Expr =>
  helpers.namesBuiltins ? helpers.adopted(memberName(unwrap(access.object)), made) : made;

/** Reads the method `node` from `object`, and gives the receiver to call it on. */
function methodOf(ctx: Context, node: Access, object: Expr, isCalled = true): [Expr, Expr] {
  if (isCalled && PASSES_ON.test(memberName(node) ?? "")) object = handedOn(ctx, node, object);
  let receiver = object;
  if (node.object.type === "Super") receiver = ctx.lexical.this?.() ?? b.self();
  else if (!isRepeatable(object, node.computed ? node.property : undefined))
    object = b.assign({ ...(receiver = ctx.temp()) }, object);
  const name = isCalled ? staticKey(node.property, node.computed) : undefined;
  if ((name === "throw" || name === "discard") && node.object.type !== "Super") {
    return [b.at(node, ctx.helpers.call("resumeMethod", object, b.str(name))), clone(receiver)];
  }
  const method = privateRead(ctx, node, read(ctx, node, object), receiver);
  return [ctx.helpers.adopted(name, method), clone(receiver)];
}

const read = (ctx: Context, node: Access, object: Expr): t.MemberExpression =>
  ({
    type: "MemberExpression",
    loc: node.loc,
    object,
    property: node.computed ? expression(ctx, node.property) : node.property,
    computed: node.computed,
  }) as t.MemberExpression;

/** V8 places a call at the name of its method, which matters in a chain that runs over several lines. */
const placeOf = (node: t.Node, callee: t.Node): t.Node => ("property" in callee ? callee.property : node);

const VALUE: CallOperation = { kind: "call", via: "value" };
const METHOD: CallOperation = { kind: "call", via: "method" };

const siteOf = (place: t.Node, [fn, receiver]: [Expr, Expr?], args: b.Argument[]): Expr =>
  receiver ? site(place, METHOD, [fn, receiver, ...args]) : site(place, VALUE, [fn, ...args]);

const isOptional = (node: t.Node): node is t.OptionalCallExpression | t.OptionalMemberExpression =>
  node.type === "OptionalCallExpression" || node.type === "OptionalMemberExpression";

/** Whether `node` is an optional chain that a twin must spell out. */
export const isChain = (ctx: Context, node: t.Node): boolean =>
  ctx.form !== "direct" && isOptional(node) && maySuspend(ctx, node);

/** Walks an optional chain, and collects the tests that cut it short. */
class Chain {
  readonly #stops: Expr[] = [];

  constructor(readonly ctx: Context) {}

  #unlessNullish(value: Expr): Expr {
    const temp = this.ctx.temp();
    this.#stops.push(b.binary("==", b.assign({ ...temp }, value), b.nil()));
    return temp;
  }

  #object(node: Access): Expr {
    if (node.type === "MemberExpression") return expression(this.ctx, node.object);
    const object = this.value(unwrap(node.object));
    return node.optional ? this.#unlessNullish(object) : object;
  }

  callee(node: t.Node): [Expr, Expr?] {
    const isAccess = node.type === "MemberExpression" || node.type === "OptionalMemberExpression";
    return isAccess ? methodOf(this.ctx, node, this.#object(node)) : [this.value(node)];
  }

  value(node: t.Node): Expr {
    if (!isOptional(node)) return expression(this.ctx, node);
    if (node.type === "OptionalMemberExpression") return read(this.ctx, node, this.#object(node));
    const callee = unwrap(node.callee);
    const parts = this.callee(callee);
    if (node.optional) parts[0] = this.#unlessNullish(parts[0]);
    return siteOf(placeOf(node, callee), parts, argumentsOf(this.ctx, node));
  }

  close(value: Expr, stopped: Expr): Expr {
    if (this.#stops.length === 0) return value;
    return b.conditional(
      this.#stops.reduce((before, stop) => b.logical("||", before, stop)),
      stopped,
      value,
    );
  }
}

export function chain(ctx: Context, node: t.Node, finish: (value: Expr) => Expr, stopped: Expr): Expr {
  const links = new Chain(ctx);
  return b.at(node, links.close(finish(links.value(node)), stopped));
}

/** `f.call(self, ...)`, which is how many compilers write each call of an import. */
const isCallOf = (node: CallNode, callee: t.Node): boolean =>
  memberName(callee) === "call" &&
  !/^(Super|Optional)/.test(unwrap((callee as t.MemberExpression).object).type) &&
  node.type === "CallExpression" &&
  node.arguments.length > 0 &&
  node.arguments[0].type !== "SpreadElement";

function performSite(ctx: Context, { node, inLoop }: Call, { call, target, operation }: Request, parts: Expr[]): Site {
  const binding = ctx.analysis.bindings.get(target);
  const operands = [...parts, ...argumentsOf(ctx, call)];
  return site(node, { kind: "perform", source: node, name: operation, target: binding, inLoop }, operands);
}

/** A call of `target`, a function of this file, as the form called `name`. */
function knownSite(ctx: Context, { node, target }: Call, name: Expr, args: b.Argument[]): Site {
  const written = node.type === "CallExpression" ? node.arguments : [];
  const spread = written.findIndex(({ type }) => type === "SpreadElement");
  const given = written.slice(0, spread < 0 ? undefined : spread).map((arg) => ctx.analysis.bindings.get(unwrap(arg)));
  return site(node, { kind: "call", via: "name", callee: target, given }, [name, ...args]);
}

const templateArguments = (ctx: Context, { quasi }: t.TaggedTemplateExpression): Expr[] => [
  ctx.helpers.strings(quasi),
  ...quasi.expressions.map((value) => expression(ctx, value)),
];

function twinCall(ctx: Context, info: Call): Expr {
  const { node, form, target } = info;
  const callee = calleeOf(info);
  const args = (): b.Argument[] =>
    node.type === "TaggedTemplateExpression" ? templateArguments(ctx, node) : argumentsOf(ctx, node);
  const request = form === "perform" && requestOf(node);
  if (request) {
    const object = expression(ctx, request.maker.object);
    return performSite(ctx, info, request, methodOf(ctx, request.maker, object, false));
  }
  if (form === "handle") return site(node, { kind: "handle", handler: undefined }, [calleeFor(ctx, info), ...args()]);
  if (isLinkedHandle(ctx, info)) return site(node, VALUE, [calleeFor(ctx, info), ...args()]);

  const binding = ctx.analysis.bindings.get(callee);
  if (binding && binding === ctx.resume) return site(node, { kind: "resume" }, [expression(ctx, callee), ...args()]);
  const sibling = target && binding && ctx.ownerOf(binding)?.siblings.get(binding);
  if (sibling) return knownSite(ctx, info, stable(sibling), args());

  if (isCallOf(node, callee)) {
    const object = handedOn(ctx, callee as Access, expression(ctx, (callee as Access).object));
    const fn = b.at(callee, ctx.helpers.call("called", object));
    return site(placeOf(node, callee), METHOD, [fn, ...args()]);
  }

  const links = new Chain(ctx);
  const [fn, receiver] = links.callee(callee);
  return siteOf(placeOf(node, callee), [links.close(fn, b.undef()), receiver], args());
}

/** `perform(E.op(x))` makes no request. */
function directPerform(ctx: Context, info: Call, request: Request): Expr {
  const object = expression(ctx, request.maker.object);
  const isVariable = object.type === "Identifier" && ctx.analysis.bindings.get(request.target)?.kind !== "global";
  const receiver = isVariable ? object : b.id(ctx.local("target$"));
  const maker = read(ctx, request.maker, isVariable ? object : b.assign({ ...receiver }, object));
  const made = performSite(ctx, info, request, [maker, { ...receiver }]);
  if (ctx.holdsSites) return ((ctx.hasSites = true), made);
  const performer = b.at(info.node, ctx.helpers.performer(request.operation, made.arguments.length - 2));
  return b.at(info.node, b.callWith(performer, made.arguments as Expr[]));
}

/** Where a handler is known, a pass may redirect its `handle`, and the calls of this file's functions. */
function directSite(ctx: Context, info: Call): Site | undefined {
  const { node, target } = info;
  const { handlers } = ctx.unit;
  if (!ctx.holdsSites || ctx.inTwin || handlers.size === 0 || node.type !== "CallExpression") return undefined;
  const handler = handlers.get(info);
  const callee = calleeOf(info);
  if (!handler && !(target?.binding && callee.type === "Identifier")) return undefined;
  ctx.hasSites = true;
  const [fn, args] = [calleeFor(ctx, info), argumentsOf(ctx, node)];
  const made = handler ? site(node, { kind: "handle", handler }, [fn, ...args]) : knownSite(ctx, info, fn, args);
  return withComments(ctx, node, made);
}

/** A `handle` that is no site. */
function directHandle(ctx: Context, info: Call): t.Node | undefined {
  const isPlain = ctx.unit.optimise && isPlainHandle(info, ctx.analysis, ctx.helpers.onlyPlain);
  if (!isPlain && !isLinkedHandle(ctx, info)) return undefined;
  const args = argumentsOf(ctx, info.node as t.CallExpression) as Expr[];
  const made = isPlain ? plainly(ctx.unit.module, info, args) : b.at(info.node, b.callWith(calleeFor(ctx, info), args));
  return withComments(ctx, info.node, made);
}

/** Whether the code of `fn` is written out more than once. */
const isRepeated = (fn: FunctionInfo | undefined): boolean => fn !== undefined && (fn.twinned || isRepeated(fn.parent));

/** `Promise.all` and its like subscribe to thenables for whoever awaits them. */
function carrierOf(ctx: Context, callee: t.MemberExpression): "carried" | "allCarried" | undefined {
  const owner = ctx.analysis.bindings.get(callee.object);
  if (
    ctx.fn.isAside ||
    owner?.kind !== "global" ||
    owner.name !== "Promise" ||
    !(ctx.task || ctx.inTwin || ctx.unit.hasForms)
  )
    return undefined;
  const method = memberName(callee) ?? "";
  return method === "resolve" ? "carried" : /^(all|allSettled|any|race)$/.test(method) ? "allCarried" : undefined;
}

/** A call that stays a call. Its callee may have become a member, which must not be a receiver, or the reverse. */
function keptCall(ctx: Context, info: Call): t.Node {
  const callee = calleeOf(info);
  const { node } = info;
  const sharesStrings = node.type === "TaggedTemplateExpression" && isRepeated(ctx.fn);
  const made = sharesStrings
    ? b.at(node, b.callWith(expression(ctx, node.tag), templateArguments(ctx, node)))
    : children(ctx, node);
  const key = made.type === "TaggedTemplateExpression" ? "tag" : "callee";
  const fields = made as unknown as Record<typeof key, Expr>;
  const now = unwrap(fields[key]) as Expr;
  if (!ctx.parent) b.unmark(fields[key]);
  if (callee.type === "Identifier" && now.type === "MemberExpression") fields[key] = b.sequence(b.num(0), now);
  if (callee.type !== "MemberExpression") return made;
  if (now.type === "CallExpression") fields[key] = now.arguments[0] as Expr;
  if (callee.object.type === "Super" && ctx.lexical.super && made.type !== "TaggedTemplateExpression") {
    const receiver = ctx.lexical.this?.() ?? b.self();
    if (made.type === "CallExpression")
      return b.at(made, ctx.helpers.call("invoke", now, receiver, ...(made.arguments as Expr[])));
    return {
      ...made,
      callee: { ...b.member(now, "call"), type: "OptionalMemberExpression", optional: true },
      optional: false,
      arguments: [receiver, ...made.arguments],
    } as t.Node;
  }
  const carrier = made.type === "CallExpression" && carrierOf(ctx, callee);
  if (carrier && made.arguments.length > 0 && made.arguments[0].type !== "SpreadElement")
    made.arguments = [ctx.helpers.call(carrier, made.arguments[0] as Expr), ...made.arguments.slice(1)];
  if (
    made.type === "CallExpression" &&
    memberName(callee) === "bind" &&
    callee.object.type !== "Super" &&
    ctx.form === "direct" &&
    !ctx.fn.isAside
  ) {
    made.callee = b.at(callee, ctx.helpers.call("binding", handedOn(ctx, callee, (now as t.MemberExpression).object)));
  }
  return made;
}

export function call(ctx: Context, node: CallNode): t.Node {
  const info = ctx.analysis.calls.get(node)!;
  if (ctx.form !== "direct") return info.suspends ? twinCall(ctx, info) : keptCall(ctx, info);
  const request = info.form === "perform" && requestOf(node);
  if (request && !request.call.arguments.some(({ type }) => type === "SpreadElement"))
    return directPerform(ctx, info, request);
  return directSite(ctx, info) ?? directHandle(ctx, info) ?? keptCall(ctx, info);
}
