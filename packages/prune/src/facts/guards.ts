// What a `typeof` test says about a variable. It keeps a callback out of the options of `f(optionsOrCallback)`.
import type { Binding, NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { inner } from "../names";
import { child, type Site } from "./writer";

/** The variables that hold no function when `test` comes out as `outcome`. */
function notFunctions(test: NodePath, outcome: boolean): Binding[] {
  const path = inner(test);
  const { node } = path;
  if (t.isUnaryExpression(node, { operator: "!" })) return notFunctions(child(path, "argument"), !outcome);
  if (t.isLogicalExpression(node, { operator: outcome ? "&&" : "||" }))
    return ["left", "right"].flatMap((side) => notFunctions(child(path, side), outcome));
  if (!t.isBinaryExpression(node) || !/^[=!]==?$/.test(node.operator)) return [];
  const { left, right, operator } = node;
  if (!t.isUnaryExpression(left, { operator: "typeof" }) || !t.isIdentifier(left.argument) || !t.isStringLiteral(right))
    return [];
  const binding = path.scope.getBinding(left.argument.name);
  const isEqual = operator.startsWith("=") === outcome;
  const isFixed = binding?.constant && (binding.kind === "param" || binding.kind === "const");
  return isFixed && isEqual !== (right.value === "function") ? [binding] : [];
}

/** `site`, in the branch that is taken when `test` comes out as `outcome`. */
export const given = (site: Site, test: NodePath, outcome: boolean): Site => ({
  ...site,
  notFunctions: [...site.notFunctions, ...notFunctions(test, outcome)],
});
