// Takes a function. Gives its generator twin: the same code, with a `yield` wherever a call suspends.
//
//   function f(x) { return 1 + g(x); }
//   function* f$gen(x) { var v; return 1 + (returned(v = call(g)(x)) ? got(yield) : v); }
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { realParams } from "../../ast/walk";
import { Context } from "../context";
import { bodyOf } from "../functions";
import { target } from "../variables";
import { lowerInPlace, type Place } from "./sites";

/** As the `at` of a frame. */
const AT: Record<Place, number | undefined> = { inner: undefined, guarded: 1, tail: -2, last: -1 };

export function generatorTwin(ctx: Context, node: t.Function): t.FunctionExpression {
  // Where a function must be a generator although a default may suspend, that default is direct code.
  const head = new Context(ctx.parent, ctx.fn, "direct");
  Object.assign(head, { inTwin: true, holdsLocals: false, lexical: ctx.lexical });
  const params = realParams(node).map((param) => target(head, param, "init") as b.Parameter);
  const body = b.block(bodyOf(ctx, node));
  lowerInPlace(ctx, body, (place, site) => {
    const at = AT[place];
    const argument = at ? ctx.helpers.call("stops", b.num(at)) : null;
    return b.at(site, ctx.helpers.call("got", { type: "YieldExpression", argument, delegate: false }));
  });
  return { ...b.func(ctx.unit.twinName(ctx.fn), params, [...ctx.declareLocals(), ...body.body]), generator: true };
}
