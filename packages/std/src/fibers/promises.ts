import { EffectError, perform } from "effc";
import { Async, running } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { isInterruptible, wake } from "./scheduler";

/** A fiber keeps one for all its waits, since the two reactions are the costliest part to make. */
interface PromiseWait extends Blocker {
  promise: Promise<unknown> | undefined;
  controller: AbortController | undefined;
  job: Promise<unknown> | undefined;
  /** Set by a cancellation, so that a late outcome is dropped. */
  withdrawn: boolean;
  fulfilled: (value: unknown) => void;
  rejected: (error: unknown) => void;
}

const armPromise = function (this: PromiseWait): void {
  this.job = this.promise!.then(this.fulfilled, this.rejected);
  this.promise = undefined;
};

const withdrawPromise = function (this: PromiseWait, fiber: FiberRecord): void {
  const { controller } = this;
  this.withdrawn = true;
  fiber.promiseWait = undefined;
  // Later, since its listeners are the user's code and the scheduler is in the middle of a step.
  if (controller && fiber.status === "waiting") queueMicrotask(() => controller.abort());
};

const describePromise = (): string => "waits for a promise";
const ignore = (): void => {};

const newPromiseWait = (fiber: FiberRecord): PromiseWait => {
  const blocker: PromiseWait = {
    outside: true,
    arm: armPromise,
    withdraw: withdrawPromise,
    describe: describePromise,
    promise: undefined,
    controller: undefined,
    job: undefined,
    withdrawn: false,
    fulfilled: (value) => blocker.withdrawn || wake(fiber, value, false, blocker.job),
    rejected: (error) => blocker.withdrawn || wake(fiber, error, true, blocker.job),
  };
  return blocker;
};

const notAsync = (): EffectError =>
  new EffectError("EFFC_UNHANDLED", "wait", "cannot wait for a promise under runFibers. Use runAsync instead.");

/**
 * The value of `promise`, in an ordinary function under `runAsync`. A rejection is thrown.
 * Given a function, it calls that with a signal which aborts if the wait is cancelled.
 */
export const wait = <T>(promise: T | PromiseLike<T> | ((signal: AbortSignal) => T | PromiseLike<T>)): Awaited<T> => {
  const fiber = running("wait");
  if (!fiber.scope.run.async) throw notAsync();
  let controller: AbortController | undefined;
  let source: unknown = promise;
  if (typeof promise === "function" && !isInterruptible(fiber)) {
    controller = new AbortController();
    source = (promise as (signal: AbortSignal) => unknown)(controller.signal);
  }
  const blocker = (fiber.promiseWait ??= newPromiseWait(fiber)) as PromiseWait;
  blocker.promise = Promise.resolve(source);
  blocker.controller = controller;
  // A cancellation is due, so this wait is never armed, and nobody else is going to look at the promise.
  if (fiber.cancellation === "requested" && fiber.shields === 0) {
    blocker.promise.catch(ignore);
    controller?.abort();
  }
  return perform(Async.suspend(blocker)) as Awaited<T>;
};
