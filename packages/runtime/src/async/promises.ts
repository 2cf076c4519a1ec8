// Waiting for promises and thenables: under the right handlers, and in a way that can be taken back.
import type { Fn, Scope } from "../model";
import { inScope } from "../scope";
import { isObject, R } from "../state";

/** Whether `await` subscribes to `value` with no call of its `then`. */
export const isNativePromise = (value: unknown): value is Promise<unknown> =>
  value instanceof Promise && value.constructor === Promise;

/** The engine calls a thenable's `then` in a job of its own, which has no handlers. This stand-in gives it `scope`. */
export const thenableUnder = (scope: Scope, thenable: object, then: Fn): object => ({
  then: (resolve: Fn, reject: Fn) =>
    inScope(scope, then, thenable, [(value: unknown) => resolve(carriedUnder(scope, value)), reject]),
});

function carriedUnder(scope: Scope, value: unknown): unknown {
  if (!isObject(value) || scope.parent === undefined || R.isAmbient || isNativePromise(value)) return value;
  const { then } = value as { then?: unknown };
  return typeof then === "function" ? thenableUnder(scope, value, then as Fn) : value;
}

/** `value`, to be returned from an async function or made into a promise. A thenable gets the handlers in force. */
export const carried = (value: unknown): unknown => carriedUnder(R.now.scope, value);

/** `carried`, for each of the values that `Promise.all` and its like are given. */
export function allCarried(values: unknown): unknown {
  const { scope } = R.now;
  if (scope.parent === undefined || R.isAmbient || !isObject(values) || !(Symbol.iterator in values)) return values;
  return (function* () {
    for (const value of values as Iterable<unknown>) yield carriedUnder(scope, value);
  })();
}

export interface Waiter {
  fulfilled(value: unknown): void;
  rejected(error: unknown): void;
}

/**
 * A reaction cannot be taken off a promise, so waits that are cancelled again and again would pile up on one that lives
 * long. After the first, such a promise gets a single reaction, which serves a set of waiters.
 */
const relays = /* @__PURE__ */ new WeakMap<Promise<unknown>, Set<Waiter>>();
let hasRelays = false;

/** Gives whether `waiter` is called straight from the promise, and so with the host's stores as they are now. */
export function subscribe(promise: Promise<unknown>, waiter: Waiter): boolean {
  const relay = hasRelays === true ? relays.get(promise) : undefined;
  if (relay !== undefined) relay.add(waiter);
  else void promise.then(waiter.fulfilled, waiter.rejected);
  return relay === undefined;
}

function relayFor(promise: Promise<unknown>): Set<Waiter> {
  const waiters = new Set<Waiter>();
  const tell = (how: keyof Waiter) => (outcome: unknown) => {
    relays.delete(promise);
    for (const waiter of waiters) waiter[how](outcome);
  };
  void promise.then(tell("fulfilled"), tell("rejected"));
  hasRelays = true;
  return waiters;
}

/** A waiter that was called straight from the promise may still be, and must then do nothing. */
export function unsubscribe(promise: Promise<unknown>, waiter: Waiter | undefined): void {
  if (relays.has(promise)) relays.get(promise)!.delete(waiter!);
  else relays.set(promise, relayFor(promise));
}
