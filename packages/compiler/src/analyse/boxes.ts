// Finds the variables that a plain clause assigns, which direct code keeps in an object. V8 can hold a field in a register
// through a loop, and updates a large number in it in place. A closure's variable goes to memory, and is allocated anew.
//
//   let sum = 0; ... emit(x) { sum += x; }   =>   let sum = { sum$: 0 }; ... emit(x) { sum.sum$ += x; }
import type * as t from "@babel/types";
import { readClauses } from "./handlers";
import type { Analysis, Binding } from "./model";

function isMovable({ kind, value, exported, scope, references }: Binding): boolean {
  if (kind !== "let" || value === undefined || exported || scope.node.type.startsWith("For")) return false;
  return references.every(({ use, node }) => use !== "call" && node.type === "Identifier");
}

export function findBoxes(analysis: Analysis): Set<Binding> {
  const found = new Set<Binding>();
  for (const { form, node } of analysis.calls.values()) {
    const written = form === "handle" && (node as t.CallExpression).arguments[2];
    for (const { kind, fn } of (written && readClauses(written, analysis)?.values()) || []) {
      for (const binding of kind === "data" ? [] : fn!.free) {
        const isAssigned = binding.references.some(({ use, scope }) => use === "write" && scope.fn === fn);
        if (isAssigned && isMovable(binding)) found.add(binding);
      }
    }
  }
  return found;
}
