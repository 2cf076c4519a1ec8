// The records of the scheduler.
//
// A run is a tree. Each scope schedules its own fibers, and does so inside the fiber that opened it, its host. So the
// handlers around a scope are really around its fibers, and an abort in one of them unwinds through the scope.
import type { Resume } from "effc";
import type { Clock } from "./clock";

export type Order = "parent-first" | "child-first";

/** One call of `runAsync` or `runFibers`, or one interleaving of `explore`. */
export interface Run {
  clock: Clock;
  order: Order;
  /** Whether it can wait for the event loop. */
  async: boolean;
  /** Fibers that wait for something outside the run: a promise, a timer, another run. */
  outside: number;
  /** How many fibers have been made, to name them. */
  made: number;
  /** How many turns have been taken. */
  turns: number;
  /** Tells the driver that a fiber of the root is ready. `job` is the promise reaction that is running, if any. */
  notify(job?: Promise<unknown>): void;
  /** `wait`, for the promise that a fiber's body has returned. */
  wait(promise: Promise<unknown>): unknown;
  explorer: Explorer | undefined;
}

export interface Explorer {
  /** Which of `count` things happens next. */
  choose(count: number): number;
  /** `fiber` has had a turn. */
  record(fiber: FiberRecord): void;
}

export interface Scope {
  run: Run;
  /** The fiber that opened it; none for the root. */
  opener: FiberRecord | undefined;
  /** Runs a function as a new fiber, under this scope's handler. */
  start: (body: () => unknown) => unknown;
  fibers: Set<FiberRecord>;
  /** How many of them are not daemons. */
  busy: number;
  /** The fibers that are ready, linked by `next`. */
  first: FiberRecord | undefined;
  last: FiberRecord | undefined;
  ready: number;
  current: FiberRecord | undefined;
  /** Its host, while that is blocked because nothing here is ready. */
  host: FiberRecord | undefined;
  /** Its fibers have been cancelled, and so is any new one. */
  closing: boolean;
  errors: unknown[];
}

export type FiberStatus = "ready" | "running" | "waiting" | "done" | "failed" | "cancelled";

export interface FiberRecord {
  scope: Scope;
  /** A name, or the fiber's number. */
  label: string | number;
  status: FiberStatus;
  resume: Resume<unknown, unknown> | undefined;
  /** What it waits for. It stays set after the wait is over, until the fiber runs. */
  blocker: Blocker | undefined;
  /** Its body until it starts, then what it goes on with, and at last what it has ended with. */
  value: unknown;
  threw: boolean;
  cancellation: "none" | "requested" | "delivered";
  shields: number;
  daemon: boolean;
  /** The blocker that `wait` uses again and again. */
  promiseWait: Blocker | undefined;
  /** Called when it ends. */
  watchers: Set<() => void> | undefined;
  next: FiberRecord | undefined;
}

/** What a fiber waits for. */
export interface Blocker {
  /** Whether something outside the run can end the wait, so that it is no deadlock. */
  readonly outside: boolean;
  /** Called once the fiber is suspended, so that a `perform` that fails leaves nothing behind. */
  arm(fiber: FiberRecord): void;
  /** The fiber will not take the outcome, whether or not that has come. */
  withdraw(fiber: FiberRecord): void;
  /** As in "main <waits to receive from jobs>". */
  describe(): string;
  /** The scope that a host waits for. */
  inner?: Scope;
}
