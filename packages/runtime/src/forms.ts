// The forms as direct code calls them. Plain and abort clauses need nothing else, so they work uncompiled.
import { endingAbort } from "./abort";
import { linger } from "./async/links";
import { infoOf, type Request, routeOfRequest } from "./effect";
import { defaultOf, handlerOf, isPlain } from "./look-up";
import { applyTwin } from "./machine/frames";
import { runUnder } from "./machine/layers";
import { BOUND, CAPTURES, type Fn, type Handler, LINGERS, OVER, QUIET, type Route, SEAL, SHALLOW } from "./model";
import { noteAbort, wantsTwin } from "./pace";
import { handlerScope } from "./clauses";
import { bareScope, callBody, checkBody, checkedScope, inScope, maskScope, readPlain } from "./scope";
import { stampNew } from "./stamps";
import { apply, enterNew, R } from "./state";
import type { AnyEffect, Op } from "./types";

/** `above` is the function that the performer called, which an error's stack leaves out. */
export function performDirect(route: Route, args: unknown[], above: Fn): unknown {
  if ((R.now.scope.within & SEAL) !== 0) args = R.customs!.request(args);
  const scope = handlerOf(route);
  if (scope === undefined) return apply(defaultOf(route), route.effect.defaults, args);
  const { index } = route.operation;
  const { clauses } = scope;
  if (isPlain(scope, route))
    return inScope(scope.outside, clauses[scope.effect!.operations[index].name] as Fn, clauses, args);
  throw R.unwind!(scope, scope.table![index]!, args, above);
}

/** Sends a request to the innermost handler that has a clause for it, and returns the answer. */
export function perform<T>(request: Op<T>): T {
  return performDirect(routeOfRequest(request), (request as unknown as Request).args, perform) as T;
}

function end(handler: Handler, outcome: unknown, threw: boolean): unknown {
  const abort = endingAbort(handler, outcome, threw);
  if (abort) {
    const { operation, run, self } = abort.clause!;
    noteAbort(operation.effect.pace);
    return apply(run, self, abort.args);
  }
  if (threw) throw outcome;
  return handler.last ? apply(handler.last, handler.clauses, [outcome]) : outcome;
}

/** Runs a body on the native stack. Its registers are put back before any call, which might overflow that. */
export function runDirect(handler: Handler, body: Fn): unknown {
  const { outside } = handler;
  let outcome: unknown;
  handler.active = 1;
  handler.level = R.level;
  enterNew(handler);
  try {
    outcome = callBody(body, handler);
  } catch (error) {
    handler.active = 0;
    R.now.scope = outside;
    return end(handler, error, true);
  }
  handler.active = 0;
  handler.level = OVER;
  R.now.scope = outside;
  if (handler.kind & LINGERS && outcome instanceof Promise) return linger(handler, outcome);
  if (typeof outcome === "object") R.notice?.(body);
  return handler.abort === undefined && handler.last === undefined ? outcome : end(handler, outcome, false);
}

/** Where no twin can perform, nothing is lost by running every body as direct code. */
export function runHandler(handler: Handler, body: Fn): unknown {
  const needsTwin = (handler.kind & CAPTURES) !== 0 || (handler.table !== undefined && wantsTwin(handler.effect!.pace));
  return needsTwin && R.runTwin !== undefined ? R.runTwin(handler, body) : runDirect(handler, body);
}

export const handle = (effects: unknown, body: Fn, clauses: unknown): unknown =>
  runHandler(handlerScope(effects, body, clauses, 0), body);

export const handleShallow = (effects: unknown, body: Fn, clauses: unknown): unknown =>
  runHandler(handlerScope(effects, body, clauses, SHALLOW), body);

/** `handle` in direct code, where each clause is written as a function. The optimiser may have a `copy` of the body. */
export function plainly(effects: unknown, body: Fn, clauses: unknown, copy?: Fn, isQuiet?: boolean): unknown {
  const handler = checkedScope(effects, body, clauses, isQuiet === true ? QUIET : 0, readPlain);
  const isCopied = copy !== undefined && (handler.within & SEAL) === 0;
  let outcome: unknown;
  enterNew(handler);
  try {
    outcome = callBody(isCopied ? (...capabilities) => copy(handler, ...capabilities) : body, handler);
  } finally {
    R.now.scope = handler.outside;
  }
  if (typeof outcome === "object") R.notice?.(body);
  return handler.last === undefined ? outcome : apply(handler.last, handler.clauses, [outcome]);
}

/** Inside `body`, requests for `effect` that reach the mask skip one more of its handlers. */
export function mask<T>(effect: AnyEffect, body: () => T): T {
  return inScope(maskScope(R.now.scope, infoOf(effect)), checkBody(body), undefined, []) as T;
}

/** Calls `fn` with no handlers in force. With `effc/context`, the callbacks that it leaves behind have none either. */
export function withoutHandlers<T>(fn: () => T): T {
  return inScope(bareScope(), checkBody(fn), undefined, []) as T;
}

/** `fn`, tied to the handlers that are in force now, for a callback that runs later. */
export function bindHandlers<F extends (...args: never[]) => unknown>(fn: F): F {
  const { scope } = R.now;
  const target = checkBody(fn);
  function bound(this: unknown, ...args: unknown[]): unknown {
    return inScope(scope, target, this, args);
  }
  // Some callers, such as Express, tell callbacks apart by their length.
  if (target.length !== 0) Object.defineProperty(bound, "length", { value: target.length });
  return stampNew(bound, function (this: unknown, ...args: unknown[]) {
    return runUnder(scope, BOUND, applyTwin as Fn, undefined, [target, this, args]);
  }) as unknown as F;
}
