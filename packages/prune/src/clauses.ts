// Whether an expression is plainly an object with no control clause in it.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { importOf, inner, keyOf, outer, valueOf } from "./names";
import type { Clauses } from "./summary";

/** Follows names to their values. A cycle of names, which would throw when run, ends as unknown. */
function follow(expression: NodePath, steps = 0): NodePath {
  const path = inner(expression);
  const value = path.isIdentifier() && steps < 20 ? valueOf(path.scope.getBinding(path.node.name)) : undefined;
  return value ? follow(value, steps + 1) : path;
}

/** A function is a plain clause, and a literal with only other keys is an abort clause or mere data. */
function isHarmless(expression: NodePath): boolean {
  const { node } = follow(expression);
  if (!node || t.isFunction(node) || t.isLiteral(node) || t.isArrayExpression(node)) return true;
  return (
    t.isObjectExpression(node) &&
    node.properties.every((key) => !["control", "__proto__", undefined].includes(keyOf(key)))
  );
}

function hasOnlyPlain(members: NodePath[]): boolean {
  return members.every((member) => {
    const { node } = member;
    if (t.isMethod(node)) return node.kind !== "get" && !node.decorators?.length;
    if (t.isTSDeclareMethod(node) || t.isClassPrivateProperty(node)) return true;
    if (!t.isObjectProperty(node) && !t.isClassProperty(node)) return false;
    return keyOf(node) !== "__proto__" && isHarmless(member.get("value") as NodePath);
  });
}

export function isPlainObject(expression: NodePath): boolean {
  const path = follow(expression);
  if (path.isObjectExpression()) return hasOnlyPlain(path.get("properties"));
  return (path.isNewExpression() || path.isCallExpression()) && makesPlain(path.get("callee") as NodePath);
}

/** A class of plain clauses, or a function that ends by returning a literal of them. */
export function makesPlain(expression: NodePath): boolean {
  const path = follow(expression);
  if (path.isClass()) {
    const { superClass, decorators, body } = path.node;
    let returnsOther = false;
    for (const member of body.body.filter((node) => t.isClassMethod(node, { kind: "constructor" }))) {
      t.traverseFast(member, (node) => void (returnsOther ||= t.isReturnStatement(node)));
    }
    return !superClass && !decorators?.length && !returnsOther && hasOnlyPlain(path.get("body.body") as NodePath[]);
  }
  if (!path.isFunction()) return false;
  const body = path.get("body") as NodePath;
  const results: NodePath[] = body.isBlockStatement() ? [] : [body];
  if (body.isBlockStatement()) {
    body.traverse({
      Function: (nested) => nested.skip(),
      ReturnStatement: (statement) => void results.push(statement.get("argument") as NodePath),
    });
  }
  const isPlainLiteral = (result: NodePath) => result.isObjectExpression() && hasOnlyPlain(result.get("properties"));
  return results.length > 0 && results.map(inner).every(isPlainLiteral);
}

export function clausesOf(expression: NodePath): Clauses {
  if (isPlainObject(expression)) return "plain";
  const path = follow(expression);
  const made = path.isNewExpression() || path.isCallExpression();
  const named = made ? inner(path.get("callee") as NodePath) : path;
  const imported = named.isIdentifier() && importOf(named.scope.getBinding(named.node.name));
  return imported ? { ...imported, made } : "unknown";
}

/** A literal whose every clause is written in it, as an argument: no other code has seen any part of it. */
export function isWrittenInline(expression: NodePath): boolean {
  const path = inner(expression);
  if (!path.isObjectExpression() || outer(path).listKey !== "arguments") return false;
  let reachesItself = false;
  t.traverseFast(path.node, (node) => void (reachesItself ||= t.isThisExpression(node)));
  const isLiteral = (member: NodePath) => member.isMethod() || !inner(member.get("value") as NodePath).isIdentifier();
  return !reachesItself && path.get("properties").every((member) => !member.isSpreadElement() && isLiteral(member));
}
