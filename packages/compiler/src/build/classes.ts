// Classes and object literals. The twins of a class's methods stand in a static block, where private names are in
// sight; those of a literal's functions are attached as it is made.
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { clone, decoratorsIn, isAnonymous, isFunctionLiteral, isTypeOnly, staticKey, unwrap } from "../ast/walk";
import { Context } from "./context";
import { directForm, functionValue, needsTwin, pseudoFunction, twinForm } from "./functions";
import { expression, rewrite, withComments } from "./visit";

type Expr = t.Expression;
type Member = t.ClassBody["body"][number];

const keyOf = <K extends t.Node>(ctx: Context, { key, computed }: { key: K; computed?: boolean | null }): K =>
  (computed ? expression(ctx, key) : clone(key)) as K;

const decoratorsOf = (
  ctx: Context,
  { decorators }: { decorators?: t.Decorator[] | null },
): t.Decorator[] | null | undefined => decorators?.map((decorator) => rewrite(ctx, decorator) as t.Decorator);

function classOf(method: FunctionInfo): t.Class {
  return method.scope.parent!.node as t.Class;
}

/** Whether a variable holds the class of `method`: its name, or if it is decorated, one of the function around it. */
function hasClassVariable(method: FunctionInfo): boolean {
  const node = classOf(method);
  return isDecoratedClass(node) ? node.type === "ClassDeclaration" && !method.scope.parent!.inLoop : !!node.id;
}

/** A private method's twin is made on demand, by a private method beside it. Its `super` needs the class. */
export function privateTwinMaker(ctx: Context, fn: FunctionInfo): t.PrivateName | undefined {
  const hasHome = !fn.uses.has("super") || hasClassVariable(fn);
  const isDecorated = ((fn.node as t.ClassPrivateMethod).decorators?.length ?? 0) > 0;
  const hasTwin = (fn.node as t.Function).async ? fn.isStoppable : fn.twinned && hasHome;
  if (!hasTwin || isDecorated) return undefined;
  return { type: "PrivateName", id: b.id(ctx.unit.twinName(fn)) };
}

/** The object that a method of `owner` stands in. */
const homeIn = (owner: Expr, isStatic: boolean): Expr => (isStatic ? owner : b.member(owner, "prototype"));

/** Neither its name nor the `this` of a static block is then sure to be the class that was written. */
const isDecoratedClass = ({ decorators, body }: t.Class): boolean =>
  !!decorators?.length ||
  body.body.some(
    (member) => member.type === "ClassMethod" && member.kind === "constructor" && decoratorsIn(member).length > 0,
  );

interface Entry {
  key: Expr;
  twin: Expr | undefined;
}

/** A later member replaces an earlier one of the same key, so with computed keys every member is listed. */
function attachAll(ctx: Context, home: Expr, entries: Entry[]): t.Statement[] {
  if (!entries.some(({ twin }) => twin)) return [];
  if (entries.some(({ key }) => key.type !== "StringLiteral")) {
    const pairs = entries.map(({ key, twin }) => b.array(twin ? [key, twin] : [key]));
    return [b.run(ctx.helpers.call("methods", home, b.array(pairs)))];
  }
  const last = new Map(entries.map(({ key, twin }) => [(key as t.StringLiteral).value, twin]));
  const table = [...last].flatMap(([key, twin]) => (twin ? [b.property(key, twin)] : []));
  return [b.run(ctx.helpers.call("twins", home, b.object(table)))];
}

export function classValue<C extends t.Class>(ctx: Context, node: C): C {
  const entries = { prototype: [] as Entry[], statics: [] as Entry[] };
  const owner = ctx.unit.names.shared("class$");
  const methods = node.body.body.filter((member) => member.type === "ClassMethod");
  const hasTwins = methods.some((member) => needsTwin(ctx, ctx.analysis.functions.get(member)!));
  const decorated: t.Statement[] = [];
  const isDecorated = isDecoratedClass(node);
  let usesOwner = false;
  let kept: string | undefined;
  const classVariable = (): Expr => b.id(isDecorated ? (kept ??= ctx.local("written$")) : node.id!.name);

  /** A decorator may replace what it decorates, so one more goes inside the others and hands that to `attach`. */
  function onUndecorated(decorators: t.Decorator[], name: string, attach: t.Statement[]): t.Statement {
    const local = ctx.local("meeting$");
    const meeting = (): Expr => b.assign(b.id(local), b.object([]), "??=");
    decorators.push({ type: "Decorator", expression: ctx.helpers.call("undecorated", meeting()) });
    return b.run(ctx.helpers.call("onUndecorated", meeting(), b.arrow([b.id(name)], attach)));
  }

  function methodTwin(member: t.ClassMethod | t.ClassPrivateMethod, fn: FunctionInfo): Expr {
    usesOwner ||= fn.uses.has("super");
    return twinForm(ctx, fn, () => homeIn(b.id(owner), member.static));
  }

  function decorate(made: t.ClassMethod | t.ClassPrivateMethod, fn: FunctionInfo): void {
    const written = ctx.unit.names.shared("method$");
    const attach = b.run(ctx.helpers.call("twin", b.id(written), methodTwin(made, fn)));
    decorated.push(onUndecorated(made.decorators!, written, [attach]));
  }

  function method(member: t.ClassMethod): Member {
    const fn = ctx.analysis.functions.get(member)!;
    const made = { ...directForm(ctx, member), decorators: decoratorsOf(ctx, member), key: keyOf(ctx, member) };
    if (!hasTwins || member.kind === "constructor") return made;
    const name = staticKey(member.key, member.computed);
    const key = name === undefined ? b.id(ctx.local("key$")) : b.str(name);
    if (name === undefined) made.key = b.assign({ ...key }, ctx.helpers.call("toKey", made.key));
    const entry: Entry = { key, twin: undefined };
    entries[member.static ? "statics" : "prototype"].push(entry);
    if (!needsTwin(ctx, fn)) return made;

    if (made.decorators?.length) decorate(made, fn);
    else entry.twin = methodTwin(member, fn);
    return made;
  }

  function privateMethod(member: t.ClassPrivateMethod): Member[] {
    const fn = ctx.analysis.functions.get(member)!;
    const made = { ...directForm(ctx, member), decorators: decoratorsOf(ctx, member), key: clone(member.key) };
    const key = privateTwinMaker(ctx, fn);
    if (made.decorators?.length && needsTwin(ctx, fn)) decorate(made, fn);
    if (!key) return [made];
    const body = b.block([b.ret(twinForm(ctx, fn, () => homeIn(classVariable(), member.static)))]);
    return [made, { type: "ClassPrivateMethod", kind: "method", key, static: member.static, params: [], body }];
  }

  function field(member: t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty): Member {
    const made = { ...member, decorators: decoratorsOf(ctx, member), key: keyOf(ctx, member as t.ClassProperty) };
    if (!member.value) return made as Member;
    const inner = new Context(ctx, ctx.analysis.functions.get(member)!, "direct");
    inner.holdsLocals = false;
    const name = staticKey(member.key, "computed" in member && member.computed);
    const value = unwrap(member.value);
    if (name !== undefined || !isFunctionLiteral(value) || !isAnonymous(value)) {
      return { ...made, value: expression(inner, member.value, name) } as Member;
    }
    // Only the field itself can give the function a computed name.
    return { ...made, value: directForm(inner, value) } as Member;
  }

  let decorators = decoratorsOf(ctx, node);
  const superClass = node.superClass && expression(ctx, node.superClass);
  const members = node.body.body.flatMap((member): Member[] => {
    if (isTypeOnly(member)) return [clone(member)];
    if (member.type === "ClassPrivateMethod") return privateMethod(member);
    if (member.type === "StaticBlock") return [pseudoFunction(ctx, member)];
    return [
      withComments(ctx, member, member.type === "ClassMethod" ? method(member) : field(member as t.ClassProperty)),
    ];
  });

  const written = (): Expr => (isDecorated ? b.id(owner) : b.self());
  let attach = [
    ...attachAll(ctx, homeIn(written(), false), entries.prototype),
    ...attachAll(ctx, written(), entries.statics),
    ...decorated,
    ...(kept ? [b.set(b.id(kept), written())] : []),
  ];
  if (attach.length > 0) {
    if (isDecorated) attach = [onUndecorated((decorators ??= []), owner, attach)];
    else if (usesOwner) attach.unshift(b.declare("const", owner, b.self()));
    // The user's static code may call the methods, or replace them.
    const first = members.findIndex((member) => member.type === "StaticBlock" || ("value" in member && member.static));
    members.splice(first < 0 ? members.length : first, 0, { type: "StaticBlock", body: attach });
  }
  return { ...node, id: node.id && { ...node.id }, decorators, superClass, body: { ...node.body, body: members } };
}

type Property = t.ObjectExpression["properties"][number];

function functionIn(ctx: Context, entry: Property): FunctionInfo | undefined {
  const node = entry.type === "ObjectProperty" ? unwrap(entry.value) : entry;
  const fn = node.type === "ObjectMethod" || isAnonymous(node) ? ctx.analysis.functions.get(node) : undefined;
  return fn && needsTwin(ctx, fn) ? fn : undefined;
}

const setsPrototype = (entry: t.ObjectProperty): boolean =>
  !entry.computed && !entry.shorthand && staticKey(entry.key, false) === "__proto__";

/** `entry` with its function in the direct form alone. */
function withoutTwin(ctx: Context, entry: t.ObjectProperty | t.ObjectMethod, fn: FunctionInfo): Property {
  const key = keyOf(ctx, entry as t.ObjectMethod);
  if (entry.type === "ObjectMethod") return { ...directForm(ctx, entry), key };
  return { ...entry, key, value: directForm(ctx, fn.node as t.FunctionExpression) };
}

function plainProperty(ctx: Context, entry: Property): Property {
  if (entry.type === "SpreadElement") return rewrite(ctx, entry) as Property;
  if (entry.type === "ObjectMethod") return { ...directForm(ctx, entry), key: keyOf(ctx, entry) };
  const name = staticKey(entry.key, entry.computed);
  const key = keyOf(ctx, entry);
  const value = expression(ctx, entry.value, setsPrototype(entry) ? undefined : name);
  if (!entry.shorthand || (value.type === "Identifier" && value.name === name)) return { ...entry, key, value };
  return b.at(entry, b.property(name!, value));
}

export function objectValue(ctx: Context, node: t.ObjectExpression): Expr {
  const keys = node.properties.map((entry) =>
    entry.type === "SpreadElement" ? undefined : staticKey(entry.key, entry.computed),
  );
  // Whether each entry is sure to be the one that the object ends up with.
  const survives = keys.map(() => false);
  const later = new Set<string | undefined>();
  for (let index = keys.length - 1; index >= 0; index--) {
    survives[index] = !later.has(keys[index]) && !later.has(undefined) && keys[index] !== undefined;
    later.add(keys[index]);
  }

  const home = ctx.unit.names.shared("home$");
  const table: t.ObjectProperty[] = [];
  const withSuper: Expr[] = [];
  const properties = node.properties.map((entry, index): Property => {
    const fn = functionIn(ctx, entry);
    const key = keys[index];
    if (!fn || entry.type === "SpreadElement" || (entry.type === "ObjectProperty" && setsPrototype(entry))) {
      return plainProperty(ctx, entry);
    }
    if (fn.thisOwner === fn && fn.uses.has("super")) {
      if (survives[index]) withSuper.push(b.array([b.str(key!), twinForm(ctx, fn, () => b.id(home))]));
      return withoutTwin(ctx, entry, fn);
    }
    if (key === undefined)
      return b.spread(ctx.helpers.call("onlyMethod", b.object([withoutTwin(ctx, entry, fn)]), twinForm(ctx, fn)));
    if (ctx.inTwin || !survives[index]) return b.property(key, functionValue(ctx, fn.node as t.ObjectMethod, key));
    table.push(b.property(key, twinForm(ctx, fn)));
    return withoutTwin(ctx, entry, fn);
  });

  let made: Expr = {
    ...node,
    properties: properties.map((entry, index) => withComments(ctx, node.properties[index], entry)),
  };
  if (table.length > 0) made = ctx.helpers.call("twins", made, b.object(table));
  if (withSuper.length > 0) made = ctx.helpers.call("methods", made, b.arrow([b.id(home)], b.array(withSuper)));
  return made.type === "CallExpression" && !ctx.parent ? b.pure(made) : made;
}
