// What drives the root scope: a loop, or the event loop.
import { bindHandlers } from "effc";
import { checkFunction, combine, expected } from "../errors";
import { type Clock, nextTask, realClock, virtualClock } from "./clock";
import { deadlock } from "./deadlock";
import type { FiberRecord, Order, Run, Scope } from "./model";
import { wait } from "./promises";
import { abandon, newScope, spawn, turn } from "./scheduler";
import { listen } from "./scope";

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
  return { clock, order, async, outside: 0, made: 0, turns: 0, notify: nobody, wait, explorer: undefined };
};

const resultOf = (main: FiberRecord): unknown => {
  if (main.scope.errors.length > 0) throw combine(main.scope.errors);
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
      if (root.errors.length > 0) throw combine(root.errors);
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

/** After this many turns in a row the event loop has one, so that fibers which only pause do not starve it. */
const SLICE = 4096;

interface Driver {
  root: Scope;
  /** Runs the fibers that are ready, under the handlers that were around `runAsync`. */
  pump: () => void;
  /** The pump is running, or is going to. */
  due: boolean;
  /** The promise that is rejected by whatever the running pump throws. */
  job: Promise<unknown> | undefined;
  /** An abort to a `handleAsync` outside the run, kept until the other fibers have unwound. */
  aborts: unknown[];
  end: () => void;
}

const pumpSoon = (driver: Driver): void => {
  driver.due = true;
  driver.job = Promise.resolve().then(driver.pump);
};

/** No `catch` sees an abort, but a promise does. */
const recoverAbort = (driver: Driver): void => {
  abandon(driver.root);
  queueMicrotask(() =>
    driver.job!.catch((abort: unknown) => {
      driver.aborts.push(abort);
      pumpSoon(driver);
    }),
  );
};

/** A virtual clock jumps only after the promises that need no input have settled. */
const skipIfStillIdle = (root: Scope): void => {
  const { run } = root;
  const { turns } = run;
  nextTask(() => {
    // A clock that runs share may first fire the timers of another.
    if (run.turns === turns && root.ready === 0 && run.clock.skip!()) skipIfStillIdle(root);
  });
};

const pump = (driver: Driver): void => {
  const { root } = driver;
  const { run } = root;
  const limit = run.turns + SLICE;
  let returned = false;
  try {
    while (root.fibers.size > 0 && run.turns < limit) {
      if (root.ready > 0) turn(root);
      else if (run.outside === 0) deadlock(root);
      else break;
    }
    returned = true;
  } finally {
    if (!returned) recoverAbort(driver);
  }
  if (root.fibers.size === 0) driver.end();
  else if (run.turns >= limit) nextTask(() => pumpSoon(driver));
  else {
    driver.due = false;
    if (run.clock.skip) skipIfStillIdle(root);
  }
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
      stopListening?.();
      if (root.errors.length > 0) reject(combine(root.errors));
      else if (driver.aborts.length > 0) reject(driver.aborts.at(-1));
      else resolve(main.value as Awaited<A>);
    };
    const driver: Driver = { root, pump: bindHandlers(() => pump(driver)), due: true, job: undefined, aborts: [], end };
    run.notify = (job) => {
      if (driver.due) return;
      if (!job) return pumpSoon(driver);
      // A promise's own reaction has an empty stack already, so there is no need for another.
      driver.due = true;
      driver.job = job;
      driver.pump();
    };
    driver.job = new Promise(driver.pump);
  });
