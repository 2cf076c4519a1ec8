import { EffectError, perform } from "effc";
import { Async, running } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { wake } from "./scheduler";

interface PromiseWait extends Blocker {
  promise: Promise<unknown>;
  controller: AbortController | undefined;
  /** Gone after a cancellation, so that a late outcome is dropped. */
  fiber: FiberRecord | undefined;
}

const armPromise = function (this: PromiseWait, fiber: FiberRecord): void {
  this.fiber = fiber;
  const job: Promise<unknown> = this.promise.then(
    (value) => this.fiber && wake(this.fiber, value, false, job),
    (error: unknown) => this.fiber && wake(this.fiber, error, true, job),
  );
};

const withdrawPromise = function (this: PromiseWait, fiber: FiberRecord): void {
  const pending = fiber.status === "waiting";
  this.fiber = undefined;
  // Later, since listeners are the user's code and the scheduler is in the middle of a step.
  if (pending && this.controller) queueMicrotask(() => this.controller!.abort());
};

const describePromise = (): string => "waits for a promise";
const ignore = (): void => {};

const notAsync = (): EffectError =>
  new EffectError("EFFC_UNHANDLED", "wait", "cannot wait for a promise under runFibers. Use runAsync instead.");

/**
 * The value of `promise`, in an ordinary function under `runAsync`. A rejection is thrown.
 * Given a function, it calls that with a signal which aborts if the wait is cancelled.
 */
export const wait = <T>(promise: T | PromiseLike<T> | ((signal: AbortSignal) => T | PromiseLike<T>)): Awaited<T> => {
  const fiber = running("wait");
  if (!fiber.scope.run.async) throw notAsync();
  const leaving = fiber.cancellation === "requested" && fiber.shields === 0;
  let controller: AbortController | undefined;
  let source: unknown = promise;
  if (typeof promise === "function") {
    controller = new AbortController();
    source = leaving ? undefined : (promise as (signal: AbortSignal) => unknown)(controller.signal);
  }
  const blocker: PromiseWait = {
    outside: true,
    arm: armPromise,
    withdraw: withdrawPromise,
    describe: describePromise,
    promise: Promise.resolve(source),
    controller,
    fiber: undefined,
  };
  // This wait will never be armed, and nobody else is going to look at the promise.
  if (fiber.cancellation === "requested" && fiber.shields === 0) {
    blocker.promise.catch(ignore);
    controller?.abort();
  }
  return perform(Async.suspend(blocker)) as Awaited<T>;
};

/** A task that returns a promise has not ended until that has settled. */
export const settled = <T>(result: T): Awaited<T> =>
  typeof (result as PromiseLike<unknown> | undefined)?.then === "function" ? wait(result) : (result as Awaited<T>);
