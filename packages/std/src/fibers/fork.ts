import { checkFunction, StdError } from "../errors";
import { fibers } from "./effect";
import type { Blocker, FiberRecord, FiberStatus } from "./model";
import { running, suspend } from "./running";
import { cancel, hasEnded, nameOf, rouse, setDaemon, spawn, wake, watch } from "./scheduler";

export interface Fiber<T> {
  readonly name: string;
  readonly status: FiberStatus;
  /** Waits for its end, and gives its result. Throws `EFFC_CANCELLED` if it was cancelled. */
  join(): T;
  /** Has it unwind at its wait, running its `finally` blocks. Does not wait for that, and may be called anywhere. */
  cancel(): void;
}

export interface ForkOptions {
  /** For errors and for `explore`. */
  name?: string;
  /** A daemon is cancelled when only daemons are left in its scope. */
  daemon?: boolean;
}

/** Lets the other fibers that are ready have a turn. */
export const pause = (): void => suspend(running("pause")) as void;

const ending = (target: FiberRecord, joiner: FiberRecord): Blocker => {
  const done = (): void => wake(joiner, undefined, false);
  return {
    outside: target.run !== joiner.run,
    arm: () => watch(target, done),
    withdraw: () => void target.watchers?.delete(done),
    describe: () => `waits for ${nameOf(target)} to end`,
  };
};

export const join = (target: FiberRecord): unknown => {
  if (!hasEnded(target)) {
    const joiner = running("join");
    suspend(joiner, ending(target, joiner));
  }
  if (target.status === "failed") throw target.value;
  if (target.status === "cancelled")
    throw new StdError("EFFC_CANCELLED", `${nameOf(target)} was cancelled, and has no result`);
  return target.value;
};

// Inside a pure call, so that a bundle which forks nothing can drop the class with the twins of its methods.
const Handle = /* @__PURE__ */ (() =>
  class Fiber<T> {
    readonly #record: FiberRecord;
    constructor(record: FiberRecord) {
      this.#record = record;
    }
    get name(): string {
      return nameOf(this.#record);
    }
    get status(): FiberStatus {
      return this.#record.status;
    }
    join(): T {
      return join(this.#record) as T;
    }
    cancel(): void {
      cancel(this.#record);
    }
  })();

/** A fiber that keeps the handlers in force in `parent` now. It has not had a turn yet. */
export const spawnChild = (parent: FiberRecord, body: () => unknown, name: string | undefined): FiberRecord => {
  const { scope, run, handlers } = parent.guest?.owner ?? parent;
  if (scope.fibers.size === 0) {
    throw new StdError(
      "EFFC_CLOSED",
      "Cannot start a fiber: the scope that this async function was called in has ended. Await the function there, " +
        "or give it a scope of its own.",
    );
  }
  const child = spawn(scope, body, name, run.order === "child-first");
  child.handlers = fibers.added ?? handlers;
  if (parent.guest) {
    rouse(scope.host);
    run.notify();
  }
  return child;
};

/** Follows `spawnChild`, and lets the run's order decide who goes on. */
export const handOver = (parent: FiberRecord): void => {
  if (parent.run.order === "child-first" || parent.run.explorer) suspend(parent);
};

/** Starts `body` as a fiber of the nearest scope. */
export const fork = <A>(body: () => A, { name, daemon = false }: ForkOptions = {}): Fiber<Awaited<A>> => {
  checkFunction("fork", body);
  const parent = running("fork");
  const child = spawnChild(parent, body, name);
  if (daemon) setDaemon(child, true);
  handOver(parent);
  return new Handle(child);
};
