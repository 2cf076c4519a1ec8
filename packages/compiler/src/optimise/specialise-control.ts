// Specialises code to a handler with control clauses. The copies pass their continuation along
// as `k`, so nothing is captured: a `perform` calls the clause, and `resume` runs `k`.
//
//   function choice(n) { return perform(Amb.flip()) ? n : 0; }
//   =>   function choice$Amb(k, n) { return flip$Amb(continuation(choice$Amb$1, k, n)); }
//        function choice$Amb$1({ k, a: n }, v) { return k.run(k, v ? n : 0); }
//
// Each continuation gets the variables that it needs by value, which is what lets it run many times. The clauses are
// twins, so when the native stack is deep they move to the heap and the copies go on from an empty one. A call of
// any other function may be captured in the general way; `k` then becomes one more frame.
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { asIdentifier } from "../ast/names";
import { contains, parameterName, realParams } from "../ast/walk";
import { Context } from "../lower/context";
import { flatten } from "../lower/cps/graph";
import { cpsTwin, flattenedFunction } from "../lower/cps/twin";
import { expression, maySuspend } from "../lower/rewrite";
import { Normaliser } from "../normalise/normaliser";
import { site, stable } from "../normalise/site";
import { normalise } from "../normalise/statements";
import { type Clause, isMovable, type WrittenHandler } from "./handler";
import { failsGuards, inertIf } from "./inert";
import { callsItself, type Capability, copyOf, type Evidence, type Layer } from "./knowledge";
import { emitFunctions, type Jump } from "./pass-continuations";
import { mayResumeTwice, resumptionOf } from "./resumption";

/** Whether each variable of `fn` can be passed by value, and no call of `k` would stand inside a `try`. */
export function canPassContinuations(ctx: Context, fn: FunctionInfo): boolean {
  const isLeft = (loop: t.Node): boolean =>
    contains(loop, (node) => node.type === "ReturnStatement" || ("label" in node && node.label != null));
  const unwinds = (node: t.Node): boolean =>
    node.type === "TryStatement" ||
    (node.type === "ArrayPattern" && maySuspend(ctx, node)) ||
    (node.type === "ForOfStatement" && (maySuspend(ctx, node) || isLeft(node)));
  const { body, params } = fn.node as t.Function;
  const plan = ctx.unit.planOf(fn);
  const isByValue = [...plan.values()].every(({ cell, roundName }) => !cell && !roundName);
  // A jump out of an inner block names the variables that it passes on, so the block must not hide one.
  const names = new Set([...plan.values()].map(({ name }) => name));
  const hides = fn.scopes.some(({ bindings }) =>
    [...bindings.values()].some((binding) => !plan.has(binding) && names.has(binding.name)),
  );
  const fits = fn.uses.size === 0 && fn.strict === ctx.fn.strict && isByValue && !hides;
  return fits && ![body, ...params].some((node) => contains(node, unwinds));
}

export function suitsContinuationPassing({ body, clauses }: WrittenHandler, ctx: Context): boolean {
  const fits = ({ kind, fn }: Clause): boolean => {
    if (fn && fn.strict !== ctx.fn.strict) return false;
    if (kind === "abort") return fn !== undefined && isMovable(fn, ctx.analysis) && fn.uses.size === 0;
    if (kind !== "control") return kind !== "opaque";
    const resumption = resumptionOf(fn!, ctx.analysis);
    // The generator backend has no second resumption, and the optimiser must not make a program mean something else.
    return !mayResumeTwice(resumption) || ctx.unit.backend !== "generator";
  };
  const all = [...clauses.values()];
  const needsOne = all.some(
    ({ kind, fn }) => kind === "control" && /^(local|escapes)$/.test(resumptionOf(fn!, ctx.analysis).use),
  );
  return body !== undefined && needsOne && all.every(fits) && canPassContinuations(ctx, body);
}

function guardsOf({ kind, fn }: Clause, { analysis }: Context): t.Identifier[] | undefined {
  const hasSimpleParams = realParams(fn!.node as t.Function).every(({ type }) => type === "Identifier");
  const binding = kind === "control" ? resumptionOf(fn!, analysis).binding : undefined;
  return hasSimpleParams ? inertIf(fn!, analysis, { binding, runsBody: true }) : undefined;
}

/** Whether the clauses are all inert, so that they can run with the handler still in force. */
const staysInside = ({ moves, handler, site }: Layer): boolean =>
  !moves &&
  [...handler.clauses.values()].every(
    (clause) => (clause.kind !== "control" && clause.kind !== "abort") || guardsOf(clause, site),
  );

/** Runs the continuation `k` inside the handler, and gives what the `handle` would. */
export function resumeFunction(layer: Layer): t.Statement {
  const { helpers } = layer.site;
  const [k, value, scope] = ["k", "value", layer.scope].map((name) => () => b.id(name));
  const stays = staysInside(layer);
  const entry = stays
    ? b.when(helpers.call("isOutside", scope()), [
        b.ret(helpers.call("visitBody", scope(), b.id(layer.resume), k(), value())),
      ])
    : b.declare(
        "const",
        "inside",
        helpers.call("enterBody", layer.moves ? helpers.call("movedHere", scope()) : scope()),
      );
  const answer = helpers.call("atDepth", b.call(b.member(k(), "run"), k(), value()), b.id("depth"));
  const failed = helpers.call("failBody", stays ? scope() : b.id("inside"), b.id("error"));
  const attempt = b.tryCatch([b.ret(stays ? helpers.call("numberOrLeave", answer, scope()) : answer)], "error", [
    b.ret(failed),
  ]);
  return b.declaration(
    b.func(layer.resume, [k(), value()], [entry, b.declare("const", "depth", helpers.call("depthNow")), attempt]),
  );
}

/** What a copy of a clause does first. */
function leaving(layer: Layer, clause: Clause): t.Statement[] {
  const leave = b.run(layer.site.helpers.call("leaveBody"));
  if (!staysInside(layer)) return [leave];
  const guards = guardsOf(clause, layer.site)!;
  return guards.length > 0
    ? [
        b.when(
          failsGuards(guards, (guard) => expression(layer.site, guard)),
          [leave],
        ),
      ]
    : [];
}

export const letsEscape = ({ kind, fn }: Clause, ctx: Context): boolean =>
  kind === "control" && resumptionOf(fn!, ctx.analysis).use === "escapes";

/** A clause that lets its continuation escape is not copied: it is given a real `resume`, made from `k`. */
function clauseCopy(layer: Layer, clause: Clause): t.Identifier {
  const { site: outer, inlined } = layer;
  let name = inlined.get(clause);
  if (name === undefined) {
    inlined.set(clause, (name = outer.unit.names.fresh(`${asIdentifier(clause.name)}${layer.suffix}`)));
    if (letsEscape(clause, outer)) {
      const single = b.bool(outer.unit.backend === "generator");
      layer.declarations.push(
        b.declare(
          "const",
          name,
          outer.helpers.call("handingOver", b.id(layer.scope), b.str(clause.name), b.id(layer.resume), single),
        ),
      );
      return stable(name);
    }
    const ctx = new Context(outer, clause.fn!, "cps");
    const binding = clause.kind === "control" ? resumptionOf(clause.fn!, outer.analysis).binding : undefined;
    const rewrite = (call: t.Node, answer: t.Expression): t.Expression =>
      site(call, "twin", [stable(layer.resume), stable(ctx.storageOf(binding)!.name), answer]);
    ctx.known = { layer: undefined, capabilities: new Map(), resume: { binding, rewrite } };
    layer.declarations.push(b.declaration(cpsTwin(ctx, clause.fn!.node as t.Function, name, leaving(layer, clause))));
  }
  return stable(name);
}

export function controlPerformTo(
  node: t.Node,
  { layer, clause }: Evidence,
  args: b.Argument[],
): [t.Expression, string] {
  const resumes = clause.kind === "control";
  const made: Jump = site(node, "twin", [clauseCopy(layer, clause), ...args]);
  made.takes =
    letsEscape(clause, layer.site) || (resumes && realParams(clause.fn!.node as t.Function).length > 0)
      ? "continuation"
      : "nothing";
  return [made, resumes ? "the clause is called with the continuation" : "a jump to the handler"];
}

export function controlCall(
  ctx: Context,
  node: t.Node,
  fn: FunctionInfo,
  copy: t.Expression,
  args: b.Argument[],
): t.Expression {
  const made: Jump = site(node, "twin", [copy, ...args]);
  made.isCopy = true;
  made.takes = callsItself(fn, ctx.analysis) ? "continuation and depth" : "continuation";
  return made;
}

export function controlCopy(layer: Layer, fn: FunctionInfo, given: (Capability | undefined)[]): string {
  return copyOf(layer, fn, given, (name, prepare) => {
    const ctx = new Context(layer.site, fn, "cps");
    prepare(ctx);
    const { params, body } = flattenedFunction(ctx, fn.node as t.Function);
    const normaliser = new Normaliser(ctx.unit.names, ctx.helpers);
    const { steps } = flatten(normalise(normaliser, body));
    const temps = new Set([...normaliser.temps, ...ctx.locals]);
    const variables = [
      ...params.map(parameterName),
      ...[...ctx.plan!.values()].map((storage) => storage.name),
      ...temps,
    ];
    layer.declarations.push(
      ...emitFunctions(layer, steps, { name, params, variables, temps, recursive: callsItself(fn, ctx.analysis) }),
    );
  });
}
