// `handleAsync`. Nothing is captured across an `await`: the async function that performs waits for a promise, which
// `resume` settles. That is why it is one-shot.
import { beginAbort, endingAbort } from "../abort";
import { usedUp } from "../errors";
import { applyTwin, argumentsOf } from "../machine/frames";
import { CAPTURES, type Clause, CONTROL, type Fn, type Handler, MOVES, PARKS, type Scope } from "../model";
import { handlerScope } from "../clauses";
import { capabilitiesOf, inScope, scopesOf } from "../scope";
import { stampOf } from "../stamps";
import { R } from "../state";
import type { HandleAsync } from "../types";
import { Door, type Entry, settleWith } from "./door";
import { ASYNC } from "./links";
import { type Finish, runParking } from "./park";
import { carried } from "./promises";

/** No barrier lies between a `handleAsync` and the code inside it that an async function cannot take over. */
const EVERY_LEVEL = 2 ** 29;

/** Calls `fn` as an async function would, so that it may perform the control operations of a `handleAsync`. */
function callAsync(scope: Scope, fn: Fn, self: unknown, args: unknown[], finish: Finish): void {
  inScope(scope, runParking, undefined, [() => applyTwin(fn, self, args), finish]);
}

/**
 * The body goes on inside the handlers of whoever resumes it. A timer or an event has none, and then the body keeps
 * those that it had, as it does across any `await`.
 */
function moveUnder(handler: Handler, outside: Scope): void {
  for (let outer: Scope | undefined = outside; outer; outer = outer.parent) if (outer.handler === handler) return;
  if (!outside.parent) return;
  const scopes = scopesOf(handler);
  scopes[0].parent = outside;
  for (const scope of scopes) scope.outside = outside;
}

function resumeFor(door: Door, handler: Handler, { operation }: Clause, proceed: Finish): Fn {
  let used = false;
  const enter = (outcome: () => unknown, threw: boolean): Promise<unknown> => {
    if (used) throw usedUp(operation);
    used = true;
    moveUnder(handler, R.now.scope);
    const result = door.enter();
    // A later microtask, so that a clause that resumes at once does not grow the native stack.
    void Promise.resolve().then(() => {
      proceed(outcome(), threw);
      door.leave();
    });
    return result;
  };
  return Object.assign((value: unknown) => enter(() => value, false), {
    throw: (error: unknown) => enter(() => error, true),
    discard: () => enter(() => beginAbort(handler, undefined, []), true).then(() => {}),
  });
}

/** `handle` for a body that awaits. Abort and control clauses may be async, and `resume` returns a promise. */
export const handleAsync = ((effects: unknown, body: Fn, clauses: unknown): Promise<unknown> => {
  const handler = handlerScope(effects, body, clauses, MOVES);
  const door = new Door();
  const result = new Promise((resolve, reject) => door.wait({ resolve, reject }));
  if (handler.kind & CAPTURES) handler.within |= PARKS;
  handler.active = 1;
  handler.level = EVERY_LEVEL;

  const runClause = (fn: Fn, self: unknown, args: unknown[], entry: Entry): void => {
    if (stampOf(fn) === ASYNC) R.onResult = (value) => (door.passOn(value, entry) ? undefined : value);
    callAsync(handler.outside, fn, self, args, (value, threw) => {
      if (threw) entry.reject(value);
      else if (!door.passOn(value, entry)) settleWith(entry, value);
    });
    R.onResult = undefined;
  };

  for (const clause of scopesOf(handler).flatMap(({ table }) => table ?? [])) {
    if (clause?.kind !== CONTROL) continue;
    clause.park = ({ count, argument }, proceed) => {
      const args = [resumeFor(door, handler, clause, proceed), ...argumentsOf(count, argument)];
      door.leave((entry) => runClause(clause.run, clause.self, args, entry));
    };
  }

  const end = (outcome: unknown, threw: boolean): void => {
    handler.active = 0;
    const abort = endingAbort(handler, outcome, threw);
    door.leave((entry) => {
      if (abort?.clause) runClause(abort.clause.run, abort.clause.self, abort.args, entry);
      else if (abort) entry.resolve(undefined);
      else if (threw) entry.reject(outcome);
      else if (handler.last) runClause(handler.last, clauses, [outcome], entry);
      else entry.resolve(outcome);
    });
  };
  const ended = new Promise((resolve, reject) =>
    callAsync(handler, body, undefined, capabilitiesOf(handler), (value, threw) =>
      threw ? reject(value) : resolve(inScope(handler, carried, undefined, [value])),
    ),
  );
  ended.then(
    (value) => end(value, false),
    (error: unknown) => end(error, true),
  );
  return result;
}) as HandleAsync;
