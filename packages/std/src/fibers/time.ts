import { perform } from "effc";
import { checkDuration } from "../errors";
import { Async, running } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { wake } from "./scheduler";

interface Sleep extends Blocker {
  ms: number;
  stop: (() => void) | undefined;
}

const armSleep = function (this: Sleep, fiber: FiberRecord): void {
  this.stop = fiber.scope.run.clock.after(this.ms, () => wake(fiber, undefined, false));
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
  running("sleep");
  const blocker: Sleep = {
    outside: true,
    arm: armSleep,
    withdraw: withdrawSleep,
    describe: describeSleep,
    ms,
    stop: undefined,
  };
  perform(Async.suspend(blocker));
};

/** The time on the run's clock, in milliseconds. Outside a run it is `Date.now()`. */
export const now = (): number => perform(Async.scope())?.run.clock.now() ?? Date.now();
