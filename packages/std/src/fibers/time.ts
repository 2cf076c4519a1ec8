import { checkDuration } from "../errors";
import { fibers } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { running, suspend } from "./running";
import { wake } from "./scheduler";

interface Sleep extends Blocker {
  ms: number;
  stop: (() => void) | undefined;
}

const armSleep = function (this: Sleep, fiber: FiberRecord): void {
  this.stop = fiber.run.clock.after(this.ms, () => wake(fiber, undefined, false));
};

const withdrawSleep = function (this: Sleep): void {
  this.stop!();
};

const describeSleep = function (this: Sleep): string {
  return `sleeps for ${this.ms} ms`;
};

/** Lets `ms` milliseconds pass on the run's clock. */
export const sleep = (ms: number): void => {
  checkDuration("sleep", ms);
  const fiber = running("sleep");
  const blocker: Sleep = {
    outside: true,
    arm: armSleep,
    withdraw: withdrawSleep,
    describe: describeSleep,
    ms,
    stop: undefined,
  };
  suspend(fiber, blocker);
};

/** The time on the run's clock, in milliseconds. Outside a run it is `Date.now()`. */
export const now = (): number => fibers.owner?.run.clock.now() ?? Date.now();
