// The forms as direct code calls them. Plain and abort clauses need nothing else, so they work uncompiled.
import { leave } from "./abort";
import { checkRequest, infoOf, isFixed, routeOf } from "./effect";
import { applyTwin, suspend } from "./machine/frames";
import { runBound, runHandled } from "./machine/forms";
import { drive } from "./machine/run";
import type { Evidence, Fn, Scope } from "./model";
import { capabilitiesOf, checkBody, handlerScope, newScope, resolve, runnerFor } from "./scope";
import { apply, type Maker, R, twin } from "./state";
import type { AnyEffect, Handle, HandleShallow, Op } from "./types";

/** Sends a request to the innermost handler that has a clause for it, and returns the answer. */
export function perform<T>(request: Op<T>): T {
  const { route, args } = checkRequest(request);
  const evidence = resolve(route);
  return apply(evidence.run, evidence, args) as T;
}

export function inScope(scope: Scope, fn: Fn, self: unknown, args: unknown[]): unknown {
  const outside = R.scope;
  R.scope = scope;
  try {
    return apply(fn, self, args);
  } finally {
    R.scope = outside;
  }
}

/** A `handle` that has been checked and is ready to run. */
export interface Prepared {
  scope: Scope;
  body: Fn;
  args: unknown[];
}

export const prepare = (scope: Scope, body: Fn): Prepared => ({ scope, body, args: capabilitiesOf(scope.handler!) });

function start({ scope }: Prepared): void {
  scope.handler!.active++;
  R.scope = scope;
}

function end({ scope }: Prepared, outcome: unknown, threw: boolean): unknown {
  const handler = scope.handler!;
  R.scope = scope.parent!;
  const abort = leave(handler, outcome, threw);
  if (abort) return apply(abort.clause!, abort.self, abort.args);
  if (threw) throw outcome;
  const last = handler.clauses.return as Fn | undefined;
  return last ? apply(last, handler.clauses, [outcome]) : outcome;
}

/** Runs a body on the native stack. Handlers nest deeply, so this frame is kept small. */
export function runDirect(prepared: Prepared): unknown {
  let outcome: unknown;
  start(prepared);
  try {
    outcome = apply(prepared.body, undefined, prepared.args);
  } catch (error) {
    return end(prepared, error, true);
  }
  return end(prepared, outcome, false);
}

export const runHandler = (scope: Scope, body: Fn): unknown =>
  scope.handler!.captures ? drive(runHandled, scope, body, undefined) : runDirect(prepare(scope, body));

/** Runs `body` under a deep handler for one effect or a list of them. `body` gets one capability for each. */
export const handle = ((effects: unknown, body: Fn, clauses: unknown): unknown =>
  runHandler(handlerScope(effects, body, clauses, false), body)) as Handle;

/** As `handle`, but a control clause's continuation runs without this handler and its `return` clause. */
export const handleShallow = ((effects: unknown, body: Fn, clauses: unknown): unknown =>
  runHandler(handlerScope(effects, body, clauses, true), body)) as HandleShallow;

/** Inside `body`, requests for `effect` that reach the mask skip one more of its handlers. */
export function mask<T>(effect: AnyEffect, body: () => T): T {
  return inScope(newScope(R.scope, undefined, infoOf(effect)), checkBody(body), undefined, []) as T;
}

/** `fn`, tied to the handlers that are in force now, for a callback that runs later. */
export function bindHandlers<F extends (...args: never[]) => unknown>(fn: F): F {
  const { scope } = R;
  const target = checkBody(fn);
  function bound(this: unknown, ...args: unknown[]): unknown {
    return inScope(scope, target, this, args);
  }
  // Some callers, such as Express, tell callbacks apart by their length.
  Object.defineProperty(bound, "length", { value: target.length });
  return twin(bound, function (this: unknown, ...args: unknown[]) {
    return suspend(runBound, scope, () => applyTwin(target, this, args), undefined);
  }) as unknown as F;
}

/** The evidence for `perform(target.op(...))`, where `maker` is `target.op`. No request is made. */
export function find(target: unknown, maker: Maker): Runner {
  const route = routeOf(maker);
  return route ? resolve(route) : indirect(target, () => maker);
}

type Runner = Pick<Evidence, "run">;

/** What looked like an operation is an ordinary function that returns a request. */
const indirect = (target: unknown, maker: () => Fn): Runner => ({
  run: (...args: unknown[]) => perform(apply(maker(), target, args) as Op<unknown>),
});

/** `find` by name. */
export const findIn = (target: Record<string, Maker>, name: string): Runner => find(target, target[name]);

/** A function that performs `target[name]`, for as long as the handlers in force stay the same. */
export const pin = (target: Record<string, Maker>, name: string): Fn =>
  // Only an effect or a capability is sure to keep its operations.
  runnerFor(isFixed(target) ? findIn(target, name) : indirect(target, () => target[name]));
