// Runs a stack of cleanups to the end, whatever each of them does.
import { isAbort, linked, rejoin } from "@effc/internal";
import { combine } from "../errors";
import { shield } from "../fibers/running";

export type Cleanup = () => unknown;

const runEach = (cleanups: Cleanup[], errors: unknown[]): void => {
  try {
    while (cleanups.length > 0) {
      try {
        cleanups.pop()!();
      } catch (error) {
        errors.push(error);
      }
    }
  } finally {
    // That `catch` does not see an abort, such as a `raise` in a cleanup.
    if (cleanups.length > 0) runEach(cleanups, errors);
  }
};

const awaitEach = async (cleanups: Cleanup[], errors: unknown[]): Promise<void> => {
  try {
    while (cleanups.length > 0) {
      try {
        await cleanups.pop()!();
      } catch (error) {
        errors.push(error);
      }
    }
  } finally {
    if (cleanups.length > 0) await awaitEach(cleanups, errors);
  }
};

/** What a body leaves to be done when it ends. */
export interface Region {
  cleanups: Cleanup[];
  /** Whether the body has returned a promise. Then the cleanups are awaited. */
  isAsync: boolean;
  /** Until the last cleanup has run. */
  isOpen: boolean;
  /** The exception or abort that has left the body, if any. */
  thrown: [unknown] | undefined;
}

export const newRegion = (): Region => ({ cleanups: [], isAsync: false, isOpen: true, thrown: undefined });

const cleanUpLater = async (promise: Promise<unknown>, region: Region, commit?: () => void): Promise<unknown> => {
  const errors: unknown[] = [];
  try {
    const value = await rejoin(promise);
    commit?.();
    return value;
  } catch (error) {
    region.thrown = [error];
    if (!isAbort(error)) errors.push(error);
    throw error;
  } finally {
    const before = errors.length;
    try {
      await awaitEach(region.cleanups, errors);
    } finally {
      region.isOpen = false;
    }
    // eslint-disable-next-line no-unsafe-finally -- the body's own error, if any, is among them
    if (errors.length > before) throw combine(errors);
  }
};

const cleanUpNow = (region: Region, errors: unknown[]): void => {
  const before = errors.length;
  try {
    shield(() => runEach(region.cleanups, errors));
  } finally {
    region.isOpen = false;
  }
  if (errors.length > before) throw combine(errors);
};

/**
 * Runs `body`, `commit` if that succeeds, and then the cleanups that are left, last first. No error hides another.
 * If `body` returns a promise, the rest follows when that settles.
 */
export const thenCleanUp = <A>(body: () => A, region: Region, commit?: () => void): A => {
  const errors: unknown[] = [];
  let result: A;
  try {
    result = linked(body);
    region.isAsync = result instanceof Promise;
    if (!region.isAsync) commit?.();
  } catch (error) {
    region.thrown = [error];
    if (!isAbort(error)) errors.push(error);
    throw error;
  } finally {
    if (!region.isAsync) cleanUpNow(region, errors);
  }
  return region.isAsync ? (cleanUpLater(result as Promise<unknown>, region, commit) as A) : result;
};
