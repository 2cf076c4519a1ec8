// Inlines the plain clauses of a known handler: each becomes a local function that a `perform` calls by name, and
// that code which looks the handler up is given too.
//
//   get() { return state; }   =>   const get$State = () => { return state; };
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import { asIdentifier } from "../ast/names";
import { clone, contains, isFunction, realParams } from "../ast/walk";
import type { Context } from "../lower/context";
import { directForm } from "../lower/functions";
import { expression } from "../lower/rewrite";
import { type Clause, isMovable, sizeOf } from "./handler";
import { failsGuards, inertIf } from "./inert";
import type { Knowledge, Layer } from "./knowledge";
import { resumptionOf } from "./resumption";

const MAX_INLINED = 1500;

/** A clause with a function inside is not copied, as that may hold another `handle`. */
export const canInline = (fn: FunctionInfo | undefined, ctx: Context): fn is FunctionInfo =>
  fn !== undefined &&
  isMovable(fn, ctx.analysis) &&
  sizeOf(fn.node) <= MAX_INLINED &&
  realParams(fn.node as t.Function).every(({ type }) => type === "Identifier") &&
  !contains((fn.node as t.Function).body, (node) => isFunction(node) || node.type.startsWith("Class"));

export const bodyStatements = ({ body }: t.Function): t.Statement[] =>
  body.type === "BlockStatement" ? body.body : [b.at(body, b.ret(body))];

/** A copy of a clause as an arrow. In that of a control clause, `resume(x)` is `x`. */
export function asArrow(
  site: Context,
  { kind, fn }: Clause,
  known: Knowledge | undefined,
  self?: () => t.Expression,
): t.ArrowFunctionExpression {
  const binding = kind === "control" ? resumptionOf(fn!, site.analysis).binding : undefined;
  const made = directForm(site, fn!.node as t.Function, (ctx) => {
    ctx.known = {
      layer: undefined,
      capabilities: new Map(),
      ...known,
      resume: { binding, rewrite: (_, answer) => answer },
    };
    if (self && fn!.thisOwner === fn) ctx.lexical = { this: self };
  });
  const params = realParams(made).slice(kind === "control" ? 1 : 0) as b.Parameter[];
  return b.at(fn!.node, { ...b.arrow(params, []), body: made.body, expression: made.body.type !== "BlockStatement" });
}

function outsideHandler({ site, scope }: Layer, body: t.Statement[]): t.Statement[] {
  const inside = site.unit.names.shared("inside$");
  return [
    b.declare("const", inside, site.helpers.call("stepOutside", b.id(scope))),
    b.tryFinally(body, [b.run(site.helpers.call("stepBack", b.id(inside)))]),
  ];
}

function inlinedForm(layer: Layer, clause: Clause, name: string): t.Expression {
  const { site, scope } = layer;
  const { fn } = clause;
  const self = (): t.Expression => site.helpers.call("clausesOf", b.id(scope));
  const arrow = asArrow(
    site,
    clause,
    { layer: undefined, capabilities: new Map(), ...site.known, clauseOf: layer, throwsAborts: true },
    self,
  );
  const skipped = clause.kind === "control" ? resumptionOf(fn!, site.analysis).binding : undefined;
  const guards = inertIf(fn!, site.analysis, { binding: skipped, runsBody: false });
  if (guards?.length === 0) return arrow;
  const withBody = (body: t.Statement[]): t.Expression => ({
    ...arrow,
    expression: false,
    body: { ...b.block(body), directives: (arrow.body as t.BlockStatement).directives ?? [] },
  });
  if (!guards) return withBody(outsideHandler(layer, [b.block(bodyStatements(arrow))]));

  // Where a guard fails, the same code runs again with the scope switched, and passes because of that.
  const fails = b.logical(
    "&&",
    failsGuards(guards, (guard) => expression(site, guard)),
    site.helpers.call("isInside", b.id(scope)),
  );
  const again = site.helpers.call(
    "outside",
    b.id(scope),
    b.id(name),
    b.array(arrow.params.map((param) => b.id((param as t.Identifier).name))),
  );
  return withBody([b.when(fails, [b.ret(again)]), ...bodyStatements(arrow)]);
}

/** A function to call in place of performing the operation that `clause` is for. */
export function clauseFunction(layer: Layer, clause: Clause): t.Identifier {
  const { site, scope, inlined, declarations } = layer;
  let name = inlined.get(clause);
  if (name === undefined) {
    inlined.set(clause, (name = site.unit.names.fresh(`${asIdentifier(clause.name)}${layer.suffix}`)));
    const isInlined = clause.kind !== "abort" && canInline(clause.fn, site);
    const value = isInlined
      ? inlinedForm(layer, clause, name)
      : site.helpers.call("runnerOf", b.id(scope), b.str(clause.name));
    declarations.push(b.declare("const", name, value));
  }
  return b.id(name);
}

/** Inlines every plain clause that can be, and hands them to the run time for the code that looks them up. */
export function provideClauses(layer: Layer): t.Statement[] {
  const { site, handler, scope } = layer;
  const plain = [...handler.clauses.values()].filter(
    (clause) => clause.kind === "plain" && clause.name !== "return" && canInline(clause.fn, site),
  );
  const table = plain.map((clause) => b.property(clause.name, clone(clauseFunction(layer, clause))));
  return table.length > 0 ? [b.run(site.helpers.call("provide", b.id(scope), b.object(table)))] : [];
}
