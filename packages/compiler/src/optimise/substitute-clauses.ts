// Puts a small inert clause in the place of its `perform`. V8 would inline the call too, but could then not tell
// that two clauses use the same variable, and would go to memory for each.
//
//   perform(State.set(i - 1))   with   set(value) { state = value; }   =>   (value$ = i - 1, state = value$, undefined)
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { isAnonymous, mapChildren } from "../ast/walk";
import type { Context } from "../lower/context";
import { sizeOf } from "./handler";
import { inertIf } from "./inert";
import { asArrow, bodyStatements, canInline } from "./inline-clauses";
import { type Evidence, fitsAt } from "./knowledge";
import { resumptionOf } from "./resumption";

const MAX_SUBSTITUTED = 200;

export function substitute(
  ctx: Context,
  { layer, clause }: Evidence,
  node: t.Node,
  args: b.Argument[],
): t.Expression | undefined {
  const { fn } = clause;
  if (
    ctx.form !== "direct" ||
    !ctx.holdsLocals ||
    !canInline(fn, ctx) ||
    sizeOf(fn.node) > MAX_SUBSTITUTED ||
    fn.uses.size > 0
  )
    return undefined;
  const resumption = clause.kind === "control" ? resumptionOf(fn, ctx.analysis) : undefined;
  const isSelfContained =
    fn.calls.length === (resumption?.calls.length ?? 0) &&
    inertIf(fn, ctx.analysis, { binding: resumption?.binding, runsBody: false })?.length === 0;
  const { scope } = ctx.analysis.calls.get(node)!;
  if (!isSelfContained || ctx.known!.clauseOf || !fitsAt(ctx, scope, layer.site, fn.free)) return undefined;

  const arrow = asArrow(layer.site, clause, undefined);
  const body = bodyStatements(arrow);
  const isStraight = body.every(
    ({ type }, index) => type === "ExpressionStatement" || (type === "ReturnStatement" && index === body.length - 1),
  );
  if (
    !isStraight ||
    args.length !== arrow.params.length ||
    args.some((arg) => arg.type === "SpreadElement" || isAnonymous(arg))
  )
    return undefined;

  const locals = new Map((arrow.params as t.Identifier[]).map(({ name }) => [name, ctx.local(`${name}$`)]));
  function rename(inner: t.Node): t.Node {
    if (inner.type === "Identifier") return { ...inner, name: locals.get(inner.name) ?? inner.name };
    return inner.type === "MemberExpression"
      ? { ...inner, object: rename(inner.object) as t.Expression }
      : mapChildren(inner, rename);
  }
  const values = body.map((statement) =>
    rename((statement as t.ExpressionStatement).expression ?? (statement as t.ReturnStatement).argument ?? b.undef()),
  );
  const bound = [...locals.values()].map((local, index) => b.assign(b.id(local), args[index] as t.Expression));
  return b.sequence(
    ...bound,
    ...(values as t.Expression[]),
    ...(body.at(-1)?.type === "ReturnStatement" ? [] : [b.undef()]),
  );
}
