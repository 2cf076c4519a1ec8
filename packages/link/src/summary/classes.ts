// Classes. The fields of one run in its constructor, and its static parts where it stands.
import * as t from "@babel/types";
import { decoratorsIn, isTypeOnly, lookUp } from "@effc/compiler";
import { evaluate } from "./expressions";
import { defineMember, functionValue, routineOf } from "./functions";
import { keyAt, keyOf } from "./keys";
import { EMPTY, OUTSIDE, type Slot } from "./model";
import { run } from "./statements";
import { type Site, unwritten } from "./writer";

/** A decorator is given the class, and with `emitDecoratorMetadata` the classes that its annotations name. */
function decorate(site: Site, node: t.Class, type: Slot): void {
  const { out } = site;
  const decorators = decoratorsIn(node);
  if (decorators.length === 0) return;
  for (const { expression } of decorators) out.escape(out.either(evaluate(site, expression), type));
  t.traverseFast(node, (inner) => {
    let name = inner.type === "TSTypeReference" ? inner.typeName : undefined;
    while (name?.type === "TSQualifiedName") name = name.left;
    if (name?.type === "Identifier") out.escape(out.slotOf(lookUp(out.analysis.scopes.get(node), name.name)));
  });
}

export function classValue(outer: Site, node: t.Class): Slot {
  const { out } = outer;
  const [type, self] = [out.slot(), out.slot()];
  const prototype = out.load(type, "prototype");
  let superclass = EMPTY;
  if (node.superClass) {
    const extended = evaluate(outer, node.superClass);
    out.add({ kind: "inherit", object: type, from: extended });
    out.add({ kind: "inherit", object: prototype, from: out.load(extended, "prototype") });
    // Whoever holds a class can change what its `super()` calls.
    superclass = out.fill((to) => ({ kind: "ifEscaped", object: type, from: OUTSIDE, to }));
    out.flow(extended, superclass);
  }
  decorate(outer, node, type);
  const value = node.decorators?.length ? out.either(type, OUTSIDE) : type;
  if (node.id) out.flow(value, out.slotOf(out.analysis.scopes.get(node)!.bindings.get(node.id.name)));

  const members = node.body.body.filter((member) => !isTypeOnly(member));
  const written = members.find((member) => t.isClassMethod(member, { kind: "constructor" }));
  const routine = written ? routineOf(out, written as t.ClassMethod) : unwritten("constructor", node);
  const methods = members.flatMap((member) => (t.isClassMethod(member, { kind: "method" }) && !member.static && keyOf(member)) || []);
  for (const member of members) {
    const isStatic = member.type === "StaticBlock" || (member as t.ClassMethod).static;
    const home = isStatic ? type : prototype;
    const site: Site = { ...outer, home, superclass };
    const initialiser: Site = isStatic ? { ...site, self: type } : { ...site, self, caller: routine };
    if (member === written) functionValue(site, member as t.ClassMethod, { to: type, self, routine, methods });
    else if (member.type === "ClassMethod") defineMember(site, member, home);
    else if (member.type === "ClassPrivateMethod") defineMember(site, member, initialiser.self);
    else if (member.type === "StaticBlock") run(initialiser, member);
    else out.store(initialiser.self, keyAt(outer, member), evaluate(initialiser, (member as t.ClassProperty).value));
  }
  if (!written) {
    const rest = { from: 0, to: out.slot() };
    const result = node.superClass ? out.call(routine, superclass, self, rest.to) : EMPTY;
    out.add({ kind: "function", to: type, routine, isConstructor: true, methods, self, params: [], rest, result });
    out.flow(result, self);
  }
  return value;
}
