// Drives the root scope with a loop.
import { checkFunction } from "../errors";
import { virtualClock } from "./clock";
import { deadlock } from "./deadlock";
import type { FiberRecord, Scope } from "./model";
import { newRun, type RunOptions } from "./run";
import { abandon, errorOf, newScope, spawn } from "./scheduler";
import { turn } from "./turn";

const resultOf = (main: FiberRecord): unknown => {
  if (main.scope.errors.length > 0) throw errorOf(main.scope);
  return main.value;
};

const drainNow = (root: Scope): void => {
  try {
    while (root.fibers.size > 0) {
      if (root.ready > 0) turn(root);
      else if (!root.run.clock.skip?.()) deadlock(root);
    }
  } finally {
    // An abort is passing.
    if (root.fibers.size > 0) {
      abandon(root);
      drainNow(root);
      // eslint-disable-next-line no-unsafe-finally -- as in any `finally`, a failure to clean up replaces an abort
      if (root.errors.length > 0) throw errorOf(root);
    }
  }
};

/** Runs `body` and the fibers that it forks to their end, synchronously. Time is virtual, and promises cannot be used. */
export const runFibers = <A>(body: () => A, { order, clock = virtualClock() }: RunOptions = {}): A => {
  checkFunction("runFibers", body);
  const root = newScope(newRun(clock, false, order));
  const main = spawn(root, body, "main");
  drainNow(root);
  return resultOf(main) as A;
};
