import { escaped } from "./errors";
import type { Abort, Evidence, Fn, Handler, Scope } from "./model";
import { isObject, R } from "./state";

export function newAbort(handler: Handler, clause: Fn | undefined, self: unknown, args: unknown[]): Abort {
  // Only uncompiled code ever sees this object; the message is for whoever finds it in a log.
  const abort = { message: "effc is unwinding to a handler: rethrow this", handler, clause, self, args };
  R.aborts.set(abort);
  return abort;
}

/** Starts an abort. The handler remembers it, in case something swallows it on the way. */
export function abortTo({ scope, operation, clause, self }: Evidence, args: unknown[]): Abort {
  const handler = scope.handler!;
  if (!handler.active) throw escaped(operation);
  const abort = newAbort(handler, clause, self, args);
  handler.abort = abort;
  return abort;
}

export const isAbort = (value: unknown): value is Abort => isObject(value) && R.aborts.get(value) === true;

const ignore = (): void => {};

/** Takes `handler` out of force as its body ends with `outcome`, and gives the abort that it ends with, if any. */
export function leave(handler: Handler, outcome: unknown, threw: boolean): Abort | undefined {
  const { abort } = handler;
  handler.active--;
  handler.abort = undefined;
  if (threw) {
    if (isAbort(outcome)) return outcome.handler === handler ? outcome : undefined;
    // A library that wraps what it catches has swallowed the abort, not replaced it.
    return abort && (outcome as Error | undefined)?.cause === abort ? abort : undefined;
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
  for (let scope: Scope | undefined = R.scope; scope; scope = scope.parent) {
    if (scope.handler && scope.handler.abort !== error) scope.handler.abort = undefined;
  }
  return error;
}
