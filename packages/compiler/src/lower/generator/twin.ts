// Takes a function. Gives its generator twin: the same code, with a `yield` wherever a call suspends.
//
//   function f(x) { return 1 + g(x); }
//   function* f$gen(x) { var v; return 1 + (returned(v = call(g)(x)) ? got(yield v) : v); }
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { realParams } from "../../ast/walk";
import type { Context } from "../context";
import { bodyOf } from "../functions";
import { maySuspend } from "../rewrite";
import { target } from "../variables";
import { lowerInPlace, type Place } from "./sites";

/** As the `at` of a frame. */
const AT: Record<Place, number | undefined> = { inner: undefined, guarded: 1, tail: -2, last: -1 };

/** A parameter cannot yield, so one whose default may suspend is bound in the body. */
function bindInBody(ctx: Context, params: t.Node[], all: string): t.Statement[] {
  return params.map((param, index) =>
    param.type === "RestElement"
      ? b.declare("var", target(ctx, param.argument, "init"), b.call(b.member(b.id(all), "slice"), b.num(index)))
      : b.declare("var", b.objectPattern([b.property(index, target(ctx, param, "init") as t.Identifier)]), b.id(all)),
  );
}

export function generatorTwin(ctx: Context, node: t.Function): t.FunctionExpression {
  const written = realParams(node);
  const all = written.some((param) => maySuspend(ctx, param)) ? ctx.unit.names.shared("args$") : undefined;
  ctx.holdsLocals = all !== undefined;
  const params = all ? [b.rest(all)] : written.map((param) => target(ctx, param, "init") as b.Parameter);
  ctx.holdsLocals = true;
  const body = b.block([...(all ? bindInBody(ctx, written, all) : []), ...bodyOf(ctx, node)]);
  lowerInPlace(ctx, body, (suspension, place, site) => {
    const at = AT[place];
    const argument = at ? ctx.helpers.call("from", b.num(at), suspension) : suspension;
    return b.at(site, ctx.helpers.call("got", { type: "YieldExpression", argument, delegate: false }));
  });
  return { ...b.func(ctx.unit.twinName(ctx.fn), params, [...ctx.declareLocals(), ...body.body]), generator: true };
}
