// The walker is the first fiber of a run of its own. `emit` queues a value, and holds the walker at a gate until the
// consumer asks for the value after it.
import { isAbort, linked, takeLink } from "@effc/internal";
import { bindHandlers, type EffectError } from "effc";
import { checkFunction, combine, StdError, suppressedBy } from "../errors";
import { wait } from "../fibers/promises";
import { runAsync, type RunOptions } from "../fibers/run";
import { current, running } from "../fibers/running";
import { stopOf } from "../fibers/scheduler";
import { insertBefore, newRing, type Ring, unlink } from "../ring";
import { asyncIteratorPrototype } from "./native";

/** In an ordinary function it returns when the next value is wanted. Elsewhere it gives a promise of that. */
type Emit<T> = (value: T) => void | PromiseLike<void>;

export interface AsyncClosable<T> extends AsyncIterableIterator<T, undefined, undefined> {
  return(): Promise<IteratorResult<T, undefined>>;
}

interface Emitted {
  value: unknown;
  open: () => void;
  shut: (reason: unknown) => void;
}

interface Stream {
  start: (() => Promise<unknown>) | undefined;
  controller: AbortController;
  /** Set when the consumer stops early. It is also the reason of `controller`. */
  closed: StdError | undefined;
  queue: Ring<Emitted>;
  /** The value that the consumer has now. */
  held: Emitted | undefined;
  /** Resolves when the walker has ended. */
  ended: Promise<void> | undefined;
  done: boolean;
  /** Whether the walker has awaited an `emit`, and so can be stopped by one. */
  awaited: boolean;
  /** Whether it was held at an `emit` when the consumer stopped. */
  wasHeld: boolean;
  errors: unknown[];
  /** Wakes the consumer. */
  changed: () => void;
}

const ignore = (): void => {};

const noticing = (stream: Stream, gate: Promise<void>): PromiseLike<void> => ({
  then: (opened, shut) => {
    stream.awaited = true;
    return gate.then(opened, shut);
  },
});

const emit = (stream: Stream, value: unknown): void | PromiseLike<void> => {
  const caller = current();
  const inFiber = caller !== undefined && caller.guest === undefined;
  // What a `finally` emits on the way out is dropped.
  if (stream.closed && inFiber) return undefined;
  const gate = new Promise<void>((open, shut) => {
    if (stream.closed) shut(stream.closed);
    else insertBefore(stream.queue, { value, open, shut });
  });
  // A caller that is free to ignore the promise must not be left with an unhandled rejection.
  gate.catch(ignore);
  stream.changed();
  if (!inFiber) return noticing(stream, gate);
  try {
    return wait(gate);
  } catch (error) {
    if ((error as EffectError).code !== "EFFC_BARRIER") throw error;
    return noticing(stream, gate);
  }
};

const finished = (stream: Stream): IteratorResult<never, undefined> => {
  if (stream.errors.length > 0) throw stream.errors.pop();
  return { done: true, value: undefined };
};

const begin = (stream: Stream, start: () => Promise<unknown>): void => {
  const end = (): void => {
    stream.done = true;
    stream.changed();
  };
  stream.start = undefined;
  stream.ended = start().then(end, (error: unknown) => {
    // To have been stopped is no error, but to have failed while stopping is.
    const errors = stream.closed && error instanceof AggregateError ? (error.errors as unknown[]) : [error];
    const own = errors.flatMap((each) => (stream.closed && each === stream.closed ? suppressedBy(each) : [each]));
    if (own.length > 0) stream.errors.push(combine(own));
    end();
  });
};

const next = async (stream: Stream): Promise<IteratorResult<unknown, undefined>> => {
  const { queue } = stream;
  stream.held?.open();
  stream.held = undefined;
  if (stream.start) begin(stream, stream.start);
  while (queue.next === queue && !stream.done && !stream.closed)
    await new Promise<void>((wake) => (stream.changed = wake));
  if (stream.closed) return { done: true, value: undefined };
  if (queue.next === queue) return finished(stream);
  stream.held = unlink(queue.next);
  return { done: false, value: stream.held.value };
};

const close = async (stream: Stream): Promise<IteratorResult<never, undefined>> => {
  stream.start = undefined;
  stream.wasHeld ||= stream.awaited && (stream.held !== undefined || stream.queue.next !== stream.queue);
  stream.closed ??= new StdError("EFFC_CANCELLED", "The consumer of this iterator has stopped");
  stream.controller.abort(stream.closed);
  stream.held?.shut(stream.closed);
  while (stream.queue.next !== stream.queue) unlink(stream.queue.next).shut(stream.closed);
  stream.changed();
  await stream.ended;
  return finished(stream);
};

/**
 * An async walker that is held at an `emit` gets an exception there. One that awaits something else is cancelled. The
 * iterator's end waits for the cleanup of both. A promise that only listens to events may never end, and is left.
 */
const walkToEnd = (stream: Stream, walker: () => unknown): void => {
  const result = linked(walker);
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return;
  const promise = Promise.resolve(result);
  const call = takeLink(promise);
  let isCutShort = false;
  try {
    wait(promise);
  } catch (error) {
    isCutShort = isAbort(error);
    throw error;
  } finally {
    if (isCutShort && call && !stream.wasHeld) {
      const stop = stopOf(running("iterateAsync"));
      call.cancel(stop);
      wait(promise.catch((error: unknown) => (error === stop ? undefined : Promise.reject(error))));
    } else if (isCutShort && stream.awaited) wait(promise);
  }
};

/**
 * `iterate` for a walker that waits: an ordinary function that calls `wait`, or an async one that awaits `emit`.
 * `signal` aborts when the consumer stops early.
 */
export const iterateAsync = <T>(
  walker: (emit: Emit<T>, signal: AbortSignal) => unknown,
  options: RunOptions = {},
): AsyncClosable<T> => {
  checkFunction("iterateAsync", walker);
  const controller = new AbortController();
  const { signal } = controller;
  const main = (): void => walkToEnd(stream, () => walker((value) => emit(stream, value), signal));
  const stream: Stream = {
    start: bindHandlers(() => runAsync(main, { ...options, signal })),
    controller,
    closed: undefined,
    queue: newRing(),
    held: undefined,
    ended: undefined,
    done: false,
    awaited: false,
    wasHeld: false,
    errors: [],
    changed: ignore,
  };
  // Calls of `next` that overlap take their turns, as those of an async generator do.
  const calls: { last: Promise<unknown> } = { last: Promise.resolve() };
  const inTurn = (): Promise<unknown> => {
    const result = calls.last.then(() => next(stream));
    calls.last = result.catch(ignore);
    return result;
  };
  const iterator = Object.create(asyncIteratorPrototype()) as AsyncClosable<T>;
  return Object.assign(iterator, { next: inTurn, return: () => close(stream) });
};
