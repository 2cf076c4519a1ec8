// An expression to the slot that holds its value. One that is not understood lets its parts escape.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { inner } from "../names";
import { call } from "./calls";
import { classValue, defineMember, functionValue } from "./functions";
import { given } from "./guards";
import { globalName, keyAt } from "./keys";
import { ELEMENT, EMPTY, EXPORTS, MODULE, OUTSIDE, type Slot } from "./model";
import { assign } from "./patterns";
import { child, children, partsAt, type Site } from "./writer";

const GLOBALS = new Map([
  ["undefined", EMPTY],
  ["module", MODULE],
  ["exports", EXPORTS],
]);

function name({ out, owner, notFunctions }: Site, path: NodePath, name: string): Slot {
  const binding = path.scope.getBinding(name);
  if (name === "eval") out.isOpaque = true;
  if ((name === "arguments" || name === "eval") && owner) owner.usesArguments = true;
  if (binding && notFunctions.includes(binding))
    return out.fill((to) => ({ kind: "data", from: out.slotOf(binding), to }));
  return binding ? out.slotOf(binding) : (GLOBALS.get(name) ?? OUTSIDE);
}

/** The `this` of a method or an accessor of `object`. With `super`, that need not inherit from the method's home. */
export function receiverOf(site: Site, object: NodePath): Slot {
  if (!object.isSuper()) return evaluate(site, object);
  site.out.add({ kind: "copy", object: site.self, from: site.home });
  return site.self;
}

/** The value of a member expression, and the receiver that a call of it has. */
export function member(site: Site, path: NodePath): [value: Slot, receiver: Slot] {
  const { out } = site;
  const object = child(path, "object");
  const receiver = receiverOf(site, object);
  const key = keyAt(site, path);
  return [out.load(object.isSuper() ? site.home : receiver, key), receiver];
}

/** The values that an element of a list stands for. */
export const element = (site: Site, path: NodePath): Slot =>
  t.isSpreadElement(path.node)
    ? site.out.iterate(site.caller, evaluate(site, child(path, "argument")))
    : evaluate(site, path);

function object(site: Site, path: NodePath): Slot {
  const made = site.out.make("object");
  for (const property of children(path, "properties")) {
    const { type } = property.node;
    if (type === "SpreadElement")
      site.out.add({ kind: "copy", object: made, from: evaluate(site, child(property, "argument")) });
    else if (type === "ObjectMethod") defineMember({ ...site, home: made }, property, made);
    else site.out.store(made, keyAt(site, property), evaluate(site, child(property, "value")));
  }
  return made;
}

function assignment(site: Site, path: NodePath, operator: string): Slot {
  const left = child(path, "left");
  const right = evaluate(site, child(path, "right"));
  const isLogical = /^(&&|\|\||\?\?)=$/.test(operator);
  const value = operator === "=" || isLogical ? right : OUTSIDE;
  assign(site, left, value);
  return isLogical ? site.out.either(evaluate(site, left), value) : value;
}

function escapeParts(site: Site, path: NodePath): Slot {
  for (const key of t.VISITOR_KEYS[path.node.type]) {
    for (const part of partsAt(path, key)) site.out.escape(evaluate(site, part));
  }
  return OUTSIDE;
}

export function evaluate(site: Site, expression: NodePath): Slot {
  const { out } = site;
  const path = inner(expression);
  const { node } = path;
  const part = (key: string): Slot => evaluate(site, child(path, key));
  const branch = (key: string, outcome: boolean): Slot =>
    evaluate(given(site, child(path, "test"), outcome), child(path, key));
  if (!node) return EMPTY;
  switch (node.type) {
    case "Identifier":
      return name(site, path, node.name);
    case "JSXIdentifier":
      if (node.name === "this") return site.self;
      return path.isReferencedIdentifier() || path.key === "object" ? name(site, path, node.name) : OUTSIDE;
    case "JSXElement":
    case "JSXFragment":
      // It calls its factory, which has escaped.
      escapeParts(site, path);
      return out.call(site.caller, OUTSIDE, OUTSIDE, [], OUTSIDE);
    case "ThisExpression":
      return site.self;
    case "NullLiteral":
      return EMPTY;
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return functionValue(site, path);
    case "ClassExpression":
      return classValue(site, path);
    case "ObjectExpression":
      return object(site, path);
    case "ArrayExpression": {
      const array = out.make("array");
      out.store(array, ELEMENT, out.either(...children(path, "elements").map((item) => element(site, item))));
      return array;
    }
    case "MemberExpression":
    case "OptionalMemberExpression":
      return member(site, path)[0];
    case "CallExpression":
    case "OptionalCallExpression":
    case "NewExpression":
    case "TaggedTemplateExpression":
      return call(site, path);
    case "AssignmentExpression":
      return assignment(site, path, node.operator);
    case "UpdateExpression":
      assign(site, child(path, "argument"), OUTSIDE);
      return OUTSIDE;
    case "LogicalExpression":
      return out.either(part("left"), part("right"));
    case "ConditionalExpression":
      part("test");
      return out.either(branch("consequent", true), branch("alternate", false));
    case "SequenceExpression":
      return children(path, "expressions")
        .map((item) => evaluate(site, item))
        .at(-1)!;
    case "UnaryExpression":
      part("argument");
      return node.operator === "void" ? EMPTY : OUTSIDE;
    case "BinaryExpression": {
      const from = t.isPrivateName(node.left) ? EMPTY : part("left");
      const watched = part("right");
      // A class with a `Symbol.hasInstance` has escaped, as has any object with a computed key.
      if (node.operator === "instanceof" && !globalName(child(path, "right")))
        out.add({ kind: "ifEscaped", watched, from, to: OUTSIDE });
      return OUTSIDE;
    }
    case "TemplateLiteral":
      for (const item of children(path, "expressions")) evaluate(site, item);
      return OUTSIDE;
    case "AwaitExpression":
      // A promise may hold anything, but that of an `import()` holds the module.
      return out.either(part("argument"), t.isImport((node.argument as t.CallExpression).callee) ? EMPTY : OUTSIDE);
    case "YieldExpression":
      out.escape(node.delegate ? out.iterate(site.caller, part("argument")) : part("argument"));
      return OUTSIDE;
    case "MetaProperty":
      // `new.target` is the function, or one that inherits from it and so escapes with it.
      if (node.meta.name === "new" && site.owner) out.escape(site.owner.value);
      return OUTSIDE;
    default:
      return node.type.startsWith("TS") ? OUTSIDE : escapeParts(site, path);
  }
}
