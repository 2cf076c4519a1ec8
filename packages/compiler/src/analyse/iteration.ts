// Finds the places where the language drives an iterator that may be anyone's, and so may suspend.
//
//   for (const item of items) ...       // may suspend
//   [a, b] = [b, a];                    // cannot: it is an array
import type * as t from "@babel/types";
import { eachChild, memberName, unwrap } from "../ast/walk";
import type { Analysis, Binding, Iteration } from "./model";

const GIVES_ARRAY = /^(Object\.(keys|values|entries)|Array\.(from|of))$/;

function globalCalled(node: t.Node, analysis: Analysis): string | undefined {
  const callee = node.type === "CallExpression" ? unwrap(node.callee) : undefined;
  const owner = callee?.type === "MemberExpression" ? analysis.bindings.get(callee.object) : undefined;
  return owner?.kind === "global" && !owner.written ? `${owner.name}.${memberName(callee!)}` : undefined;
}

function isRestParameter({ kind, name, scope }: Binding): boolean {
  const last = kind === "param" ? (scope.fn.node as t.Function).params?.at(-1) : undefined;
  return last?.type === "RestElement" && last.argument.type === "Identifier" && last.argument.name === name;
}

/** Whether `node` is plainly an array or a string. A replacement for the iterator of one is a barrier. */
function isList(wrapped: t.Node, analysis: Analysis, followsNames = true): boolean {
  const node = unwrap(wrapped);
  if (/^(ArrayExpression|StringLiteral|TemplateLiteral)$/.test(node.type)) return true;
  if (node.type === "ConditionalExpression")
    return [node.consequent, node.alternate].every((branch) => isList(branch, analysis, followsNames));
  if (node.type !== "Identifier") return GIVES_ARRAY.test(globalCalled(node, analysis) ?? "");
  const binding = analysis.bindings.get(node);
  if (!binding) return analysis.argumentsUses.has(node);
  if (binding.written || !followsNames) return false;
  return isRestParameter(binding) || (binding.value !== undefined && isList(binding.value, analysis, false));
}

/** A loop whose operand mentions the loop's own variables must keep them in sight, and so stays as it is. */
const seesItself = (loop: t.ForOfStatement | t.ForInStatement, analysis: Analysis): boolean =>
  [...analysis.scopes.get(loop)!.bindings.values()].some(({ references }) =>
    references.some(({ node }) => holds(loop.right, node)),
  );

function holds(root: t.Node, wanted: t.Node): boolean {
  let found = root === wanted;
  eachChild(root, (child) => (found ||= holds(child, wanted)));
  return found;
}

/** A place that iterates, as the walk of the scopes notes it. */
export interface Candidate extends Iteration {
  /** What is iterated over, if that is written there. */
  operand: t.Node | undefined;
  /** The loop in whose head it stands. */
  loop: t.ForOfStatement | t.ForInStatement | undefined;
}

export function noteIterations(candidates: Candidate[], analysis: Analysis): void {
  for (const { node, scope, operand, loop } of candidates) {
    if ((operand && isList(operand, analysis)) || (loop && seesItself(loop, analysis))) continue;
    const isEntry = loop && globalCalled(unwrap(loop.right), analysis) === "Object.entries";
    const { left } = loop ?? {};
    if (isEntry && node === (left?.type === "VariableDeclaration" ? left.declarations[0].id : left)) continue;
    const iteration = { node, scope };
    analysis.iterations.set(node, iteration);
    scope.fn.iterations.push(iteration);
  }
}
