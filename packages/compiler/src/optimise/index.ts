// The optimiser. The rewriter asks it about each call; it answers for a `handle` that it can read, and for the
// calls and `perform`s in the code that it copies under one.
import type * as t from "@babel/types";
import { type Request, requestOf } from "../analyse/forms";
import type { Call, FunctionInfo } from "../analyse/model";
import { calleeOf } from "../analyse/select";
import * as b from "../ast/build";
import { asIdentifier } from "../ast/names";
import { unwrap } from "../ast/walk";
import { argumentsOf } from "../lower/calls";
import type { Context } from "../lower/context";
import { expression } from "../lower/rewrite";
import { stable } from "../normalise/site";
import { isConstant, operationsOf } from "./handler";
import { isPinnable } from "./inert";
import { capabilityArguments, type Evidence, inferLift, isWorthCopying, type Layer } from "./knowledge";
import { mayResumeTwice, resumptionOf } from "./resumption";
import { canPassContinuations, controlCall, controlCopy, controlPerformTo } from "./specialise-control";
import { directCall, directCopy, directPerformTo } from "./specialise-direct";
import { specialiseHandle } from "./specialise-handle";
import { specialiseWrapper } from "./specialise-wrapper";

/** Notes what the run time must confirm for `evidence` to hold. False if it is known not to. */
function assume(ctx: Context, { layer, effect, clause }: Evidence): boolean {
  const multi = clause.kind === "control" && mayResumeTwice(resumptionOf(clause.fn!, ctx.analysis));
  const declared = operationsOf(effect, ctx.analysis);
  if (!declared) layer.assumed.set(clause.name, { effect, multi });
  return !declared || !multi || declared.get(clause.name)!;
}

/** Direct code has the same handlers from its start to its end, so one look-up serves a loop, or a clause's every run. */
function pinned(ctx: Context, { node, inLoop }: Call, request: Request): t.Expression | undefined {
  const binding = ctx.analysis.bindings.get(request.target);
  const owner = ctx.known?.clauseOf;
  const inClause = owner && isPinnable(request.target, ctx.fn, ctx.analysis);
  const isFixed = isConstant(binding) && !(binding.scope.fn === ctx.fn && binding.scope.inLoop);
  if (!inClause && (!inLoop || !isFixed || ctx.fn.awaits || !ctx.holdsLocals)) return undefined;

  const args = [expression(ctx, request.target), b.str(request.operation)];
  const hint = `${asIdentifier(request.operation)}$found`;
  const name = inClause ? ctx.unit.names.fresh(hint) : ctx.local(hint);
  if (inClause) owner.declarations.push(b.declare("var", name));
  const lookUp = inClause
    ? ctx.helpers.call("pinOutside", b.id(owner.scope), ...args)
    : ctx.helpers.call("pin", ...args);
  const run = b.at(node, b.logical("||", b.id(name), b.assign(b.id(name), b.at(node, lookUp))));
  return b.at(node, b.callWith(run, argumentsOf(ctx, request.call)));
}

function perform(ctx: Context, call: Call): t.Expression | undefined {
  const { node } = call;
  const request = requestOf(node);
  const evidence = request && inferLift(ctx, request);
  if (typeof evidence === "object" && assume(ctx, evidence)) {
    const { layer, clause, lift } = evidence;
    const args = argumentsOf(ctx, request!.call);
    const [made, how] =
      layer.passesContinuations && clause.kind !== "plain" && lift === 0
        ? controlPerformTo(node, evidence, args)
        : directPerformTo(ctx, node, evidence, args);
    ctx.unit.journal.resolved(node, layer.handler.call.node, lift, how);
    return made;
  }
  if (ctx.known?.layer) ctx.known.layer.isOpen = true;
  if (typeof evidence === "string" && ctx.known?.layer) ctx.unit.journal.lookedUp(node, evidence);
  return request && ctx.form === "direct" ? pinned(ctx, call, request) : undefined;
}

function callOfCopy(ctx: Context, layer: Layer, call: Call, fn: FunctionInfo): t.Expression | undefined {
  const isByName = calleeOf(call).type === "Identifier";
  if (
    !isByName ||
    !isWorthCopying(ctx, layer, fn) ||
    (layer.passesContinuations && !(call.suspends && canPassContinuations(ctx, fn)))
  ) {
    layer.isOpen ||= call.suspends;
    return undefined;
  }
  const given = capabilityArguments(ctx, call);
  const args = argumentsOf(ctx, call.node as t.CallExpression);
  const copy = stable((layer.passesContinuations ? controlCopy : directCopy)(layer, fn, given));
  // A constant that is declared further down may not be there yet, and reading it says so.
  const mayBeEarly =
    fn.binding!.kind !== "function" && fn !== ctx.fn && fn.node.start! > layer.handler.call.node.start!;
  const callee = mayBeEarly ? b.sequence(expression(ctx, calleeOf(call)), copy) : copy;
  return layer.passesContinuations
    ? controlCall(ctx, call.node, fn, callee, args)
    : directCall(layer, call.node, fn, callee, args);
}

export function optimiseCall(ctx: Context, call: Call): t.Expression | undefined {
  const { known } = ctx;
  const { node, form, target } = call;
  if (form === "perform") return perform(ctx, call);
  if (form === "handle") return specialiseHandle(ctx, call);
  const wrapper = target && specialiseWrapper(ctx, call, target);
  if (wrapper || !known || node.type !== "CallExpression") return wrapper;
  if (known.resume?.binding && ctx.analysis.bindings.get(unwrap(node.callee)) === known.resume.binding) {
    return known.resume.rewrite(node, node.arguments[0] ? expression(ctx, node.arguments[0]) : b.undef());
  }
  return target && known.layer && !known.throwsAborts ? callOfCopy(ctx, known.layer, call, target) : undefined;
}
