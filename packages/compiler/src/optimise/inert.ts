// A clause runs outside its handler, and switching the scope costs more than a small clause does. The switch can be
// left out when the clause cannot run anyone else's code: no call, no property, and no operator on an object, whose
// `valueOf` might perform. What is not known to be a primitive is tested as the clause starts.
import type * as t from "@babel/types";
import { requestOf } from "../analyse/forms";
import type { Analysis, Binding, FunctionInfo } from "../analyse/model";
import { eachChild, isLoop, unwrap } from "../ast/walk";
import { isConstant } from "./handler";

function isPrimitive(node: t.Node | undefined, analysis: Analysis, assumed = new Set<Binding>()): boolean {
  const both = (...nodes: t.Node[]): boolean => nodes.every((inner) => isPrimitive(unwrap(inner), analysis, assumed));
  switch (node?.type) {
    case "NumericLiteral":
    case "StringLiteral":
    case "BooleanLiteral":
    case "NullLiteral":
    case "BigIntLiteral":
    case "TemplateLiteral":
    case "BinaryExpression":
    case "UnaryExpression":
    case "UpdateExpression":
      return true;
    case "AssignmentExpression":
      return /^(|&&|\|\||\?\?)=$/.test(node.operator) ? both(node.right) && (node.operator === "=" || both(node.left)) : true;
    case "ConditionalExpression":
      return both(node.consequent, node.alternate);
    case "LogicalExpression":
      return both(node.left, node.right);
    case "Identifier": {
      const binding = analysis.bindings.get(node);
      if (!binding?.value || (binding.exported && binding.written) || !/^(let|const)$/.test(binding.kind)) return false;
      if (assumed.has(binding)) return true;
      assumed.add(binding);
      return both(binding.value) && binding.references.every(({ use, by }) => use !== "write" || (by !== undefined && both(by)));
    }
    default:
      return false;
  }
}

const HARMLESS =
  /^((Block|Expression|Return|If|Throw|Break|Continue|Empty|Labeled|Switch|For|While|DoWhile)Statement|SwitchCase|VariableDeclaration|(Conditional|Logical|Sequence|Array|This)Expression|(Numeric|String|Boolean|Null|BigInt)Literal|Directive\w*)$/;

/** The variables that must hold numbers for `fn` to be inert, or nothing if it is not. `skip` is a call to look through. */
export function inertIf(fn: FunctionInfo, analysis: Analysis, skip?: Binding): t.Identifier[] | undefined {
  const guards = new Map<Binding, t.Identifier>();
  const assigned = new Set<Binding>();
  let inert = true;
  let performed = false;
  let loops = false;

  function mustBePrimitive(wrapped: t.Node): void {
    const node = unwrap(wrapped);
    if (isPrimitive(node, analysis)) return;
    const binding = analysis.bindings.get(node);
    if (!binding || binding.kind === "global" || (binding.written && performed)) inert = false;
    else if (binding.scope.fn === fn && binding.kind !== "param") {
      if (binding.written || !binding.value || binding.kind === "var" || assigned.has(binding)) inert = false;
      else {
        assigned.add(binding);
        mustBePrimitive(binding.value);
        assigned.delete(binding);
      }
    } else if (binding.references.every(({ order }) => order > binding.readyAt)) guards.set(binding, node as t.Identifier);
    else inert = false;
  }

  function write(target: t.Node, keepsPrimitive: boolean): void {
    const binding = analysis.bindings.get(unwrap(target));
    if (!binding || binding.kind === "global") inert = false;
    else if (!keepsPrimitive) assigned.add(binding);
  }

  function visit(wrapped: t.Node): void {
    const node = unwrap(wrapped);
    loops ||= isLoop(node);
    if (node.type === "Identifier") inert &&= analysis.bindings.get(node)?.kind !== "global" || /^(undefined|NaN|Infinity)$/.test(node.name);
    else if (node.type === "BinaryExpression") {
      eachChild(node, visit);
      if (node.operator === "in" || node.operator === "instanceof") inert = false;
      else if (node.operator !== "===" && node.operator !== "!==") eachChild(node, mustBePrimitive);
    } else if (node.type === "UnaryExpression") {
      visit(node.argument);
      if (!/^(!|typeof|void)$/.test(node.operator)) mustBePrimitive(node.argument);
    } else if (node.type === "UpdateExpression") {
      write(node.argument, true);
      mustBePrimitive(node.argument);
    } else if (node.type === "AssignmentExpression") {
      visit(node.right);
      write(node.left, isPrimitive(node, analysis));
      if (!/^(|&&|\|\||\?\?)=$/.test(node.operator)) eachChild(node, mustBePrimitive);
    } else if (node.type === "VariableDeclarator") {
      inert &&= node.id.type === "Identifier";
      if (node.init) visit(node.init);
    } else if (node.type === "CallExpression") {
      // A `perform` in an inlined clause names its scope itself.
      const request = analysis.calls.get(node)!.form === "perform" ? requestOf(node) : undefined;
      const skipped = skip && analysis.bindings.get(unwrap(node.callee)) === skip;
      inert &&= skipped || (request !== undefined && isPinnable(request.target, fn, analysis));
      (request?.call ?? node).arguments.forEach(visit);
      performed ||= !skipped;
    } else if (HARMLESS.test(node.type)) eachChild(node, visit);
    else inert = false;
  }

  visit((fn.node as t.Function).body);
  const isSound = [...guards.keys()].every((binding) => !assigned.has(binding) && !(binding.written && loops && performed));
  return inert && isSound ? [...guards.values()] : undefined;
}

/** Whether `target` is the same effect or capability in every run of the clause `fn`. */
export function isPinnable(target: t.Node, fn: FunctionInfo, analysis: Analysis): boolean {
  const binding = analysis.bindings.get(target);
  return isConstant(binding) && binding.scope.fn !== fn;
}
