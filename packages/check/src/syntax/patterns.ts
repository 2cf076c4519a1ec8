// Lowers what can be assigned to: the names and patterns of declarations, and the left sides of assignments.
import type TS from "typescript";
import { ts } from "../typescript";
import type { Builder } from "./builder";
import { isAccess, keyOf, lowerExpression, lowerKey, lowerObject } from "./expressions";
import { IGNORE, type Binding, type Part, type Pattern } from "./ir";
import { inner } from "./nodes";

export function declareNames(b: Builder, name: TS.BindingName): Binding[] {
  if (ts.isIdentifier(name)) return [b.declare(name.text, name.parent)];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? declareNames(b, element.name) : []));
}

/** The names must have been declared. */
export function lowerBindingName(b: Builder, name: TS.BindingName): Pattern {
  if (ts.isIdentifier(name)) return { kind: "variable", binding: b.find(name.text)! };
  const kind = ts.isObjectBindingPattern(name) ? "object" : "array";
  const parts: Part[] = [];
  let rest: Pattern | undefined;
  name.elements.forEach((element, index) => {
    if (!ts.isBindingElement(element)) return;
    const target = lowerBindingName(b, element.name);
    if (element.dotDotDotToken) return void (rest = target);
    const key = kind === "array" ? `${index}` : lowerKey(b, element.propertyName ?? (element.name as TS.Identifier));
    parts.push({
      key,
      target,
      fallback: element.initializer && lowerExpression(b, element.initializer),
      node: element,
    });
  });
  return { kind, parts, rest, node: name };
}

export function lowerTarget(b: Builder, written: TS.Node, store: TS.Node): Pattern {
  const node = inner(written);
  if (ts.isIdentifier(node)) {
    const binding = b.find(node.text);
    binding?.writes.push({ node: store, from: b.current });
    if (binding) return { kind: "variable", binding, store };
    if (node.text === "exports") return IGNORE;
    b.globals.push(node);
    return { kind: "property", object: { kind: "global", name: "globalThis" }, key: node.text, node: store };
  }
  if (isAccess(node)) {
    return { kind: "property", object: lowerObject(b, node.expression), key: keyOf(b, node), node: store };
  }
  const parts: Part[] = [];
  let rest: Pattern | undefined;
  const part = (key: Part["key"], target: TS.Node, fallback?: TS.Expression): void => {
    if (ts.isBinaryExpression(target)) return part(key, target.left, target.right);
    const lowered = fallback && lowerExpression(b, fallback);
    parts.push({ key, target: lowerTarget(b, target, store), fallback: lowered, node: target });
  };
  if (ts.isArrayLiteralExpression(node)) {
    node.elements.forEach((element, index) => {
      if (ts.isSpreadElement(element)) rest = lowerTarget(b, element.expression, store);
      else part(`${index}`, element);
    });
    return { kind: "array", parts, rest, node };
  }
  if (!ts.isObjectLiteralExpression(node)) return IGNORE;
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) rest = lowerTarget(b, property.expression, store);
    else if (ts.isPropertyAssignment(property)) part(lowerKey(b, property.name), property.initializer);
    else if (ts.isShorthandPropertyAssignment(property)) {
      part(property.name.text, property.name, property.objectAssignmentInitializer);
    }
  }
  return { kind: "object", parts, rest, node };
}
