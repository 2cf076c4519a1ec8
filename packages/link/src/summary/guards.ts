// What a `typeof` test says about a variable. It keeps a callback out of the options of `f(optionsOrCallback)`.
import type * as t from "@babel/types";
import { type Binding, unwrap } from "@effc/compiler";
import type { Site, Writer } from "./writer";

/** The variables that hold no function when `test` comes out as `outcome`. */
function notFunctions(out: Writer, test: t.Node, outcome: boolean): Binding[] {
  const node = unwrap(test);
  if (node.type === "UnaryExpression" && node.operator === "!") return notFunctions(out, node.argument, !outcome);
  if (node.type === "LogicalExpression" && node.operator === (outcome ? "&&" : "||"))
    return [node.left, node.right].flatMap((side) => notFunctions(out, side, outcome));
  if (node.type !== "BinaryExpression" || !/^[=!]==?$/.test(node.operator)) return [];
  const { left, right, operator } = node;
  if (left.type !== "UnaryExpression" || left.operator !== "typeof" || right.type !== "StringLiteral") return [];
  const binding = out.bindingOf(left.argument);
  const isEqual = operator.startsWith("=") === outcome;
  const isFixed = binding && !binding.written && (binding.kind === "param" || binding.kind === "const");
  return isFixed && isEqual !== (right.value === "function") ? [binding] : [];
}

/** `site`, in the branch that is taken when `test` comes out as `outcome`. */
export function given(site: Site, test: t.Node, outcome: boolean): Site {
  const shown = notFunctions(site.out, test, outcome);
  return shown.length > 0 ? { ...site, notFunctions: [...site.notFunctions, ...shown] } : site;
}
