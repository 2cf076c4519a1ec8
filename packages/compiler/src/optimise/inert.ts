// A clause runs outside its handler, and switching the scope costs more than a small clause does. The switch can be
// left out when the clause cannot run anyone else's code: no unknown call, no property, and no operator on an object,
// whose `valueOf` might perform. What is not known to be a primitive is tested as the clause starts.
import type * as t from "@babel/types";
import { requestOf } from "../analyse/forms";
import type { Analysis, Binding, FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { eachChild, isLoop, memberName, unwrap } from "../ast/walk";
import { isConstant } from "./handler";

/** How a copy of a control clause treats its continuation. */
export interface Resuming {
  binding: Binding | undefined;
  /** Whether `resume` runs the body, and leaves the handler if the answer is no number. Otherwise it does nothing. */
  runsBody: boolean;
}

const HARMLESS =
  /^((Block|Expression|Return|If|Throw|Break|Continue|Empty|Labeled|Switch|For|While|DoWhile)Statement|SwitchCase|VariableDeclaration|(Conditional|Logical|Sequence|Array|This)Expression|(Numeric|String|Boolean|Null|BigInt)Literal|Directive\w*)$/;
const PRIMITIVE = /^((Numeric|String|Boolean|Null|BigInt|Template)Literal|(Binary|Unary|Update)Expression)$/;
const STORES_RIGHT = /^(|&&|\|\||\?\?)=$/;

/** Whether `target` is the same effect or capability in every run of the clause `fn`. */
export function isPinnable(target: t.Node, fn: FunctionInfo, analysis: Analysis): boolean {
  const binding = analysis.bindings.get(target);
  return isConstant(binding) && binding.scope.fn !== fn;
}

/** The variables that must hold numbers for `fn` to be inert, or nothing if it is not. */
export function inertIf(
  fn: FunctionInfo,
  analysis: Analysis,
  resuming?: Resuming,
  callers: FunctionInfo[] = [],
): t.Identifier[] | undefined {
  const guards = new Map<Binding, t.Identifier>();
  const assigned = new Set<Binding>();
  let inert = true;
  /** Whether other code may have run, and changed what was tested. */
  let interrupted = false;
  let loops = false;

  const isResume = ({ callee }: t.CallExpression): boolean =>
    resuming?.binding !== undefined && analysis.bindings.get(unwrap(callee)) === resuming.binding;

  /** A call that only computes: of `Math`, or of a function of this file that is one expression. */
  function isArithmetic(node: t.CallExpression): boolean {
    const callee = unwrap(node.callee);
    const owner =
      memberName(callee) === undefined ? undefined : analysis.bindings.get((callee as t.MemberExpression).object);
    if (owner?.kind === "global" && owner.name === "Math") return !owner.written && memberName(callee) !== "sumPrecise";
    const { target } = analysis.calls.get(node)!;
    if (!target || target === fn || callers.includes(target) || target.calls.some(({ suspends }) => suspends))
      return false;
    const { body, params, async, generator } = target.node as t.Function;
    const result =
      body.type !== "BlockStatement" ? body : body.body.length === 1 && (body.body[0] as t.ReturnStatement).argument;
    if (async || generator || !result || !isPrimitive(result) || params.some(({ type }) => type !== "Identifier"))
      return false;
    const tested = inertIf(target, analysis, undefined, [...callers, fn]);
    return tested?.every((name) => analysis.bindings.get(name)!.scope.fn === target) === true;
  }

  function isPrimitive(wrapped: t.Node, assumed = new Set<Binding>()): boolean {
    const node = unwrap(wrapped);
    const all = (...nodes: t.Node[]): boolean => nodes.every((inner) => isPrimitive(inner, assumed));
    switch (node.type) {
      case "AssignmentExpression":
        return !STORES_RIGHT.test(node.operator) || (all(node.right) && (node.operator === "=" || all(node.left)));
      case "ConditionalExpression":
        return all(node.consequent, node.alternate);
      case "LogicalExpression":
        return all(node.left, node.right);
      case "CallExpression":
        return isResume(node) ? resuming!.runsBody : analysis.calls.get(node)!.scope.fn === fn && isArithmetic(node);
      case "Identifier": {
        const binding = analysis.bindings.get(node);
        if (!binding?.value || (binding.exported && binding.written) || !/^(let|const)$/.test(binding.kind))
          return false;
        if (assumed.has(binding)) return true;
        assumed.add(binding);
        // An answer that is no number stays in an outer variable after this run has left the handler for it.
        const isOwn = binding.scope.fn === fn;
        const stores = (value: t.Node): boolean => all(value) && (isOwn || !holdsAnswer(value));
        return (
          stores(binding.value) &&
          binding.references.every(({ use, by }) => use !== "write" || (by !== undefined && stores(by)))
        );
      }
      default:
        return PRIMITIVE.test(node.type);
    }
  }

  const holdsAnswer = (value: t.Node): boolean =>
    resuming?.runsBody === true &&
    !PRIMITIVE.test(value.type) &&
    !(value.type === "AssignmentExpression" && !STORES_RIGHT.test(value.operator));

  function mustBePrimitive(wrapped: t.Node): void {
    const node = unwrap(wrapped);
    if (isPrimitive(node)) return;
    const binding = analysis.bindings.get(node);
    if (!binding || binding.kind === "global" || (binding.written && interrupted)) inert = false;
    else if (binding.scope.fn === fn && binding.kind !== "param") {
      if (binding.written || !binding.value || binding.kind === "var" || assigned.has(binding)) inert = false;
      else {
        assigned.add(binding);
        mustBePrimitive(binding.value);
        assigned.delete(binding);
      }
    } else if (binding.references.every(({ order }) => order > binding.readyAt))
      guards.set(binding, node as t.Identifier);
    else inert = false;
  }

  function write(target: t.Node, keepsPrimitive: boolean): void {
    const binding = analysis.bindings.get(unwrap(target));
    if (!binding || binding.kind === "global") inert = false;
    else if (!keepsPrimitive) assigned.add(binding);
  }

  function visitCall(node: t.CallExpression): void {
    const request = analysis.calls.get(node)!.form === "perform" ? requestOf(node) : undefined;
    const args = (request?.call ?? node).arguments;
    args.forEach(visit);
    if (isResume(node)) interrupted ||= resuming!.runsBody;
    else if (request) {
      // A `perform` in an inlined clause names its scope itself. One in a twin does not.
      inert &&= !resuming?.runsBody && callers.length === 0 && isPinnable(request.target, fn, analysis);
      interrupted = true;
    } else if (isArithmetic(node)) args.forEach(mustBePrimitive);
    else inert = false;
  }

  function visit(wrapped: t.Node): void {
    const node = unwrap(wrapped);
    loops ||= isLoop(node);
    if (node.type === "Identifier")
      inert &&= analysis.bindings.get(node)?.kind !== "global" || /^(undefined|NaN|Infinity)$/.test(node.name);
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
      write(node.left, isPrimitive(node));
      inert &&= callers.length === 0;
      if (!STORES_RIGHT.test(node.operator)) eachChild(node, mustBePrimitive);
    } else if (node.type === "VariableDeclarator") {
      inert &&= node.id.type === "Identifier";
      if (node.init) visit(node.init);
    } else if (node.type === "CallExpression") visitCall(node);
    else if (HARMLESS.test(node.type)) eachChild(node, visit);
    else inert = false;
  }

  visit((fn.node as t.Function).body);
  const isSound = [...guards.keys()].every(
    (binding) => !assigned.has(binding) && !(binding.written && loops && interrupted),
  );
  return inert && isSound ? [...guards.values()] : undefined;
}

/** Whether any of `guards`, as `read` gives them, fails. */
export const failsGuards = (guards: t.Identifier[], read: (guard: t.Identifier) => t.Expression): t.Expression =>
  guards
    .map((guard) => b.binary("!==", b.unary("typeof", read(guard)), b.str("number")))
    .reduce((a, z) => b.logical("||", a, z));
