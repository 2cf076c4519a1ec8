// An expression to the slot that holds its value. One that is not understood lets its parts escape.
import type * as t from "@babel/types";
import { type Binding, eachChild, functionOf, isFunction, unwrap } from "@effc/compiler";
import { call } from "./calls";
import { classValue } from "./classes";
import { defineMember, functionValue } from "./functions";
import { given } from "./guards";
import { globalName, keyAt, keyOf } from "./keys";
import { ELEMENT, EMPTY, EXPORTS, MODULE, OUTSIDE, type Slot } from "./model";
import { assign } from "./patterns";
import type { Site } from "./writer";

export type Member = t.MemberExpression | t.OptionalMemberExpression;
export const isMember = (node: t.Node): node is Member =>
  node.type === "MemberExpression" || node.type === "OptionalMemberExpression";

const GLOBALS = new Map([
  ["undefined", EMPTY],
  ["module", MODULE],
  ["exports", EXPORTS],
]);

function name({ out, notFunctions }: Site, node: t.Identifier): Slot {
  const binding = out.bindingOf(node);
  if (binding && notFunctions.includes(binding))
    return out.fill((to) => ({ kind: "data", from: out.slotOf(binding), to }));
  if (binding) return out.slotOf(binding);
  if (node.name === "eval") out.isOpaque = true;
  if (node.name === "eval" || node.name === "require")
    out.part.unseen.push({ line: node.loc!.start.line, by: node.name, isPattern: false });
  return GLOBALS.get(node.name) ?? OUTSIDE;
}

/** The `this` of a method or an accessor of `object`. With `super`, that need not inherit from the method's home. */
export function receiverOf(site: Site, object: t.Node): Slot {
  if (object.type !== "Super") return evaluate(site, object);
  site.out.add({ kind: "copy", object: site.self, from: site.home });
  return site.self;
}

/** The value of a member expression, and the receiver that a call of it has. */
export function member(site: Site, node: Member): [value: Slot, receiver: Slot] {
  if (/^require\.(resolve|main|extensions)$/.test(globalName(site.out, node) ?? "")) return [OUTSIDE, OUTSIDE];
  const receiver = receiverOf(site, node.object);
  return [site.out.load(node.object.type === "Super" ? site.home : receiver, keyAt(site, node)), receiver];
}

/** The values that an element of a list stands for. */
export const element = (site: Site, node: t.Node | null): Slot =>
  node?.type === "SpreadElement" ? site.out.iterate(site.caller, evaluate(site, node.argument)) : evaluate(site, node);

function object(site: Site, { properties }: t.ObjectExpression): Slot {
  const { out } = site;
  const isNamed = (binding?: Binding): boolean => binding?.kind === "import" || !!functionOf(binding, out.analysis);
  const isThere = (node: t.Node): boolean =>
    isFunction(node) || node.type === "ObjectExpression" || isNamed(out.bindingOf(node));
  const keys = properties.flatMap((entry) =>
    isThere(entry.type === "ObjectProperty" ? unwrap(entry.value) : entry) ? (keyOf(entry) ?? []) : [],
  );
  const made = out.make("object", keys.length > 0 ? keys : undefined);
  for (const entry of properties) {
    if (entry.type === "SpreadElement") out.add({ kind: "copy", object: made, from: evaluate(site, entry.argument) });
    else if (entry.type === "ObjectMethod") defineMember({ ...site, home: made }, entry, made);
    else out.store(made, keyAt(site, entry), evaluate(site, entry.value));
  }
  return made;
}

function assignment(site: Site, { left, right, operator }: t.AssignmentExpression): Slot {
  const operand = evaluate(site, right);
  const isLogical = /^(&&|\|\||\?\?)=$/.test(operator);
  const value = operator === "=" || isLogical ? operand : OUTSIDE;
  assign(site, left, value);
  return isLogical ? site.out.either(evaluate(site, left), value) : value;
}

function unary(site: Site, { operator, argument }: t.UnaryExpression): Slot {
  const operand = unwrap(argument);
  const key = operator === "delete" && isMember(operand) ? keyOf(operand) : undefined;
  // What is read there afterwards may be anything that the object inherits.
  if (key !== undefined) site.out.store(receiverOf(site, (operand as Member).object), key, OUTSIDE);
  else if (operand.type !== "Identifier") evaluate(site, operand);
  return operator === "void" ? EMPTY : OUTSIDE;
}

function escapeParts(site: Site, node: t.Node): Slot {
  eachChild(node, (part) => site.out.escape(evaluate(site, part)));
  return OUTSIDE;
}

/** With `isStraight`, the value goes straight to an `await` or a `return`. */
export function evaluate(site: Site, written: t.Node | null | undefined, isStraight = false): Slot {
  if (!written) return EMPTY;
  const { out } = site;
  const node = unwrap(written);
  switch (node.type) {
    case "Identifier":
      return name(site, node);
    case "JSXIdentifier":
      return node.name === "this" ? site.self : out.variable(node);
    case "JSXElement":
    case "JSXFragment":
      // It calls its factory, which has escaped.
      escapeParts(site, node);
      return out.call(site.caller, OUTSIDE, OUTSIDE, OUTSIDE);
    case "ThisExpression":
      return site.self;
    case "NullLiteral":
      return EMPTY;
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return functionValue(site, node);
    case "ClassExpression":
      return classValue(site, node);
    case "ObjectExpression":
      return object(site, node);
    case "ArrayExpression":
      return out.holding("array", ELEMENT, out.anyOf(node.elements.map((item) => element(site, item))));
    case "MemberExpression":
    case "OptionalMemberExpression":
      return member(site, node)[0];
    case "CallExpression":
    case "OptionalCallExpression":
    case "NewExpression":
    case "TaggedTemplateExpression":
    case "ImportExpression":
      return call(site, node, isStraight);
    case "AssignmentExpression":
      return assignment(site, node);
    case "UpdateExpression":
      assign(site, node.argument, OUTSIDE);
      return OUTSIDE;
    case "LogicalExpression":
      return out.either(evaluate(site, node.left, isStraight), evaluate(site, node.right, isStraight));
    case "ConditionalExpression": {
      evaluate(site, node.test);
      const branch = (part: t.Node, when: boolean): Slot => evaluate(given(site, node.test, when), part, isStraight);
      return out.either(branch(node.consequent, true), branch(node.alternate, false));
    }
    case "SequenceExpression":
      return node.expressions.map((item) => evaluate(site, item, isStraight && item === node.expressions.at(-1))).at(-1)!;
    case "UnaryExpression":
      return unary(site, node);
    case "BinaryExpression": {
      const from = node.left.type === "PrivateName" ? EMPTY : evaluate(site, node.left);
      const object = evaluate(site, node.right);
      // A class with a `Symbol.hasInstance` has escaped, as has any object with a computed key.
      if (node.operator === "instanceof" && !globalName(out, node.right))
        out.add({ kind: "ifEscaped", object, from, to: OUTSIDE });
      return OUTSIDE;
    }
    case "TemplateLiteral":
      for (const item of node.expressions) evaluate(site, item);
      return OUTSIDE;
    case "AwaitExpression":
      return out.awaited(evaluate(site, node.argument, true));
    case "YieldExpression": {
      const value = evaluate(site, node.argument);
      out.flow(node.delegate ? out.iterate(site.caller, value) : value, site.yields);
      return OUTSIDE;
    }
    case "MetaProperty":
      // `new.target` is the function, or one that inherits from it and so escapes with it.
      if (node.meta.name === "new" && site.owner) out.escape(site.owner.value);
      return OUTSIDE;
    default:
      return node.type.startsWith("TS") ? OUTSIDE : escapeParts(site, node);
  }
}
