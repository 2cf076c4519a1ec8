// Specialises direct code to a handler that never needs a continuation. The body, and the functions of this file
// that it calls, are copied to the `handle`, where each `perform` is a call of the inlined clause.
//
//   handle(State, count, { get: () => n })
//   =>   specialised(State, { get: () => n }, (scope) => {
//          const get$State = () => n;
//          function count$State() { return get$State() + 1; }
//          return count$State;
//        })
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { contains, realParams } from "../ast/walk";
import type { Context } from "../lower/context";
import { directForm } from "../lower/functions";
import { site } from "../normalise/site";
import type { Clause, WrittenHandler } from "./handler";
import { bodyStatements, canInline, clauseFunction } from "./inline-clauses";
import { type Capability, copyOf, type Evidence, type Layer, mayPerform, reachableFrom } from "./knowledge";
import { loopTailCalls } from "./loop-tail-calls";
import { resumptionOf } from "./resumption";
import { returnAborts } from "./return-aborts";
import { substitute } from "./substitute-clauses";

/** The flag of a layer whose copies return to abort, and the function that throws instead. */
const abortNames = new WeakMap<Layer, { flag: string; start: string; rethrow: string }>();

function abortsOf(layer: Layer): { flag: string; start: string; rethrow: string } {
  let made = abortNames.get(layer);
  if (made) return made;
  const { helpers, unit } = layer.site;
  const [flag, start, rethrow] = ["aborted", "abort", "unwind"].map((hint) => unit.names.fresh(hint + layer.suffix));
  abortNames.set(layer, (made = { flag, start, rethrow }));
  const begin = helpers.call("beginAbort", b.id(layer.scope), b.id("name"), b.id("args"));
  const unwind = [b.set(b.id(flag), b.bool(false)), b.raise(helpers.call("pendingAbort", b.id(layer.scope)))];
  layer.declarations.push(
    b.declare("var", flag, b.bool(false)),
    b.declare("const", start, b.arrow([b.id("name"), b.rest("args")], [b.run(begin), b.set(b.id(flag), b.bool(true))])),
    b.declare("const", rethrow, b.arrow([b.id("value")], [b.when(b.id(flag), unwind), b.ret(b.id("value"))])),
  );
  return made;
}

const leaves = (layer: Layer, clause: Clause | undefined): boolean =>
  clause?.kind === "abort" ||
  (clause?.kind === "control" && resumptionOf(clause.fn!, layer.site.analysis).use === "never");

const mayAbort = (layer: Layer, fn: FunctionInfo): boolean =>
  mayPerform(fn, layer.site.analysis, (name) => leaves(layer, layer.handler.clauses.get(name)));

export function directCopy(layer: Layer, fn: FunctionInfo, given: (Capability | undefined)[]): string {
  return copyOf(layer, fn, given, (name, prepare) => {
    const made = directForm(layer.site, fn.node as t.Function, prepare);
    const copy = b.at(fn.node, b.func(name, realParams(made) as b.Parameter[], bodyStatements(made)));
    if (made.body.type === "BlockStatement") copy.body.directives = made.body.directives;
    if (mayAbort(layer, fn)) returnAborts(layer.site, copy, abortsOf(layer).flag, () => b.id(abortsOf(layer).rethrow));
    loopTailCalls(fn, copy, layer.site.unit.names);
    // An arrow, which only the body can be, keeps the `this` of the `handle`.
    const arrow = { ...b.arrow(copy.params as b.Parameter[], []), body: copy.body };
    layer.declarations.push(
      fn.uses.has("this") && fn.thisOwner !== fn ? b.declare("const", name, arrow) : b.declaration(copy),
    );
  });
}

export function directCall(
  layer: Layer,
  node: t.Node,
  fn: FunctionInfo,
  copy: t.Expression,
  args: b.Argument[],
): t.Expression {
  return mayAbort(layer, fn) ? site(node, "twin", [copy, ...args]) : b.at(node, b.callWith(b.at(node, copy), args));
}

/** The code for a `perform` whose handler is known, and what to say of it. */
export function directPerformTo(
  ctx: Context,
  node: t.Node,
  evidence: Evidence,
  args: b.Argument[],
): [t.Expression, string] {
  const { layer, clause, lift } = evidence;
  if (leaves(layer, clause) && lift === 0 && !ctx.known!.throwsAborts) {
    return [site(node, "twin", [b.id(abortsOf(layer).start), b.str(clause.name), ...args]), "a jump to the handler"];
  }
  if (leaves(layer, clause)) {
    const begin = ctx.helpers.call("beginAbort", b.id(layer.scope), b.str(clause.name), b.array(args));
    return [b.at(node, ctx.helpers.call("unwind", begin)), "an abort with no search"];
  }
  const how = !canInline(clause.fn, ctx)
    ? "a call with no search"
    : clause.kind === "control"
      ? "the clause runs in place"
      : "the clause is inlined";
  return [
    b.at(node, substitute(ctx, evidence, node, args) ?? b.callWith(b.at(node, clauseFunction(layer, clause)), args)),
    how,
  ];
}

/**
 * Whether control clauses that resume last or never can run as plain and abort clauses do. Nothing may be able to
 * tell: no unknown code that needs capturing, nothing to unwind or reset, and no recursion that must outgrow the stack.
 */
export function needsNoContinuation({ body, clauses }: WrittenHandler, ctx: Context): boolean {
  const isSimple = ({ kind, fn }: Clause): boolean =>
    kind !== "control"
      ? kind !== "opaque"
      : /^(tail|never)$/.test(resumptionOf(fn!, ctx.analysis).use) && canInline(fn, ctx);
  const isClosed = (fn: FunctionInfo): boolean =>
    !fn.recursive &&
    ![...ctx.unit.planOf(fn).values()].some(({ cell }) => cell) &&
    fn.calls.every(({ suspends, target, form }) => !suspends || target || form === "perform") &&
    !contains(
      (fn.node as t.Function).body,
      ({ type }) => type === "TryStatement" || type === "ForOfStatement" || type === "ArrayPattern",
    );
  return (
    body !== undefined &&
    [...clauses.values()].every(isSimple) &&
    reachableFrom(body, ctx.analysis).every((fn) => !fn.calls.some(({ suspends }) => suspends) || isClosed(fn))
  );
}
