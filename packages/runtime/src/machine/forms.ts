// The twins of `perform`, `handle` and `mask`, and of a call of a continuation that a clause has borrowed.
import { abortTo } from "../abort";
import { checkOperation, infoOf, type Request, routeOf, routeOfRequest } from "../effect";
import { sealed, uncapturable } from "../errors";
import { defaultOf, handlerOf, isPlain } from "../look-up";
import { ABORT, BOUND, CONTROL, REQUEST, RESUMES_LAST, SEAL, SHALLOW, TRUSTED } from "../model";
import type { Clause, Fn, Route, Scope, Suspension } from "../model";
import { handlerScope } from "../clauses";
import { bareScope, checkBody, maskScope, newClause } from "../scope";
import { apply, type Maker, R } from "../state";
import { afterwards, andThen, applyTwin, argumentsOf, back, callBack, callee, suspend } from "./frames";
import { resumeTwin, runHandled, runUnder, suspendUnder } from "./layers";
import { clauseTwin } from "./resume";
import { drive } from "./run";

/** A plain clause runs on the performer's frames, but outside its handler. */
function runPlain(scope: Scope, route: Route, count: number, argument: unknown): unknown {
  const { clauses } = scope;
  const inside = R.now.scope;
  const twin = callee(clauses[scope.effect!.operations[route.index].name] as Fn);
  let outcome: unknown;
  R.now.scope = scope.outside;
  try {
    if (count < 2) outcome = count === 0 ? twin.call(clauses) : twin.call(clauses, argument);
    else outcome = apply(twin, clauses, argument as unknown[]);
  } finally {
    R.now.scope = inside;
  }
  R.depth--;
  return R.paused === undefined ? outcome : suspendUnder(scope, 0);
}

/** Captures the continuation up to `scope`, and hands it to `next`, outside that. */
export function captureFor(scope: Scope, { operation }: Clause, next: (continuation: Suspension) => unknown): unknown {
  const own = newClause(CONTROL, operation, next, undefined);
  own.twin = next;
  own.use = TRUSTED;
  return suspend(REQUEST, own, scope, 0, undefined);
}

/** What a clause that runs in place gets for a continuation. To resume it is to return. */
const IN_PLACE = /* @__PURE__ */ Symbol.for("effc.in-place");

/** A clause that resumes last is run where the `perform` is. If it throws or suspends, the body is captured after all. */
function runInPlace(scope: Scope, clause: Clause, count: number, argument: unknown): unknown {
  const inside = R.now.scope;
  const twin = clause.twin!;
  let outcome: unknown;
  R.now.scope = scope.outside;
  try {
    if (count < 2)
      outcome = count === 0 ? twin.call(clause.self, IN_PLACE) : twin.call(clause.self, IN_PLACE, argument);
    else outcome = twin.call(clause.self, IN_PLACE, ...(argument as unknown[]));
  } catch (error) {
    return throwOutside(scope, clause, error);
  } finally {
    R.now.scope = inside;
  }
  return R.paused === undefined ? outcome : suspendOutside(scope, clause, R.paused);
}

const throwOutside = (scope: Scope, clause: Clause, error: unknown): unknown =>
  captureFor(scope, clause, () => {
    throw error;
  });

const suspendOutside = (scope: Scope, clause: Clause, suspension: Suspension): unknown =>
  captureFor(scope, clause, (continuation) => {
    R.paused = suspension;
    return afterwards((answer) => resumeTwin(continuation, answer, false));
  });

function deliverRequest(route: Route, count: number, argument: unknown, above: Fn): unknown {
  if ((R.now.scope.within & SEAL) !== 0) {
    const args = R.customs!.request(argumentsOf(count, argument));
    count = args.length;
    argument = count === 1 ? args[0] : args;
  }
  const scope = handlerOf(route);
  if (scope === undefined) return callBack(defaultOf(route), route.effect.defaults, argumentsOf(count, argument));
  if (isPlain(scope, route)) return runPlain(scope, route, count, argument);
  const clause = scope.table![route.index]!;
  const { handler } = scope;
  // Checked before the twins return, so that the error has the performer's own stack.
  if (handler.active === 0 || handler.level < R.level)
    throw clause.kind === ABORT
      ? abortTo(scope, clause, argumentsOf(count, argument))
      : uncapturable(scope, clause, above);
  if (clause.twin === undefined) clauseTwin(clause);
  if (clause.use === RESUMES_LAST && canRunInPlace(scope, clause)) return runInPlace(scope, clause, count, argument);
  clause.isReady = true;
  return suspend(REQUEST, clause, scope, count, argument);
}

/** Performs an operation from a twin. `above` is the function that the performer called. */
export const deliver = /* @__PURE__ */ (() => {
  R.runTwin ??= (handler, body) => drive(runHandled, handler, body, undefined);
  return deliverRequest;
})();

/** Even the first resumption of a `"multi"` operation resets cells, which takes a capture. */
const canRunInPlace = ({ kind }: Scope, { operation, park }: Clause): boolean =>
  operation.multi === false && (kind & SHALLOW) === 0 && park === undefined;

export function performTwin(request: unknown): unknown {
  const route = routeOfRequest(request);
  const { args } = request as Request;
  return deliver(route, args.length, args.length === 1 ? args[0] : args, performTwin);
}

/** `perform(target[name](...))`, where `maker` is `target[name]`. See `Suspension` for `count` and `argument`. */
export function send(maker: Maker, target: unknown, name: string, count: number, argument?: unknown): unknown {
  const route = routeOf(maker);
  if (route === undefined) return sendIndirectly(maker, target, name, argumentsOf(count, argument));
  const { scope } = R.now;
  const clause = scope.effect === route.effect && scope.table !== undefined ? scope.table[route.index] : undefined;
  // The usual request goes to the innermost handler, which was installed since direct code last entered a twin.
  const isUsual = clause !== undefined && clause.isReady === true && scope.handler.level === R.level;
  return isUsual && (route.owner === undefined || route.owner === scope.capability) && scope.handler.active > 0
    ? suspend(REQUEST, clause, scope, count, argument)
    : deliver(route, count, argument, send);
}

/** What looked like an operation is an ordinary function that returns a request. */
const sendIndirectly = (maker: unknown, target: unknown, name: string, args: unknown[]): unknown =>
  andThen(applyTwin(checkOperation(maker, target, name), target, args), performTwin);

export const handleTwin = (effects: unknown, body: Fn, clauses: unknown): unknown =>
  runHandled(handlerScope(effects, body, clauses, 0), body);

export const handleShallowTwin = (effects: unknown, body: Fn, clauses: unknown): unknown =>
  runHandled(handlerScope(effects, body, clauses, SHALLOW), body);

export const withoutHandlersTwin = (fn: unknown): unknown =>
  runUnder(bareScope(), BOUND, applyTwin as Fn, undefined, [checkBody(fn), undefined, []]);

export const maskTwin = (effect: unknown, body: unknown): unknown =>
  runHandled(maskScope(R.now.scope, infoOf(effect)), checkBody(body));

/**
 * `continuation(value)` in the twin of a clause that borrows it. That twin may also be called as any function is, by a
 * handler that wraps another, so `continuation` may be a function too.
 */
export function resume(continuation: Suspension | Fn | typeof IN_PLACE, ...value: [unknown?]): unknown {
  if (continuation === IN_PLACE) return value[0];
  if (typeof continuation !== "object") return back(callee(continuation)(...value));
  if ((R.now.scope.within & SEAL) !== 0) throw sealed();
  return resumeTwin(continuation, value[0], false);
}
