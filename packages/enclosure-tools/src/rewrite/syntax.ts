// Questions about the tree that more than one pass asks.
import type { Binding, NodePath } from "@babel/traverse";
import * as t from "@babel/types";

const WRAPPERS = new Set([
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSTypeAssertion",
  "TSInstantiationExpression",
]);

/** `path`, with the type assertions around it. */
export function outermost(path: NodePath): NodePath {
  while (WRAPPERS.has(path.parent.type) && path.key === "expression") path = path.parentPath!;
  return path;
}

export function innermost(path: NodePath): NodePath {
  while (WRAPPERS.has(path.node?.type)) path = path.get("expression") as NodePath;
  return path;
}

export const child = (path: NodePath, key: string): NodePath => innermost(path.get(key) as NodePath);

/** The `a` of `a.b[c].d`; with `throughCalls`, also of `new a.b()` and `await a().b`. */
export function rootOf(path: NodePath, throughCalls = false): NodePath {
  for (path = innermost(path); ;) {
    if (path.isMemberExpression() || path.isOptionalMemberExpression()) path = child(path, "object");
    else if (throughCalls && (path.isCallExpression() || path.isNewExpression())) path = child(path, "callee");
    else if (throughCalls && path.isAwaitExpression()) path = child(path, "argument");
    else return path;
  }
}

export function propertyName(node: t.Node): string | undefined {
  if (node.type !== "MemberExpression" && node.type !== "OptionalMemberExpression") return undefined;
  if (node.computed) return node.property.type === "StringLiteral" ? node.property.value : undefined;
  return node.property.type === "Identifier" ? node.property.name : undefined;
}

export const keyName = ({ key, computed }: t.ObjectProperty | t.ObjectMethod): string | undefined =>
  key.type === "StringLiteral" ? key.value : key.type === "Identifier" && !computed ? key.name : undefined;

export const bindingOf = (path: NodePath): Binding | undefined =>
  path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;

export const isGlobal = (path: NodePath, ...names: string[]): boolean =>
  path.isIdentifier() && (names.length === 0 || names.includes(path.node.name)) && !bindingOf(path);

/** What a variable that never changes was given. */
export function valueOf(binding: Binding | undefined): NodePath | undefined {
  if (!binding?.constant) return undefined;
  const { path } = binding;
  if (path.isFunctionDeclaration() || path.isClassDeclaration()) return path;
  return path.isVariableDeclarator() && path.node.id.type === "Identifier" && path.node.init
    ? child(path, "init")
    : undefined;
}

export const isCallee = (path: NodePath): boolean =>
  ["callee", "tag", "superClass"].includes(outermost(path).key as string);

/** The assignment, update, `delete` or loop that writes to `path`, if one does. */
export function writerOf(start: NodePath): NodePath | undefined {
  for (let path = outermost(start); ; path = path.parentPath!) {
    const { parent, key, parentPath } = path;
    if (parent.type === "UpdateExpression" || t.isUnaryExpression(parent, { operator: "delete" })) return parentPath!;
    if (key === "left" && (parent.type === "AssignmentExpression" || t.isForXStatement(parent))) return parentPath!;
    const isPart =
      t.isArrayPattern(parent) ||
      t.isObjectPattern(parent) ||
      t.isRestElement(parent) ||
      (key === "left" && t.isAssignmentPattern(parent)) ||
      (key === "value" && t.isObjectPattern(parentPath!.parent));
    if (!isPart) return undefined;
  }
}

/** Whether an identifier is read as a value, in a place where a call could stand. */
export function isValue(path: NodePath): boolean {
  const { parent } = path;
  if (!path.isReferencedIdentifier() || parent.type === "ExportSpecifier" || writerOf(path)) return false;
  if (parent.type.startsWith("TS"))
    return (
      (path.key === "expression" && (WRAPPERS.has(parent.type) || parent.type === "TSExportAssignment")) ||
      path.key === "initializer"
    );
  const outer = path.findParent(
    (up) => !up.isMemberExpression() && !(up.isCallExpression() && up.parentPath.isDecorator()),
  )!;
  return (
    !outer.isDecorator() &&
    !(
      outer.node.type.startsWith("TS") &&
      !WRAPPERS.has(outer.node.type) &&
      !outer.isTSEnumMember() &&
      !outer.isTSExportAssignment()
    )
  );
}

export function literalText(node: t.Node | undefined): string | undefined {
  if (node?.type === "StringLiteral") return node.value;
  return node?.type === "TemplateLiteral" && node.expressions.length === 0 ? node.quasis[0].value.cooked : undefined;
}

export const after = (first: t.Expression, then: t.Expression): t.Expression => t.sequenceExpression([first, then]);
