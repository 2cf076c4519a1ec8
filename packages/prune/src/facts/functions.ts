// Functions, methods and classes.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { placeOf } from "../names";
import { evaluate } from "./expressions";
import { keyAt } from "./keys";
import { EMPTY, type FunctionFact, OUTSIDE, type Slot } from "./model";
import { assign, assignList } from "./patterns";
import { run } from "./statements";
import { child, children, type Site } from "./writer";

/** With `emitDecoratorMetadata`, decorators can read the classes that annotations name. */
function escapeTypes({ out }: Site, decorated: NodePath): void {
  if (out.typesEscaped.has(decorated.node)) return;
  out.typesEscaped.add(decorated.node);
  t.traverseFast(decorated.node, (node) => {
    let name = t.isTSTypeReference(node) ? node.typeName : undefined;
    while (t.isTSQualifiedName(name)) name = name.left;
    if (t.isIdentifier(name)) out.escape(out.variable(decorated, name.name));
  });
}

/** A decorator is given the class, and may put anything in the place of what it decorates. */
function decorate(site: Site, path: NodePath, type: Slot): boolean {
  const decorators = (path.node as t.Class).decorators?.length ? children(path, "decorators") : [];
  for (const decorator of decorators)
    site.out.escape(site.out.either(evaluate(site, child(decorator, "expression")), type));
  if (decorators.length > 0)
    escapeTypes(
      site,
      path.find((around) => around.isClass())!,
    );
  return decorators.length > 0;
}

function bindParameters(site: Site, path: NodePath, fact: FunctionFact): void {
  const { out } = site;
  for (const written of children(path, "params")) {
    if (written.isIdentifier({ name: "this" })) continue;
    const slot = out.slot();
    const param = written.isTSParameterProperty() ? child(written, "parameter") : written;
    if (param.isRestElement()) {
      fact.rest = { from: fact.params.length, to: slot };
      assignList(site, child(param, "argument"), slot);
      continue;
    }
    if (param !== written) {
      const [name] = Object.keys(t.getBindingIdentifiers(param.node));
      // Babel's scopes leave a parameter property out, and so have not seen whether it is assigned to.
      if (!path.scope.hasOwnBinding(name)) path.scope.registerBinding("param", param);
      const binding = path.scope.getOwnBinding(name)!;
      binding.constant = false;
      out.store(site.self, name, out.slotOf(binding));
    }
    fact.params.push(slot);
    assign(site, param, slot);
  }
}

/** `given` is the slots of a class's constructor, which its fields share. */
export function functionValue(outer: Site, path: NodePath, given?: { to: Slot; self: Slot }): Slot {
  const { out } = outer;
  const node = path.node as t.Function;
  const isArrow = t.isArrowFunctionExpression(node);
  const { to, self } = given ?? { to: out.slot(), self: out.slot() };
  const place = t.isMethod(node) && node.kind !== "method" ? undefined : placeOf(node);
  // What it returns goes into a promise or an iterator, which are not followed.
  const result = node.async || node.generator ? OUTSIDE : out.slot();
  const isConstructor = !!given || (!isArrow && !t.isMethod(node) && !node.generator);
  const traits = { place, isAsync: !!node.async, isGenerator: !!node.generator, isConstructor };
  const fact: FunctionFact = { kind: "function", to, ...traits, self, params: [], result };
  out.add(fact);
  if (node.generator) out.escape(out.load(to, "prototype"));

  const owner = { value: to, result, usesArguments: false };
  const site: Site = { ...outer, caller: place, result, ...(!isArrow && { self, owner }) };
  const body = child(path, "body");
  const isStrict = body.isInStrictMode() || (t.isBlockStatement(node.body) && node.body.directives.some(isUseStrict));
  if (!isArrow) out.receivers.push(self);
  if (!isStrict) out.flow(OUTSIDE, self);
  const own = t.isFunctionExpression(node) && node.id && path.scope.getOwnBinding(node.id.name);
  if (own) out.flow(to, out.slotOf(own));
  bindParameters(site, path, fact);
  if (body.isBlockStatement()) run(site, body);
  else out.flow(evaluate(site, body), result);

  if (owner.usesArguments) {
    // In sloppy mode its elements are the parameters themselves, and its `callee` is the function.
    const names = node.params.flatMap((param) => Object.keys(t.getBindingIdentifiers(param)));
    for (const name of isStrict ? [] : names) out.share(out.variable(body, name));
    if (!isStrict) out.escape(to);
    if (fact.rest) out.flow(OUTSIDE, fact.rest.to);
    fact.rest = { from: 0, to: OUTSIDE };
  }
  return to;
}

const isUseStrict = ({ value }: t.Directive): boolean => value.value === "use strict";

/** A method or an accessor of `object`. */
export function defineMember(site: Site, path: NodePath, object: Slot): void {
  const { kind } = path.node as t.ObjectMethod;
  const key = keyAt(site, path);
  const value = functionValue(site, path);
  if (kind === "method" || key === undefined) site.out.store(object, key, value);
  else site.out.add({ kind, object, key, accessor: value });
}

export function classValue(outer: Site, path: NodePath): Slot {
  const { out } = outer;
  const node = path.node as t.Class;
  const type = out.slot();
  const self = out.slot();
  const prototype = out.load(type, "prototype");
  const extended = evaluate(outer, child(path, "superClass"));
  out.add({ kind: "inherit", object: type, from: extended });
  out.add({ kind: "inherit", object: prototype, from: out.load(extended, "prototype") });
  // Whoever holds a class can change what its `super()` calls.
  const superclass = node.superClass
    ? out.fill((to) => ({ kind: "ifEscaped", watched: type, from: OUTSIDE, to }))
    : EMPTY;
  out.flow(extended, superclass);
  const value = decorate(outer, path, type) ? out.either(type, OUTSIDE) : type;
  if (node.id) out.flow(value, out.variable(path, node.id.name));

  let hasConstructor = false;
  for (const member of children(path, "body.body")) {
    const { static: isStatic = member.isStaticBlock() } = member.node as t.ClassMethod;
    const home = isStatic ? type : prototype;
    const site: Site = { ...outer, home, superclass };
    const initialiser: Site = { ...site, caller: undefined, self: isStatic ? type : self };
    decorate(outer, member, type);
    if (member.isMethod()) for (const param of children(member, "params")) decorate(outer, param, type);
    if (t.isClassMethod(member.node, { kind: "constructor" })) {
      hasConstructor = true;
      functionValue(site, member, { to: type, self });
    } else if (member.isMethod())
      defineMember({ ...outer, home }, member, member.isClassPrivateMethod() ? initialiser.self : home);
    else if (member.isStaticBlock()) run(initialiser, member);
    else if (member.isProperty())
      out.store(initialiser.self, keyAt(outer, member), evaluate(initialiser, child(member, "value")));
  }
  if (!hasConstructor) {
    const rest = { from: 0, to: out.slot() };
    const result = out.call(undefined, superclass, self, [], rest.to);
    const traits = { place: undefined, isAsync: false, isGenerator: false, isConstructor: true };
    out.add({ kind: "function", to: type, ...traits, self, params: [], rest, result });
    if (superclass !== EMPTY) out.flow(result, self);
  }
  return value;
}
