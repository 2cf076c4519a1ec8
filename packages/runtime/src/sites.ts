// A `perform` in compiled direct code. A plain clause is called by the code that performs, so that each place has an
// inline cache of its own, and the engine can inline the clause there:
//
//   const handler = find(maker, "get");
//   if (handler === undefined) return ask(maker, target, "get", 0);
//   if (handler.kind & QUIET) return handler.clauses.get();
//   const inside = swap(handler.outside);
//   try { answer = handler.clauses.get(); } catch (error) { swap(inside); throw error; }
//   swap(inside);
//
// That hands records of the runtime to the performer, so inside an enclosure every request goes through `ask`.
import { checkOperation, routeOf } from "./effect";
import { sealed } from "./errors";
import { perform, performDirect } from "./forms";
import { handlerOf, isPlain } from "./look-up";
import { argumentsOf } from "./machine/frames";
import { type Route, type Scope, SEAL } from "./model";
import { apply, type Maker, R } from "./state";
import type { Op } from "./types";

function findFurther(route: Route | undefined, name: string): Scope | undefined {
  if (route === undefined || route.name !== name || (R.now.scope.within & SEAL) !== 0) return undefined;
  const scope = handlerOf(route);
  return scope !== undefined && isPlain(scope, route) ? scope : undefined;
}

/** The handler whose plain clause `name` serves the operation `maker`, if that is how it is served. */
export function find(maker: Maker, name: string): Pick<Scope, "clauses" | "kind" | "outside"> | undefined {
  const route = routeOf(maker);
  const { scope } = R.now;
  const isNearest =
    route !== undefined && scope.plainFor === route.effect && route.name === name && route.owner === undefined;
  return isNearest ? scope : findFurther(route, name);
}

/** Puts `scope` in force, and gives the one that was. */
export function swap(scope: Scope): Scope {
  const { now } = R;
  const before = now.scope;
  if ((before.within & SEAL) !== 0) throw sealed();
  now.scope = scope;
  return before;
}

/** `perform(target[name](...))`, where `maker` is `target[name]`. See `Suspension` for `count` and `argument`. */
export function ask(maker: Maker, target: unknown, name: string, count: number, argument?: unknown): unknown {
  const route = routeOf(maker);
  const args = argumentsOf(count, argument);
  if (route !== undefined) return performDirect(route, args, ask);
  // What looked like an operation is an ordinary function that returns a request.
  return perform(apply(checkOperation(maker, target, name), target, args) as Op<unknown>);
}
