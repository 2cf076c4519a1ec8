// Takes the scopes of a file. Decides which calls may suspend and which functions get a twin.
//
//   const square = (x) => x * x;             // calls nothing: left as written
//   function main() { report(square(2)); }   // only the top level calls it: no twin
//   export const report = (x) => log(x);     // `log` is unknown, and so are its callers: a twin
import type * as t from "@babel/types";
import { BARRIERS, FORMS } from "@effc/semantics";
import { contains, isFunction, isFunctionLiteral, memberName, namesFile, unwrap } from "../ast/walk";
import type { CompileOptions, Need } from "../options";
import { formOf, isLeafGlobal, requestOf } from "./forms";
import type { Analysis, Call, FunctionInfo, Iteration, Scope } from "./model";
import { functionOf } from "./resolve";

export const calleeOf = ({ node }: Call): t.Node =>
  unwrap(node.type === "TaggedTemplateExpression" ? node.tag : node.callee);

export const isAsync = (fn: FunctionInfo): boolean => (fn.node as t.Function).async === true;

/** An async function or a generator holds its twin as a second body, and no call of it suspends the caller. */
export const holdsTwin = (fn: FunctionInfo): boolean => isAsync(fn) || (fn.node as t.Function).generator === true;

const mayCall = ({ type }: t.Node): boolean => /MemberExpression$|^(New|Class|JSX|Spread|ObjectPattern)/.test(type);

/** Whether the body may run code that is not its own. A conversion to a primitive is not counted. */
export const hasRun = ({ node, calls, iterations, isAside }: FunctionInfo): boolean =>
  !isAside &&
  (node as t.Function).generator === true &&
  !(node as t.Function).async &&
  (calls.length + iterations.length > 0 || contains((node as t.Function).body, mayCall));

function immediateTarget(callee: t.Node, analysis: Analysis): FunctionInfo | undefined {
  const method = memberName(callee);
  const literal = method === "call" || method === "apply" ? unwrap((callee as t.MemberExpression).object) : callee;
  const target = isFunctionLiteral(literal) ? analysis.functions.get(literal) : undefined;
  if (target) target.immediate = true;
  return target;
}

/** Fills in what each call calls. Returns those that may suspend whatever the rest of the file does. */
function classify(analysis: Analysis): Call[] {
  const requests = new Set<t.Node>();
  for (const call of analysis.calls.values()) {
    const callee = calleeOf(call);
    if (call.node.type !== "CallExpression") continue;
    call.form = formOf(callee, analysis);
    const request = call.form === "perform" && requestOf(call.node);
    if (request) requests.add(request.call);
    call.target = functionOf(analysis.bindings.get(callee), analysis) ?? immediateTarget(callee, analysis);
  }
  return [...analysis.calls.values()].filter((call) => {
    if (call.node.type !== "CallExpression") return true;
    if (call.form) return FORMS[call.form].suspends;
    const callee = calleeOf(call);
    if (call.target || requests.has(call.node) || callee.type === "Import" || callee.type === "Super") return false;
    // Bundlers look for `serviceWorker.register(new URL(…))` and `worklet.addModule(new URL(…))` as they are written.
    if (/^(register|addModule)$/.test(memberName(callee) ?? "") && namesFile(call.node.arguments[0])) return false;
    return !isLeafGlobal(callee, analysis);
  });
}

/**
 * A module wrapper passes its factory to a function that is called at once, at the top level, and only calls it or
 * hands it to `define`. So the factory runs as the top level does.
 */
function markFactories(analysis: Analysis): void {
  for (const { node, target } of analysis.program.calls) {
    if (!target?.immediate || node.type !== "CallExpression" || memberName(unwrap(node.callee))) continue;
    const registered = new Set(
      target.calls
        .filter((call) => isLeafGlobal(calleeOf(call), analysis))
        .flatMap((call): t.Node[] => (call.node as t.CallExpression).arguments ?? []),
    );
    node.arguments.forEach((argument, index) => {
      const factory = analysis.functions.get(unwrap(argument));
      const param = analysis.bindings.get((target.node as t.Function).params[index]);
      const staysHere = param?.references.every(
        ({ node: name, scope, use }) => scope.fn === target && (use === "call" || registered.has(name)),
      );
      if (factory && staysHere && !param!.exported && !target.uses.has("arguments")) factory.immediate = true;
    });
  }
}

function callersOf(analysis: Analysis): Map<FunctionInfo, Call[]> {
  const callers = new Map<FunctionInfo, Call[]>();
  for (const call of analysis.calls.values()) {
    if (call.target)
      callers
        .set(call.target, callers.get(call.target) ?? [])
        .get(call.target)!
        .push(call);
  }
  return callers;
}

/** Whether code that this file cannot see may call `fn`. */
export function escapes(fn: FunctionInfo, analysis: Analysis): boolean {
  const { node, binding } = fn;
  const own = node.type === "FunctionExpression" && node.id ? analysis.bindings.get(node.id) : undefined;
  if (own?.references.some(({ use }) => use !== "call")) return true;
  if (fn.immediate) return false;
  return (
    !binding ||
    binding.exported ||
    binding.alsoVar !== undefined ||
    binding.references.some(({ use }) => use !== "call")
  );
}

/** Marks each function that lies on a cycle of known calls, and, to be safe, those between two cycles. */
function markRecursion(functions: FunctionInfo[], callers: Map<FunctionInfo, Call[]>): void {
  const waiting = new Map(
    functions.map((fn) => [
      fn,
      fn.calls.filter((call) => call.suspends && call.target && !isAsync(call.target)).length,
    ]),
  );
  const finished = functions.filter((fn) => waiting.get(fn) === 0);
  for (const fn of finished) {
    for (const { scope, suspends } of (!isAsync(fn) && callers.get(fn)) || []) {
      if (suspends && waiting.has(scope.fn) && waiting.set(scope.fn, waiting.get(scope.fn)! - 1).get(scope.fn) === 0)
        finished.push(scope.fn);
    }
  }
  for (const [fn, left] of waiting) fn.recursive = left > 0;
}

export function selectTwins(analysis: Analysis, { need, isPackage }: CompileOptions): void {
  const suspending: (Call | Iteration)[] = [...classify(analysis), ...analysis.iterations.values()];
  markFactories(analysis);
  const callers = callersOf(analysis);
  const needOf = ({ node }: FunctionInfo): Need => (isFunction(node) && node.loc && need?.(node.loc.start)) || "twin";
  const lacksTwin = (fn: FunctionInfo): boolean => needOf(fn) !== "twin";
  for (const fn of analysis.functions.values()) fn.isAside = needOf(fn) === "none";

  // A cancellation follows the promise of an async function through the twins of its callers.
  const stoppable = [...analysis.functions.values()].filter(
    (fn) => !isPackage && isAsync(fn) && !(fn.node as t.Function).generator && !lacksTwin(fn),
  );
  for (const fn of stoppable) {
    fn.isStoppable = fn.awaits || fn.calls.length > 0;
    if (fn.isStoppable) for (const caller of callers.get(fn) ?? []) suspending.push(caller);
  }

  for (const call of suspending) {
    const { fn } = call.scope;
    if ("suspends" in call) call.suspends = true;
    for (let scope: Scope | undefined = call.scope; scope?.fn === fn && !scope.suspends; scope = scope.parent) {
      scope.suspends = true;
      // A CPS twin moves a class's heritage and keys out of the class, where its own name means something else.
      if (scope.node.type.startsWith("Class") && !scope.holdsVars)
        fn.keepsScopes ||= [...scope.bindings.values()].some(({ references }) => references.length > 0);
    }
    if (fn.keepsScopes && fn.namesYield) fn.barrier ??= BARRIERS.neitherTwin;
    if (fn.suspendsAt || fn.barrier || lacksTwin(fn)) continue;
    fn.suspendsAt = call;
    if (!holdsTwin(fn)) for (const caller of callers.get(fn) ?? []) suspending.push(caller);
  }

  const twinned = [...analysis.functions.values()].filter(
    (fn) => fn.suspendsAt && (holdsTwin(fn) || escapes(fn, analysis)),
  );
  for (const fn of twinned) fn.twinned = fn.twinnedInDirect = true;
  for (const fn of twinned) {
    for (const { target, suspends } of fn.calls) {
      if (!target || !suspends || isAsync(target)) continue;
      target.twinnedInDirect ||= target.parent !== fn;
      if (!target.twinned) twinned.push(target);
      target.twinned = true;
    }
  }
  for (const fn of stoppable) fn.isStoppable &&= fn.awaits || fn.twinned;
  markRecursion(
    [...analysis.functions.values()].filter((fn) => fn.suspendsAt),
    callers,
  );
}
