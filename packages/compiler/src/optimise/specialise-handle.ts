// Chooses what to do with a `handle` whose clauses are written out, and puts the specialised code together.
import type * as t from "@babel/types";
import type { Call, FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { unwrap } from "../ast/walk";
import type { Context } from "../lower/context";
import { expression } from "../lower/rewrite";
import { site, stable } from "../normalise/site";
import { type Clause, isMovable, readClauses, readHandler, type WrittenHandler } from "./handler";
import { asArrow, canInline, provideClauses } from "./inline-clauses";
import { callsItself, isWorthCopying, Layer, mayPerform } from "./knowledge";
import { resumptionOf } from "./resumption";
import { controlCopy, letsEscape, resumeFunction, suitsContinuationPassing } from "./specialise-control";
import { directCopy, needsNoContinuation } from "./specialise-direct";

/** Rewrites `node` with no twins for `functions`, which direct code alone will call. */
function withoutTwins(ctx: Context, node: t.Node, functions: (FunctionInfo | undefined)[]): t.Expression {
  for (const fn of functions) if (fn) ctx.directOnly.add(fn);
  const made = expression(ctx, node);
  for (const fn of functions) if (fn) ctx.directOnly.delete(fn);
  return made;
}

/** The general form of a body, for when an assumption fails. It is not specialised, or nesting would double it. */
export function generalBody(ctx: Context, node: t.Node): t.Expression {
  const { optimise } = ctx.unit;
  ctx.unit.optimise = false;
  const made = expression(ctx, node);
  ctx.unit.optimise = optimise;
  return made;
}

function canCopyBody(layer: Layer, body: FunctionInfo | undefined): body is FunctionInfo {
  const { site: ctx, handler } = layer;
  if (!body) return false;
  if (handler.nodes.body.type === "Identifier") return isWorthCopying(ctx, layer, body);
  return isMovable(body, ctx.analysis) && (body.uses.size === 0 || body.thisOwner !== body);
}

const capabilitiesOf = (layer: Layer): { layer: Layer; effect: WrittenHandler["effects"][number] }[] =>
  layer.handler.effects.map((effect) => ({ layer, effect }));

/** `specialised(effects, body, clauses, (scope) => { ...; return body; }, assumptions)` */
function assemble(layer: Layer, entry: t.Expression | undefined, captures: boolean): t.Expression {
  const { site: ctx, handler, assumed } = layer;
  const { effects, body, clauses } = handler.nodes;
  const provided = layer.moves ? [] : provideClauses(layer);
  const isSure = assumed.size === 0 && [...handler.clauses.values()].every(({ kind }) => kind !== "opaque");
  const own = captures ? [] : [...handler.clauses.values()].map(({ fn }) => fn);
  const general = !entry
    ? withoutTwins(ctx, body, isSure ? [handler.body] : [])
    : isSure
      ? b.nil()
      : generalBody(ctx, body);
  const setUp = b.arrow([b.id(layer.scope)], [...layer.declarations, ...provided, ...(entry ? [b.ret(entry)] : [])]);
  const checks = [...assumed].map(([name, { effect, multi }]) =>
    b.array([b.id(effect.name), b.str(name), b.bool(multi)]),
  );
  const helper = layer.passesContinuations ? "specialisedControl" : captures ? "specialisedInPlace" : "specialised";
  const args = [
    expression(ctx, effects),
    general,
    withoutTwins(ctx, clauses, isSure ? own : []),
    layer.passesContinuations ? ctx.helpers.captured(setUp) : setUp,
  ];
  const made = b.at(
    handler.call.node,
    ctx.helpers.call(helper, ...args, ...(checks.length > 0 ? [b.array(checks)] : [])),
  );
  return captures ? made : b.at(made, ctx.helpers.call("runDirect", made));
}

function specialise(ctx: Context, handler: WrittenHandler): t.Expression | undefined {
  const { body, clauses } = handler;
  if (![...clauses.values()].some(({ kind }) => kind === "control")) {
    const layer = new Layer(handler, ctx, false);
    const entry = canCopyBody(layer, body) ? b.id(directCopy(layer, body, capabilitiesOf(layer))) : undefined;
    return assemble(layer, entry, false);
  }
  // The general clauses are written out beside their copies, so a `handle` inside one would double.
  if ([...clauses.values()].some(({ fn }) => fn?.calls.some(({ form }) => form === "handle"))) return undefined;
  if (!body || !mayPerform(body, ctx.analysis, (name) => clauses.has(name))) return undefined;

  if (needsNoContinuation(handler, ctx)) {
    const layer = new Layer(handler, ctx, false);
    const undo = ctx.unit.journal.mark();
    const entry = canCopyBody(layer, body) ? b.id(directCopy(layer, body, capabilitiesOf(layer))) : undefined;
    if (entry && !layer.isOpen) return assemble(layer, entry, true);
    undo();
  }
  if (!suitsContinuationPassing(handler, ctx)) return undefined;
  const layer = new Layer(
    handler,
    ctx,
    true,
    [...clauses.values()].some((clause) => letsEscape(clause, ctx)),
  );
  if (!canCopyBody(layer, body)) return undefined;
  const copy = controlCopy(layer, body, capabilitiesOf(layer));
  layer.declarations.push(resumeFunction(layer));
  const entry = b.array([b.id(layer.resume), b.id(copy), ...(callsItself(body, ctx.analysis) ? [b.num(0)] : [])]);
  return assemble(layer, entry, true);
}

/**
 * Whatever the body is, a control clause that resumes last can run where the `perform` is. It runs there as direct
 * code, so it must have no call that needs capturing; outside a direct `handle` that never moves, none can be.
 */
function inPlaceClauses(ctx: Context, clauses: Map<string, Clause>): t.ObjectProperty[] {
  const useOf = ({ kind, fn }: Clause): string => (kind === "control" ? resumptionOf(fn!, ctx.analysis).use : kind);
  const staysPut =
    ctx.form === "direct" && [...clauses.values()].every((clause) => !/^(escapes|opaque)$/.test(useOf(clause)));
  return [...clauses.values()].flatMap((clause) => {
    if (useOf(clause) !== "tail" || !canInline(clause.fn, ctx)) return [];
    const callsOnlyResume =
      clause.fn.calls.filter(({ suspends }) => suspends).length === resumptionOf(clause.fn, ctx.analysis).calls.length;
    return staysPut || callsOnlyResume ? [b.property(clause.name, asArrow(ctx, clause, undefined))] : [];
  });
}

export function specialiseHandle(ctx: Context, call: Call): t.Expression | undefined {
  const handler = ctx.inTwin || ctx.fn.keepsScopes ? undefined : readHandler(call, ctx.analysis, ctx.given);
  const specialised = handler && specialise(ctx, handler);
  if (specialised) return specialised;

  const args = (call.node as t.CallExpression).arguments;
  const clauses =
    args.length === 3 &&
    !args.some(({ type }) => type === "SpreadElement") &&
    readClauses(unwrap(args[2]), ctx.analysis);
  const table = clauses ? inPlaceClauses(ctx, clauses) : [];
  if (table.length === 0) return undefined;
  const operands = [...args.map((arg) => expression(ctx, arg)), b.object(table)];
  if (ctx.form === "direct") return b.at(call.node, ctx.helpers.call("handleInPlace", ...operands));
  return site(call.node, "twin", [stable(ctx.helpers.get("handleInPlaceTwin").name), ...operands]);
}
