// The records of the scheduler.
//
// A run is a tree. Each scope schedules its own fibers, and does so inside the fiber that opened it, its host. So the
// handlers around a scope are really around its fibers, and an abort in one of them unwinds through the scope.
//
// An async function that calls something which waits gets a record of its own, as a guest. It stands outside the tree,
// since its promise may outlive the fiber that called it.
import type { Continuation, Progress, Running, Stores } from "@effc/internal";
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
  /** How many calls of async functions are under way. Any of them may yet wake a fiber. */
  tasks: number;
  /** How often the driver has asked to see whether a virtual clock should jump. */
  idleChecks: number;
  /** Where the guests queue for their turns. */
  guests: Scope;
  /** Tells the driver that there is something to do. `awake` is a fiber whose own promise reaction is running. */
  notify(awake?: FiberRecord): void;
  /** Is called every few turns, and may set `isHeld`. */
  checkTime(): void;
  /** The event loop is overdue, and gets its turn before any more fibers have theirs. */
  isHeld: boolean;
  /** The fiber that the host's stores are right for already, if any. */
  awake: FiberRecord | undefined;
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
  /** How many scopes are around it. */
  depth: number;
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
  /** Whether that has stopped a fiber which was no daemon. */
  isCutShort: boolean;
  errors: unknown[];
  /** Those of `errors` that were thrown on the way out of a cancellation. */
  failedCleanups: unknown[] | undefined;
}

export type FiberStatus = "ready" | "running" | "waiting" | "done" | "failed" | "cancelled";

export interface FiberRecord {
  scope: Scope;
  run: Run;
  /** A name, or the fiber's number. */
  label: string | number;
  status: FiberStatus;
  /** Until it starts. */
  body: (() => unknown) | undefined;
  resume: Continuation | undefined;
  /** The handlers that it keeps, if they are not those of its scope. */
  handlers: object | undefined;
  stores: Stores | undefined;
  /** What it waits for. It stays set after the wait is over, until the fiber runs. */
  blocker: Blocker | undefined;
  /** What it goes on with, and at last what it has ended with. */
  value: unknown;
  threw: boolean;
  cancellation: "none" | "requested" | "delivered";
  shields: number;
  /** A cancellation goes to the scope that it has opened, and not to its wait. */
  isHosting: boolean;
  /** Or to the call of an async function that it waits for. */
  callee: Running | undefined;
  /** What most fibers never need. */
  extras: Extras | undefined;
  overtaken: unknown[] | undefined;
  guest: Visit | undefined;
  daemon: boolean;
  /** The blocker that `wait` uses again and again. */
  promiseWait: Blocker | undefined;
  /** Called when it ends. */
  watchers: Set<() => void> | undefined;
  next: FiberRecord | undefined;
}

export interface Extras {
  /** What its cancellation throws in an async function. */
  stop?: Error;
  /** For `signal`. */
  controller?: AbortController;
}

/** What only a guest has. */
export interface Visit {
  task: Progress;
  /** The fiber that its async function was called in. */
  owner: FiberRecord;
  proceed: ((value: unknown, threw: boolean) => void) | undefined;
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
