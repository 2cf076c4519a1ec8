// Runs a stack of cleanups to the end, whatever each of them does.
import { combine } from "../errors";
import { shield } from "../fibers/effect";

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
    // No `catch` sees an abort, such as a `raise` in a cleanup.
    if (cleanups.length > 0) runEach(cleanups, errors);
  }
};

/** An async body would go on after its cleanups had run, or its transaction had been committed. */
export const notAsync = <A>(who: string, result: A): A => {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new TypeError(`${who} cannot span a promise. Give it an ordinary function that calls wait, under runAsync.`);
};

/** Runs `body`, and then the `cleanups` that it has left, last first. No error hides another. */
export const thenCleanUp = <A>(body: () => A, cleanups: Cleanup[]): A => {
  const errors: unknown[] = [];
  try {
    return body();
  } catch (error) {
    errors.push(error);
    throw error;
  } finally {
    const before = errors.length;
    shield(() => runEach(cleanups, errors));
    // eslint-disable-next-line no-unsafe-finally -- the body's own error, if any, is among them
    if (errors.length > before) throw combine(errors);
  }
};
