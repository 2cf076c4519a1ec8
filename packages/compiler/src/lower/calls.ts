// Calls. In direct code nearly all stay as they are. In a twin each that may suspend becomes a site, with its
// receiver and the short cuts of an optional chain spelled out.
import type * as t from "@babel/types";
import { type Request, requestOf } from "../analyse/forms";
import type { Call, CallNode } from "../analyse/model";
import { calleeOf } from "../analyse/select";
import * as b from "../ast/build";
import { clone, contains, memberName, unwrap } from "../ast/walk";
import type { Helper } from "../helpers";
import { site, type Stable } from "../normalise/site";
import { optimiseCall } from "../optimise";
import { privateTwinMaker } from "./classes";
import type { Context } from "./context";
import { children, expression, maySuspend } from "./rewrite";

type Expr = t.Expression;
type Access = t.MemberExpression | t.OptionalMemberExpression;

export const argumentsOf = (ctx: Context, node: t.CallExpression | t.OptionalCallExpression): b.Argument[] =>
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

/** Reads the method `node` from `object`, and gives the receiver to call it on. */
function methodOf(ctx: Context, node: Access, object: Expr): [Expr, Expr] {
  let receiver = object;
  if (node.object.type === "Super") receiver = ctx.lexical.this?.() ?? b.self();
  else if (!isRepeatable(object, node.computed ? node.property : undefined))
    object = b.assign({ ...(receiver = ctx.temp()) }, object);
  const name = node.computed ? undefined : (node.property as t.Identifier).name;
  if ((name === "throw" || name === "discard") && node.object.type !== "Super") {
    return [b.at(node, ctx.helpers.call("resumeMethod", object, b.str(name))), clone(receiver)];
  }
  return [privateRead(ctx, node, read(ctx, node, object), receiver), clone(receiver)];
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

const siteOf = (place: t.Node, [fn, receiver]: [Expr, Expr?], args: b.Argument[]): Expr =>
  receiver ? site(place, "method", [fn, receiver, ...args]) : site(place, "value", [fn, ...args]);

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

function twinPerform(ctx: Context, node: t.Node, { call, maker }: Request): Expr {
  const parts = methodOf(ctx, maker, expression(ctx, maker.object));
  return site(node, "perform", [helper(ctx, "send"), ...parts, ...argumentsOf(ctx, call)]);
}

const helper = (ctx: Context, name: Helper): Stable => ({ ...ctx.helpers.get(name), stable: true });

/** The strings of a tagged template, then its values. */
function templateArguments(ctx: Context, { quasi }: t.TaggedTemplateExpression): Expr[] {
  const blank = { ...clone({ ...quasi, expressions: [] }), expressions: quasi.expressions.map(() => b.num(0)) };
  const strings: Expr = { type: "TaggedTemplateExpression", tag: ctx.helpers.get("strings"), quasi: blank };
  return [strings, ...quasi.expressions.map((value) => expression(ctx, value))];
}

/** A scanner calls `charCodeAt` for each character, and the general call would cost ten times the method. */
const readsCharacter = (ctx: Context, node: CallNode, callee: t.Node): boolean =>
  memberName(callee) === "charCodeAt" &&
  (callee as t.MemberExpression).object.type !== "Super" &&
  node.type === "CallExpression" &&
  node.arguments.length === 1 &&
  !contains(node.arguments[0], (inner) => inner.type === "SpreadElement" || ctx.analysis.calls.has(inner));

/** `f.call(self, ...)`, which is how many compilers write each call of an import. */
const isCallOf = (node: CallNode, callee: t.Node): boolean =>
  memberName(callee) === "call" &&
  !/^(Super|Optional)/.test(unwrap((callee as t.MemberExpression).object).type) &&
  node.type === "CallExpression" &&
  node.arguments.length > 0 &&
  node.arguments[0].type !== "SpreadElement";

export function twinCall(ctx: Context, info: Call): Expr {
  const { node, form, target } = info;
  const callee = calleeOf(info);
  const args = (): b.Argument[] =>
    node.type === "TaggedTemplateExpression" ? templateArguments(ctx, node) : argumentsOf(ctx, node);
  const request = form === "perform" && requestOf(node);
  if (request) return twinPerform(ctx, node, request);
  if (form)
    return site(node, form === "perform" ? "perform" : "twin", [helper(ctx, `${form}Twin` as Helper), ...args()]);

  const binding = target && ctx.analysis.bindings.get(callee);
  const sibling = binding && ctx.ownerOf(binding)?.siblings.get(binding);
  if (sibling)
    return site(node, target.recursive ? "recursive" : "twin", [
      { ...b.id(sibling), stable: true } as Stable,
      ...args(),
    ]);

  const object = (): Expr => expression(ctx, (callee as t.MemberExpression).object);
  if (readsCharacter(ctx, node, callee)) {
    return site(placeOf(node, callee), "twin", [helper(ctx, "charCodeAt"), object(), ...args()]);
  }

  if (isCallOf(node, callee)) {
    const fn = b.at(callee, ctx.helpers.call("called", object()));
    return site(placeOf(node, callee), "method", [fn, ...args()]);
  }

  const links = new Chain(ctx);
  const [fn, receiver] = links.callee(callee);
  return siteOf(placeOf(node, callee), [links.close(fn, b.undef()), receiver], args());
}

/** `perform(E.op(x))` makes no request: `find(E, E.op).run(x)`. */
export function directPerform(ctx: Context, node: t.Node, { call, maker, target, operation }: Request): Expr {
  const object = expression(ctx, maker.object);
  const isVariable = ctx.analysis.bindings.get(target)?.kind !== "global" && object.type === "Identifier";
  const evidence = isVariable
    ? ctx.helpers.call("find", object, b.at(maker, b.member({ ...object }, operation)))
    : ctx.helpers.call("findIn", object, b.str(operation));
  const run = b.member(b.at(node, evidence), "run");
  b.at(node, run.property);
  return b.at(node, b.callWith(b.at(node, run), argumentsOf(ctx, call)));
}

export const isBind = (info: Call): boolean => memberName(calleeOf(info)) === "bind";

/** A call that stays a call. Its callee may have become a member, which must not be a receiver, or the reverse. */
function keptCall(ctx: Context, info: Call): t.Node {
  const callee = calleeOf(info);
  const made = children(ctx, info.node);
  const key = made.type === "TaggedTemplateExpression" ? "tag" : "callee";
  const fields = made as unknown as Record<typeof key, Expr>;
  const now = unwrap(fields[key]) as Expr;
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
  if (made.type === "CallExpression" && isBind(info) && callee.object.type !== "Super" && ctx.form === "direct") {
    made.callee = b.at(callee, ctx.helpers.call("binding", (now as t.MemberExpression).object));
  }
  return made;
}

export function call(ctx: Context, node: CallNode): t.Node {
  const info = ctx.analysis.calls.get(node)!;
  const optimised = ctx.unit.optimise ? optimiseCall(ctx, info) : undefined;
  if (optimised) return optimised;
  if (ctx.form !== "direct" && info.suspends) return twinCall(ctx, info);
  // After an `await` or a `yield` among the arguments, other handlers may be in force than at the look-up.
  const request = info.form === "perform" && !ctx.fn.awaits && requestOf(node);
  return request ? directPerform(ctx, node, request) : keptCall(ctx, info);
}
