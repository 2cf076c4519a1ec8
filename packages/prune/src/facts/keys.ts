// The name of a property, as far as the syntax tells.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { inner, keyOf } from "../names";
import { evaluate } from "./expressions";
import { ELEMENT, type Key } from "./model";
import { child, type Site } from "./writer";

const ARITHMETIC = /^(-|\*\*?|\/|%|<<|>>>?|[&|^])=?$/;
const MOST_STEPS = 4;

function isNumber(expression: NodePath, steps = 0): boolean {
  const path = inner(expression);
  const { node } = path;
  const part = (key: string, of = path) => isNumber(child(of, key), steps + 1);
  if (t.isNumericLiteral(node) || t.isUpdateExpression(node)) return true;
  if (t.isUnaryExpression(node)) return /^[-+~]$/.test(node.operator);
  if (steps > MOST_STEPS) return false;
  if (t.isBinaryExpression(node)) {
    return ARITHMETIC.test(node.operator) || (node.operator === "+" && part("left") && part("right"));
  }
  if (t.isAssignmentExpression(node)) return ARITHMETIC.test(node.operator);
  const binding = t.isIdentifier(node) && path.scope.getBinding(node.name);
  if (!binding) return false;
  return [binding.path, ...binding.constantViolations].every((write) => {
    if (write.isVariableDeclarator()) return t.isIdentifier(write.node.id) && !!write.node.init && part("init", write);
    if (!write.isAssignmentExpression()) return write.isUpdateExpression();
    return ARITHMETIC.test(write.node.operator) || (t.isIdentifier(write.node.left) && part("right", write));
  });
}

/** The key of a member expression, a property or a method. One that is computed is evaluated. */
export function keyAt(site: Site, path: NodePath): Key {
  const written = keyOf(path.node);
  if (written !== undefined) return String(Number(written)) === written ? ELEMENT : written;
  const key = child(path, "property" in path.node ? "property" : "key");
  evaluate(site, key);
  return isNumber(key) ? ELEMENT : undefined;
}

/** `a.b.c`, if that is how `path` is written and `a` is a global. */
export function globalName(expression: NodePath): string | undefined {
  const path = inner(expression);
  if (path.isIdentifier()) return path.scope.getBinding(path.node.name) ? undefined : path.node.name;
  const key = path.isMemberExpression() ? keyOf(path.node) : undefined;
  const object = key && globalName(child(path, "object"));
  return object ? `${object}.${key}` : undefined;
}
