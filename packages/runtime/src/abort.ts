// Aborts that travel as exceptions. Among twins with nothing to unwind, an abort is only a request; see machine/layers.ts.
import { escaped } from "./errors";
import type { Abort, Clause, Handler, Scope } from "./model";
import { isObject, R } from "./state";

const { Unwinding } = R;

/** Starts an abort, and gives what to throw. The handler remembers it, in case something swallows it on the way. */
export function beginAbort(handler: Handler, clause: Clause | undefined, args: unknown[]): Error {
  const abort: Abort = { handler, clause, args, error: undefined as never };
  handler.abort = abort;
  return (abort.error = new Unwinding(abort) as object as Error);
}

export function abortTo({ handler }: Scope, clause: Clause, args: unknown[]): Error {
  if (handler.active === 0) throw escaped(clause.operation);
  return beginAbort(handler, clause, args);
}

export const abortOf = (value: unknown): Abort | undefined => (isObject(value) ? Unwinding.abortOf(value) : undefined);

export const isAbort = (value: unknown): boolean => abortOf(value) !== undefined;

const ignore = (): void => {};

/** The body of `handler` has ended with `outcome`. Gives the abort that the `handle` ends with, if any. */
export function endingAbort(handler: Handler, outcome: unknown, threw: boolean): Abort | undefined {
  const { abort } = handler;
  handler.abort = undefined;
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

/** Opens every compiled `catch`: an abort passes it. */
export function caught(error: unknown): void {
  if (isAbort(error)) throw error;
}

/** A compiled `finally` threw `error`, which replaces the aborts that were on their way. */
export function replacing(error: unknown): unknown {
  for (let scope: Scope | undefined = R.now.scope; scope; scope = scope.parent) {
    const { handler } = scope;
    if (handler.abort && handler.abort.error !== error) handler.abort = undefined;
  }
  return error;
}
