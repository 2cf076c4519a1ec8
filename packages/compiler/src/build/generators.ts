// Generators. The parameters note the handlers in force at the call, and a *run* puts them back at each resumption if
// the consumer has none.
//
//   function* f(a) { yield x; }   =>   function* f(a, ...{ made$ = made() }) {
//                                        const run$ = running(made$);
//                                        try { run$.resume(yield run$.suspend(x)); } finally { run$.suspend(); }
//                                      }
//
// The twin of a generator is a second body inside it, in which a call that suspends yields to the twin of `next`.
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { boundIn, contains, realParams } from "../ast/walk";
import { Context } from "./context";
import { unlessAway } from "./sent";
import { bodyOf, children } from "./visit";

type Expr = t.Expression;

const onRun = (run: string, method: string, ...args: Expr[]): Expr => b.call(b.member(b.id(run), method), ...args);

const isStrictDirective = ({ value }: t.Directive): boolean => value.value === "use strict";

/** Whether one more parameter, with an expression in it, would change what the function means. */
function needsItsParameters(fn: FunctionInfo): boolean {
  if (fn.strict && fn.parent!.strict) return false;
  const { params, body, type } = fn.node as t.Function;
  if (fn.strict) return !type.startsWith("Class") && (body as t.BlockStatement).directives.some(isStrictDirective);
  const names = params.flatMap((param) => boundIn(param)).map(({ name }) => name);
  if (names.includes("arguments") || new Set(names).size < names.length) return true;
  if (params.some((param) => param.type !== "Identifier")) return false;
  // `arguments` is tied to simple parameters, and has a `callee`. An `eval` may use that, or declare a parameter again.
  const isTied = fn.leaksArguments || names.some((name) => fn.scope.bindings.get(name)?.written);
  return fn.keepsScopes || (fn.uses.has("arguments") && (isTied || fn.barrier !== undefined));
}

/**
 * Adds a parameter to `params`, those built for the generator of `ctx`, which notes the handlers in force at the call.
 * Gives its name, and takes out of `directives` what may no longer stand there. Some functions of sloppy code cannot
 * have one: it then gives `undefined`, and the body should call `made` when it starts.
 */
export function addMadeParameter(ctx: Context, params: b.Parameter[], directives: t.Directive[]): string | undefined {
  if (needsItsParameters(ctx.fn)) return undefined;
  const name = ctx.unit.names.shared("made$");
  const orElse = (left: t.Node, right: Expr): t.AssignmentPattern =>
    ({ type: "AssignmentPattern", left, right }) as t.AssignmentPattern;
  const noted = b.property(name, orElse(b.id(name), unlessAway(ctx, ctx.fn, ctx.helpers.call("made"), b.undef)));
  const pattern = b.objectPattern([{ ...noted, shorthand: true }]);
  const rest = params.at(-1)?.type === "RestElement" ? (params.pop() as t.RestElement) : undefined;
  if (rest) {
    const operands = (): Expr[] => [b.id("arguments"), b.num(realParams(ctx.fn.node as t.Function).length - 1)];
    const sliced = (): Expr => b.callWith(b.member(b.member(b.array([]), "slice"), "call"), operands());
    const values = unlessAway(ctx, ctx.fn, ctx.helpers.call("restOf", ...operands()), sliced);
    pattern.properties.push(b.property("rest$", orElse(rest.argument, values)));
  }
  params.push({ ...rest, type: "RestElement", argument: pattern });
  directives.splice(0, directives.length, ...directives.filter((directive) => !isStrictDirective(directive)));
  return name;
}

export function yieldInRun(ctx: Context, node: t.YieldExpression): Expr {
  const made = children(ctx, node);
  const argument = b.at(node, onRun(ctx.run!, node.delegate ? "delegate" : "suspend", made.argument ?? b.undef()));
  return b.at(node, onRun(ctx.run!, "resume", { ...made, argument }));
}

/** Opens each place that the `throw` and `return` of a generator can reach from a `yield` inside `node`. */
export const resumeRun = (ctx: Context, node: t.Node): t.Statement[] =>
  ctx.run && contains(node, ({ type }) => type === "YieldExpression") ? [b.run(onRun(ctx.run, "resume"))] : [];

export function tryInRun(ctx: Context, node: t.TryStatement, made: t.TryStatement): t.TryStatement {
  made.handler?.body.body.unshift(...resumeRun(ctx, node));
  made.finalizer?.body.unshift(...resumeRun(ctx, node));
  return made;
}

function bodyIn(outer: Context, node: t.Function, form: "direct" | "yielding", run: string): t.BlockStatement {
  const ctx = new Context(outer.parent, outer.fn, form);
  Object.assign(ctx, { run, holdsSites: true });
  const block = b.block(bodyOf(ctx, node));
  if (form === "yielding" || ctx.hasSites) ctx.addForm(undefined, [], block).task = run;
  else block.body.unshift(...ctx.declareLocals());
  return block;
}

/** The body of a generator that `hasRun`. It changes `params` and `directives` as `addMadeParameter` does. */
export function generatorBody(outer: Context, params: b.Parameter[], directives: t.Directive[]): t.Statement[] {
  const { twinned } = outer.fn;
  const node = outer.fn.node as t.Function;
  const run = outer.unit.names.shared("run$");
  const made = addMadeParameter(outer, params, directives);
  let block: t.BlockStatement;
  if (!twinned) block = bodyIn(outer, node, "direct", run);
  else if (outer.inTwin) block = bodyIn(outer, node, "yielding", run);
  else {
    const [consequent, alternate] = (["direct", "yielding"] as const).map((form) => bodyIn(outer, node, form, run));
    block = b.block([{ type: "IfStatement", test: b.not(b.member(b.id(run), "isTwin")), consequent, alternate }]);
  }
  const bodies = twinned ? [b.bool(!outer.inTwin), b.bool(true)] : [];
  const start = outer.helpers.call("running", made ? b.id(made) : outer.helpers.call("made"), ...bodies);
  return [b.declare("const", run, start), { ...b.tryFinally([], [b.run(onRun(run, "suspend"))]), block }];
}
