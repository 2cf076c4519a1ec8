// Emits direct forms, whose sites are ordinary calls.
import type * as t from "@babel/types";
import { isPlainHandle } from "../analyse/handlers";
import * as b from "../ast/build";
import { become } from "../ast/walk";
import {
  clauseKey,
  copyCallee,
  handedCopy,
  handlerOf,
  keptContinuation,
  returningPerform,
  scopeAt,
} from "../ir/evidence";
import type { Form, Module, PerformOperation, Region, Site } from "../ir/model";
import { plainly } from "../ir/plainly";
import { isKind, operandsOf, sitesOf } from "../ir/sites";

type Expr = t.Expression;

/** A copy as a function. Its parameters and its block are shared, so it may be emitted later. */
export const functionOf = ({ name, params, block, source }: Form): t.FunctionExpression =>
  b.at(source.node, { ...b.func(name, params, []), body: block });

function perform(module: Module, form: Form, node: Site<PerformOperation>): Expr {
  const { helpers } = module;
  const { name, evidence, hoisted } = node.site;
  const [maker, ...rest] = operandsOf(node);
  if (evidence?.clause === "abort")
    return helpers.call("abort", handlerOf(module), b.str(name), b.array(rest.slice(1)));
  if (evidence) return returningPerform(module, form.region!, node);
  const performer = b.at(node, helpers.performer(name, rest.length - 1));
  if (!hoisted) return b.callWith(performer, [maker, ...rest]);
  const [temp, last, handler] = [hoisted.temp, hoisted.maker, hoisted.handler].map((local) => () => b.id(local));
  const lookUp = b.assign(handler(), helpers.call("find", b.assign(last(), temp()), b.str(name)));
  const found = b.conditional(b.binary("===", temp(), last()), handler(), lookUp);
  return b.callWith(performer, [b.assign(temp(), maker), ...rest, found]);
}

/** Leaves the body, and calls the clause of `operation` as it was written. */
function callKeeper(module: Module, region: Region, operation: string): Expr {
  const clause = b.member(b.member(b.member(scopeAt(module, region, 0), "clauses"), operation), "control");
  const called = b.call(clause, keptContinuation(module, region, operation, b.id("k")), b.spread(b.id("args")));
  const leave = module.helpers.call("leave", handlerOf(module));
  return b.arrow([handlerOf(module), b.id("k"), b.rest("args")], b.sequence(leave, called));
}

/** The object that the copies of a `passing` region hand on: the body, the clauses, and where each site id stands. */
function passingHandler(module: Module, region: Region, body: Expr): Expr {
  const { helpers } = module;
  const places = region.waits.map((node, index): t.SwitchCase => {
    const here = b.at(node, b.call(b.at(node, helpers.get("here"))));
    return { type: "SwitchCase", test: b.num(index), consequent: [b.ret(here)] };
  });
  const where = b.arrow([b.id("site")], [{ type: "SwitchStatement", discriminant: b.id("site"), cases: places }]);
  return b.object([
    b.property("scope", b.nil()),
    b.property("issuer", b.nil()),
    b.property("body", body),
    b.property("where", where),
    ...[...region.clauses].map(([name, clause]) => b.property(clauseKey(name), functionOf(clause))),
    ...[...region.keepers].map((name) => b.property(clauseKey(name), callKeeper(module, region, name))),
  ]);
}

/** The copy of the body, as a value. It stands where the body is written or named. */
function bodyCopy({ forms }: Module, region: Region): Expr {
  const body = region.copies.get(region.handler.body)!;
  if (!region.handler.holdsBody) return b.id(body.name!);
  if (region.kind === "direct") return functionOf(body);
  const parts = forms.filter((form) => form.region === region && form.source === body.source);
  return b.call(b.arrow([], [...parts.map((part) => b.declaration(functionOf(part))), b.ret(b.id(body.name!))]));
}

function specialised(module: Module, region: Region, args: Expr[]): Expr {
  const { handler, kind } = region;
  const copy = handler.wrapper ? handedCopy(module) : bodyCopy(module, region);
  if (kind === "passing") return module.helpers.call("passing", ...args, passingHandler(module, region, copy));
  if (isPlainHandle(handler.call, module.analysis)) return plainly(module, handler.call, args, copy);
  return module.helpers.call("specialised", ...args, copy, ...(handler.clauses ? [] : [b.bool(true)]));
}

function callOf(module: Module, form: Form, node: Site): Expr {
  if (isKind(node, "perform")) return perform(module, form, node);
  const [callee, ...args] = operandsOf(node);
  if (isKind(node, "handle") && node.site.region) return specialised(module, node.site.region, args);
  if (isKind(node, "handle") && isPlainHandle(node.site.handler!.call, module.analysis))
    return plainly(module, node.site.handler!.call, args);
  if (isKind(node, "call") && node.site.copy) return b.callWith(copyCallee(node), [handlerOf(module), ...args]);
  if (isKind(node, "call") && node.site.hands) return b.callWith(callee, [...args, bodyCopy(module, node.site.hands)]);
  return b.callWith(callee, args);
}

export function emitDirect(module: Module, form: Form): void {
  for (const node of sitesOf(form)) become(node, b.at(node, callOf(module, form, node)));
  if (form.locals.size > 0) form.block.body.unshift(b.declareAll(form.locals));
}
