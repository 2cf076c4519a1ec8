// V8 allocates a number that outgrows a small integer on each write to a closure's variable, but not to a field.
// So a variable that a clause sums into moves to an object of its own.
//
//   let sum = 0; ... emit(x) { sum += x; }   =>   let sum = { sum$: 0 }; ... emit(x) { sum.sum$ += x; }
import type * as t from "@babel/types";
import type { Analysis, Binding } from "../analyse/model";
import { readClauses } from "./handler";

function accumulates(by: t.Node | undefined): boolean {
  if (by?.type !== "AssignmentExpression") return false;
  const step = by.operator === "=" ? (by.right.type === "BinaryExpression" ? by.right : undefined) : by;
  return step !== undefined && /^[-+*/]=?$/.test(step.operator) && step.right.type !== "NumericLiteral";
}

export function findAccumulators(analysis: Analysis): Set<Binding> {
  const found = new Set<Binding>();
  for (const { form, node } of analysis.calls.values()) {
    const written = form === "handle" && (node as t.CallExpression).arguments[2];
    for (const { fn } of (written && readClauses(written, analysis)?.values()) || []) {
      for (const binding of fn?.free ?? []) {
        const { kind, value, exported, scope, references } = binding;
        const isPlainLet =
          kind === "let" && value?.type === "NumericLiteral" && !exported && !scope.node.type.startsWith("For");
        const isMovable =
          isPlainLet && references.every(({ use, node: name }) => use !== "call" && name.type === "Identifier");
        if (isMovable && references.some(({ by, scope: from }) => from.fn === fn && accumulates(by)))
          found.add(binding);
      }
    }
  }
  return found;
}
