// Drives the root scope from the event loop.
import { handlers, strayed, thrownUnder } from "@effc/internal";
import { checkFunction, expected } from "../errors";
import { type Clock, nextTask, realClock } from "./clock";
import { deadlock } from "./deadlock";
import type { Order, Run, Scope } from "./model";
import { abandon, errorOf, newScope, spawn } from "./scheduler";
import { listen } from "./signals";
import { turn } from "./turn";

export interface RunOptions {
  /** Who goes on after a `fork`. The default is `"parent-first"`. */
  order?: Order;
  clock?: Clock;
}

const nobody = (): void => {};

export const newRun = (clock: Clock, async: boolean, order: Order = "parent-first"): Run => {
  if (order !== "parent-first" && order !== "child-first")
    throw expected("order", `"parent-first" or "child-first"`, order);
  if (typeof clock?.after !== "function") throw expected("clock", "a Clock", clock);
  const run: Run = {
    clock,
    order,
    async,
    outside: 0,
    made: 0,
    turns: 0,
    tasks: 0,
    idleChecks: 0,
    guests: undefined as never,
    notify: nobody,
    checkTime: nobody,
    isHeld: false,
    awake: undefined,
    explorer: undefined,
  };
  run.guests = newScope(run);
  return run;
};

/** How many milliseconds the fibers of a run may keep the event loop waiting. */
const SLICE = 4;

interface Driver {
  root: Scope;
  /** The handlers that were around `runAsync`. */
  handlers: object;
  /** The pump is running, or is going to. */
  due: boolean;
  /** When it asked the event loop for a task, which has not come yet. */
  askedAt: number | undefined;
  /** An abort to a handler outside the run, kept until the other fibers have unwound. */
  aborts: unknown[];
  /** Until the last fiber has ended. Guests may go on after that. */
  end: (() => void) | undefined;
}

/** Neither a busy fiber nor a chain of settled promises lets the event loop run, so it is timed how long that has not. */
const checkTime = (driver: Driver): void => {
  const { run } = driver.root;
  if (driver.askedAt !== undefined) return void (run.isHeld = performance.now() - driver.askedAt > SLICE);
  driver.askedAt = performance.now();
  nextTask(() => {
    driver.askedAt = undefined;
    if (!run.isHeld) return;
    run.isHeld = false;
    run.notify();
  });
};

/** A virtual clock jumps only after the promises that need no input have settled. */
const skipIfStillIdle = (root: Scope): void => {
  const { run } = root;
  // Only the latest of these counts. Turns would not tell, since an async function takes some with no pump running.
  const check = ++run.idleChecks;
  nextTask(() => {
    // A clock that runs share may first fire the timers of another.
    if (run.idleChecks === check && root.ready + run.guests.ready === 0 && run.clock.skip!()) skipIfStillIdle(root);
  });
};

const takeTurns = (root: Scope): void => {
  const { run } = root;
  const { guests } = run;
  while (run.isHeld === false) {
    if (root.ready > 0) turn(root);
    if (guests.ready > 0) turn(guests);
    else if (root.ready > 0) continue;
    else if (run.outside === 0 && run.tasks === 0 && root.fibers.size > 0) deadlock(root);
    else break;
  }
};

const pump = (driver: Driver): void => {
  const { root } = driver;
  for (let thrown; (thrown = thrownUnder(driver.handlers, takeTurns, root)) !== undefined; abandon(root))
    driver.aborts.push(thrown[0]);
  driver.due = false;
  root.run.awake = undefined;
  if (root.fibers.size === 0) driver.end?.();
  if (root.run.clock.skip !== undefined && !root.run.isHeld) skipIfStillIdle(root);
};

/**
 * Runs `body`, an ordinary function that may `wait`, as the first fiber of a scope. It starts at once, and the promise
 * settles when every fiber has ended.
 */
export const runAsync = <A>(body: () => A, options: RunOptions & { signal?: AbortSignal } = {}): Promise<Awaited<A>> =>
  new Promise((resolve, reject) => {
    checkFunction("runAsync", body);
    const run = newRun(options.clock ?? realClock, true, options.order);
    const root = newScope(run);
    const stopListening = listen(root, options.signal);
    const main = spawn(root, body, "main");
    const end = (): void => {
      driver.end = undefined;
      stopListening?.();
      if (root.errors.length > 0) reject(errorOf(root));
      else if (driver.aborts.length > 0) reject(strayed(driver.aborts.at(-1)));
      else resolve(main.value as Awaited<A>);
    };
    const driver: Driver = { root, handlers: handlers.now, due: true, askedAt: undefined, aborts: [], end };
    const pumpLater = (): void => pump(driver);
    run.checkTime = () => checkTime(driver);
    run.notify = (awake) => {
      if (driver.due) return;
      driver.due = true;
      // A promise's own reaction has an empty stack already, so there is no need for another.
      if (awake === undefined) return void Promise.resolve().then(pumpLater);
      run.awake = awake;
      pump(driver);
    };
    pump(driver);
  });
