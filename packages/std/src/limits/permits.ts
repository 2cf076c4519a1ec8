// What the semaphore, the rate limiter and the pool are made of.
import { fibers } from "../fibers/effect";
import { admit, type Line, standIn } from "../fibers/line";
import { runAsync } from "../fibers/run";
import { current, running, suspend } from "../fibers/running";
import { isInterruptible } from "../fibers/scheduler";
import { newRing } from "../ring";

export interface Permits {
  /** It is 0 while anyone waits, since a permit goes straight to the first in line. */
  free: number;
  line: Line;
}

export const newPermits = (free: number): Permits => ({ free, line: newRing() });

export const release = (permits: Permits): void => {
  if (!admit(permits.line)) permits.free++;
};

/** A cancellation that is due lands here, before anything new has started. */
export const checkCancelled = (who: string): void => {
  const fiber = running(who);
  if (isInterruptible(fiber)) suspend(fiber);
};

export const take = (permits: Permits, who: string): void => {
  checkCancelled(who);
  if (permits.free > 0) permits.free--;
  else standIn(permits.line, running(who), `its turn at a ${who}`, () => release(permits));
};

const asGuest = async (work: () => unknown): Promise<unknown> => work();

const isAsyncFunction = (body: unknown): boolean =>
  (body as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === "AsyncFunction";

/**
 * Does `work`, which may wait before it calls `body`. Outside a fiber that takes a run of its own. The caller of an
 * async `body` expects a promise at once, and may be about to make more of them, so it is not held up either.
 */
export const anywhere = <A>(work: () => A, body?: unknown): A => {
  const fiber = current();
  if (fiber === undefined) return runAsync(work, { clock: fibers.owner?.run.clock }) as A;
  return fiber.run.async && isAsyncFunction(body) ? (asGuest(work) as A) : work();
};
