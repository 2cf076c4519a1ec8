import { carried, isNativePromise, linked, type Running, subscribe, takeLink, unsubscribe } from "@effc/internal";
import type { Waiter } from "@effc/internal";
import { EffectError } from "effc";
import { fibers } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { running, suspend } from "./running";
import { abortSoon, deliver, isInterruptible, wake } from "./scheduler";

/** A fiber keeps one for all its waits, since the two reactions are the costliest part to make. */
interface PromiseWait extends Blocker, Waiter {
  promise: Promise<unknown> | undefined;
  controller: AbortController | undefined;
  /** Whether its reactions run with the stores that the fiber had. */
  isDirect: boolean;
  /** Set by a cancellation, so that a late outcome is dropped. */
  withdrawn: boolean;
}

const armPromise = function (this: PromiseWait, fiber: FiberRecord): void {
  this.isDirect = subscribe(this.promise!, this);
  if (fiber.callee !== undefined) deliver(fiber);
};

const withdrawPromise = function (this: PromiseWait, fiber: FiberRecord): void {
  this.withdrawn = true;
  fiber.promiseWait = undefined;
  if (this.promise === undefined) return;
  unsubscribe(this.promise, this);
  abortSoon(this.controller);
};

const describePromise = (): string => "waits for a promise";

const newPromiseWait = (fiber: FiberRecord): PromiseWait => {
  const settling = (threw: boolean) => (outcome: unknown) => {
    if (blocker.withdrawn) return;
    blocker.promise = undefined;
    wake(fiber, outcome, threw, blocker.isDirect);
  };
  const blocker: PromiseWait = {
    outside: true,
    arm: armPromise,
    withdraw: withdrawPromise,
    describe: describePromise,
    promise: undefined,
    controller: undefined,
    isDirect: false,
    withdrawn: false,
    fulfilled: settling(false),
    rejected: settling(true),
  };
  return blocker;
};

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

export const notAsync = (): EffectError =>
  new EffectError("EFFC_UNHANDLED", "wait", "cannot wait for a promise under runFibers. Use runAsync instead.");

/** The blocker with which `fiber` waits for `source`. A cancellation goes to `callee`, whose promise that is. */
export const awaiting = (
  fiber: FiberRecord,
  source: unknown,
  callee?: Running,
  controller?: AbortController,
): Blocker => {
  const blocker = (fiber.promiseWait ??= newPromiseWait(fiber)) as PromiseWait;
  blocker.promise = Promise.resolve(carried(source));
  blocker.controller = controller;
  fiber.callee = callee;
  // A cancellation is due, so this wait is never armed, and nobody else is going to look at the promise.
  if (isInterruptible(fiber)) {
    unsubscribe(blocker.promise, undefined);
    controller?.abort();
  }
  return blocker;
};

const waitWithSignal = (fiber: FiberRecord, start: (signal: AbortSignal) => unknown): unknown => {
  if (isInterruptible(fiber)) return suspend(fiber);
  const controller = new AbortController();
  return suspend(fiber, awaiting(fiber, start(controller.signal), undefined, controller));
};

const waitAnyhow = function wait(promise: unknown): unknown {
  const fiber = running("wait");
  if (fiber.run.async === false) throw notAsync();
  if (typeof promise === "function") return waitWithSignal(fiber, promise as () => unknown);
  return suspend(fiber, awaiting(fiber, promise));
};

/** The usual wait: for a native promise, by a fiber that has not been cancelled. */
const usualWait = (fiber: FiberRecord, promise: unknown): Blocker | undefined => {
  if (fiber.run.async === false || fiber.status !== "running" || fiber.cancellation !== "none") return undefined;
  if (!isNativePromise(promise)) return undefined;
  const blocker = (fiber.promiseWait ??= newPromiseWait(fiber)) as PromiseWait;
  blocker.promise = promise;
  blocker.controller = undefined;
  return blocker;
};

type Wait = <T>(promise: T | PromiseLike<T> | ((signal: AbortSignal) => T | PromiseLike<T>)) => Awaited<T>;

/**
 * The value of `promise`, in an ordinary function under `runAsync`. A rejection is thrown.
 * Given a function, it calls that with a signal which aborts if the wait is cancelled.
 */
export const wait = /* @__PURE__ */ fibers.shortened(waitAnyhow, usualWait) as Wait;

/** Calls `body`, and waits for the promise that it may return. A cancellation stops it even if it is async. */
export const complete = <X>(fiber: FiberRecord, body: (argument: X) => unknown, argument: X): unknown => {
  const result = linked(body, argument);
  if (!isThenable(result)) return result;
  if (!fiber.run.async) throw notAsync();
  try {
    return suspend(fiber, awaiting(fiber, result, takeLink(result)));
  } finally {
    // A barrier may have refused the wait.
    fiber.callee = undefined;
  }
};
