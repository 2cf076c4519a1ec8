// Handlers are mostly written as functions of a body. Where such a wrapper is given a function of this file, it is
// copied to the call, so that its `handle` knows the body.
//
//   const all = (body) => handle(Amb, body, { ... });   all(search)
//   =>   ((body) => specialised(Amb, ...))(search)
import type * as t from "@babel/types";
import type { Binding, Call, FunctionInfo } from "../analyse/model";
import { calleeOf } from "../analyse/select";
import * as b from "../ast/build";
import { isFunctionLiteral, realParams, unwrap } from "../ast/walk";
import type { Context } from "../lower/context";
import { directForm } from "../lower/functions";
import { expression } from "../lower/rewrite";
import { isConstant, readHandler, sizeOf } from "./handler";
import { canCopy, functionArgument, mayPerform } from "./knowledge";
import { generalBody } from "./specialise-handle";

/** The parameters of `wrapper` that are the body of a `handle` in it, each with the function that `args` gives it. */
function bodiesFor(ctx: Context, wrapper: FunctionInfo, args: t.Node[]): Map<Binding, FunctionInfo> {
  const { analysis } = ctx;
  const params = realParams(wrapper.node as t.Function).map((param) => analysis.bindings.get(param));
  const given = new Map<Binding, FunctionInfo>();
  for (const call of wrapper.calls) {
    const handler = call.form === "handle" ? readHandler(call, analysis) : undefined;
    const param = handler && analysis.bindings.get(handler.nodes.body);
    const argument = isConstant(param) ? args[params.indexOf(param)] : undefined;
    const body = argument && functionArgument(argument, analysis);
    if (body && mayPerform(body, analysis, (name) => handler!.clauses.has(name))) given.set(param!, body);
  }
  return given;
}

export function specialiseWrapper(ctx: Context, call: Call, wrapper: FunctionInfo): t.Expression | undefined {
  const { node, scope } = call;
  if (ctx.inTwin || ctx.fn.keepsScopes || !wrapper.binding || !wrapper.calls.some(({ form }) => form === "handle"))
    return undefined;
  const args = (node as t.CallExpression).arguments;
  const given = args.some(({ type }) => type === "SpreadElement") ? undefined : bodiesFor(ctx, wrapper, args);
  if (!given?.size || !canCopy(ctx, scope, ctx, wrapper)) return undefined;

  ctx.unit.budget -= sizeOf(wrapper.node);
  const made = directForm(ctx, wrapper.node as t.Function, (copy) => {
    copy.place = scope;
    copy.given = given;
    // An abort to a handler around this call must be thrown, as the copy does not pass one on by returning.
    copy.known = ctx.known && { ...ctx.known, throwsAborts: true };
  });
  const copy = {
    ...b.func(undefined, realParams(made) as b.Parameter[], []),
    body: made.body.type === "BlockStatement" ? made.body : b.block([b.ret(made.body)]),
  };
  const isBody = (argument: t.Node): boolean =>
    isFunctionLiteral(unwrap(argument)) && [...given.values()].includes(ctx.analysis.functions.get(unwrap(argument))!);
  // Reading the wrapper first throws if it is a constant that is not there yet.
  const callee = b.sequence(expression(ctx, calleeOf(call)), b.at(wrapper.node, copy));
  return b.at(
    node,
    b.callWith(
      callee,
      args.map((argument) => (isBody(argument) ? generalBody(ctx, argument) : expression(ctx, argument))),
    ),
  );
}
