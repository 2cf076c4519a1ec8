// Aborts that travel as exceptions. Among twins with nothing to unwind, an abort is only a request; see machine/layers.ts.
import { hideFromReports } from "./async/reports";
import { escaped } from "./errors";
import { type Abort, type Clause, FIBER, type Handler, type Host, OVER, type Scope } from "./model";
import { R } from "./state";
import { abortOf, isAbort, Unwinding } from "./unwinding";

export function isInside(scope: Scope | undefined, handler: Handler): boolean {
  while (scope !== undefined && scope.handler !== handler) scope = scope.parent;
  return scope !== undefined;
}

/** Starts an abort, and gives what to throw. The handler remembers it, in case something swallows it on the way. */
export function beginAbort(handler: Handler, clause: Clause | undefined, args: unknown[]): Error {
  const serial = (R.aborts = (R.aborts + 1) % 2 ** 30);
  const abort: Abort = { handler, clause, args, error: undefined as never, serial, isReplaced: false };
  handler.abort = abort;
  if (R.task !== undefined || R.isAmbient) hideFromReports();
  // A promise may swallow it too, so the async functions on its way are told.
  if (clause !== undefined)
    for (let { task } = R; task !== undefined && isInside(task.scope, handler); task = task.creator) task.doom = abort;
  return (abort.error = new Unwinding(abort) as Error);
}

/** A handler that is suspended can still be reached from async code, whose promise takes the abort to it. */
export function abortTo({ handler }: Scope, clause: Clause, args: unknown[]): Error {
  const isAsync = R.task !== undefined || R.isAmbient;
  if (handler.active === 0 && (handler.level === OVER || !isAsync)) throw escaped(clause.operation);
  return beginAbort(handler, clause, args);
}

const ignore = (): void => {};

/** The body of `handler` has ended with `outcome`. Gives the abort that the `handle` ends with, if any. */
export function endingAbort(handler: Handler, outcome: unknown, threw: boolean): Abort | undefined {
  const { abort } = handler;
  handler.abort = undefined;
  if (handler.active === 0) handler.level = OVER;
  if (threw) {
    const thrown = abortOf(outcome);
    if (thrown) return thrown.handler === handler ? thrown : undefined;
    // A library that wraps what it catches has swallowed the abort, not replaced it.
    return abort && (outcome as Error | undefined)?.cause === abort.error ? abort : undefined;
  }
  // An async body turns the abort into a rejection that nobody will see.
  if (abort && outcome instanceof Promise) outcome.catch(ignore);
  return abort;
}

/** Opens a compiled `catch`, which an abort passes, or closes one that is clean-up, after which the abort goes on. */
export function caught(error: unknown): void {
  const abort = abortOf(error);
  if (abort === undefined) return;
  abort.isReplaced = false;
  if (abort.handler.level !== OVER) abort.handler.abort = abort;
  throw error;
}

/** Clean-up code that ran for `pending` threw `error`. If that is a cancellation, its fiber keeps `pending`. */
export function overtaking(error: unknown, pending: unknown): unknown {
  const cut = abortOf(error);
  if (cut && cut.handler.kind & FIBER && !isAbort(pending))
    ((cut.handler.clauses as object as Host).overtaken ??= []).push(R.customs?.tie(pending) ?? pending);
  return error;
}

/**
 * A compiled `finally` threw `error`, which replaces the aborts that were on their way. In a twin, `pending` lists the
 * exception that the `finally` ran for, if any: a cancellation that cuts the `finally` short must not lose that.
 */
export function replacing(error: unknown, pending?: [unknown]): unknown {
  if (pending) overtaking(error, pending[0]);
  for (let scope: Scope | undefined = R.now.scope; scope; scope = scope.parent) {
    const { handler } = scope;
    if (!handler.abort || handler.abort.error === error) continue;
    handler.abort.isReplaced = true;
    handler.abort = undefined;
  }
  return error;
}
