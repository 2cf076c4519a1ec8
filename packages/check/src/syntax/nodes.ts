// Small questions about the syntax tree.
import type TS from "typescript";
import { ts } from "../typescript";

type Wrapper = TS.ParenthesizedExpression | TS.AssertionExpression | TS.SatisfiesExpression | TS.NonNullExpression;

function isWrapper(node: TS.Node): node is Wrapper {
  const { kind } = node;
  const K = ts.SyntaxKind;
  return (
    kind === K.ParenthesizedExpression ||
    kind === K.AsExpression ||
    kind === K.NonNullExpression ||
    kind === K.SatisfiesExpression ||
    kind === K.TypeAssertionExpression ||
    kind === K.ExpressionWithTypeArguments
  );
}

/** Without the parentheses and type assertions around it. */
export function inner(node: TS.Node): TS.Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** With the parentheses and type assertions around it. */
export function outer(node: TS.Node): TS.Node {
  while (node.parent && isWrapper(node.parent)) node = node.parent;
  return node;
}

export const contains = (whole: TS.Node, part: TS.Node): boolean => whole.pos <= part.pos && part.end <= whole.end;

export function hasModifier(node: TS.Node, kind: TS.SyntaxKind): boolean {
  return (node as { modifiers?: readonly TS.Node[] }).modifiers?.some((modifier) => modifier.kind === kind) ?? false;
}

/** The nodes from `node` up to the function that holds it, each with its parent. */
export function* ancestry(node: TS.Node): Generator<[child: TS.Node, parent: TS.Node]> {
  for (let child = node; child.parent && !ts.isFunctionLike(child.parent); child = child.parent) {
    yield [child, child.parent];
  }
}

/** The call `node.then(…)`, `node.catch(…)` or `node.finally(…)`, if there is one. */
export function promiseStep(node: TS.Node): { name: string; call: TS.CallExpression } | undefined {
  const { parent } = outer(node);
  if (!ts.isPropertyAccessExpression(parent) || !ts.isCallExpression(parent.parent)) return undefined;
  const name = parent.name.text;
  return name === "then" || name === "catch" || name === "finally" ? { name, call: parent.parent } : undefined;
}

/** Is this expression's value thrown away? A promise is, if the end of its `then` chain is. */
export function isDiscarded(node: TS.Node): boolean {
  const whole = outer(node);
  const { parent } = whole;
  if (!parent) return false;
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return true;
  if (ts.isConditionalExpression(parent)) return parent.condition !== whole && isDiscarded(parent);
  if (ts.isBinaryExpression(parent)) {
    const K = ts.SyntaxKind;
    const operator = parent.operatorToken.kind;
    if (operator === K.CommaToken) return parent.left === whole || isDiscarded(parent);
    const logical = operator === K.AmpersandAmpersandToken || operator === K.BarBarToken;
    return logical && parent.right === whole && isDiscarded(parent);
  }
  const step = promiseStep(node);
  return step !== undefined && isDiscarded(step.call);
}

/** The name that a function or class is known by: its own, or that of the variable or property that it initialises. */
export function nameOf(node: TS.Node): string | undefined {
  const own = (node as TS.NamedDeclaration).name;
  if (own) return (own as TS.Identifier).text ?? own.getText();
  const { parent } = outer(node);
  if (!parent) return undefined;
  if (ts.isExportAssignment(parent) || hasModifier(node, ts.SyntaxKind.DefaultKeyword)) return "default";
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent)) {
    return (parent.name as TS.Identifier).text;
  }
  const assigned = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  return assigned && ts.isPropertyAccessExpression(parent.left) ? parent.left.name.text : undefined;
}

/** A function with no name of its own, or a member of an object literal that is an argument, as a clause is. */
export function isCallback({ name, node }: { name: string | undefined; node: TS.Node }): boolean {
  let holder = outer(node).parent;
  if (!ts.isPropertyAssignment(holder) && !ts.isObjectLiteralExpression(holder)) return name === undefined;
  while (ts.isPropertyAssignment(holder) || ts.isObjectLiteralExpression(holder)) holder = outer(holder).parent;
  return ts.isCallOrNewExpression(holder);
}

/** A node's text on one line, cut short. */
export function excerpt(node: TS.Node, limit = 40): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > limit ? `${text.slice(0, limit - 1)}…` : text;
}

/** What a call calls, as written; for any other node, the node. */
export const calleeOf = (node: TS.Node): TS.Node =>
  ts.isCallExpression(node) || ts.isNewExpression(node) ? node.expression : node;
