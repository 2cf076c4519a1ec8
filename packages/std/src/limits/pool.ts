import { followedBy } from "../context/around";
import { newRegion, thenCleanUp } from "../context/cleanup";
import type { Exit } from "../context/exit";
import { checkCount, checkFunction, StdError } from "../errors";
import { admitAll, type Line, standIn } from "../fibers/line";
import { complete } from "../fibers/promises";
import { current, running, shield } from "../fibers/running";
import { newRing } from "../ring";
import { anywhere, checkCancelled, newPermits, release, take } from "./permits";

export interface PoolOptions<T> {
  /** How many resources may be open at a time. */
  size: number;
  open: () => T | PromiseLike<T>;
  close: (resource: T) => unknown;
  /** Whether a resource is fit to be used again. By default it is, unless its user was cancelled. */
  reuse?: (resource: T, exit: Exit) => boolean;
}

export interface Pool<T> {
  /** Runs `body` with a resource that nobody else has. Outside a fiber the result is always a promise. */
  use<A>(body: (resource: T) => A): A;
  /** Refuses new users, waits for those that it has, and closes every resource. Outside a fiber it gives a promise. */
  close(): void | Promise<void>;
}

/** Whatever a cancelled body had asked of its resource may still be under way. */
const unlessCancelled = (_resource: unknown, exit: Exit): boolean => exit.ok || exit.how !== "cancelled";

/** Calls `step`, which may wait or be async, and lets no cancellation cut it short. */
const toEnd = <X>(step: (argument: X) => unknown, argument: X): unknown => {
  const fiber = current();
  return fiber === undefined ? step(argument) : shield(() => complete(fiber, step, argument));
};

/** Resources that are opened on demand, and lent to one body at a time. */
export const pool = <T>({ size, open, close, reuse = unlessCancelled }: PoolOptions<T>): Pool<T> => {
  checkCount("pool's size", size, 1);
  checkFunction("pool's open", open);
  checkFunction("pool's close", close);
  checkFunction("pool's reuse", reuse);
  const permits = newPermits(size);
  const idle: T[] = [];
  const closers: Line = newRing();
  const status = { users: 0, isClosed: false };

  const checkOpen = (): void => {
    if (status.isClosed) throw new StdError("EFFC_CLOSED", "This pool is closed. Close it after its last use.");
  };

  const leave = (): void => {
    release(permits);
    if (--status.users === 0) admitAll(closers);
  };

  const takeBack = (resource: T, exit: Exit): void => {
    let isFit = false;
    try {
      isFit = reuse(resource, exit);
    } finally {
      if (isFit) idle.push(resource);
      else toEnd(close, resource);
    }
  };

  const lend = <A>(body: (resource: T) => A): A => {
    checkOpen();
    if (idle.length === 0) {
      idle.push(toEnd(() => open(), undefined) as T);
      checkCancelled("pool");
    }
    const resource = idle.pop()!;
    return followedBy(
      () => body(resource),
      (exit) => takeBack(resource, exit),
    );
  };

  const closeAll = (): void => {
    if (status.users > 0) standIn(closers, running("pool"), "the users of a pool");
    const region = newRegion();
    region.cleanups = idle.splice(0).map((resource) => () => toEnd(close, resource));
    thenCleanUp(() => {}, region);
  };

  return {
    use: (body) => {
      checkFunction("A pool's use", body);
      return anywhere(() => {
        checkOpen();
        take(permits, "pool");
        status.users++;
        return followedBy(() => lend(body), leave);
      }, body);
    },
    close: () => {
      status.isClosed = true;
      return anywhere(() => shield(closeAll));
    },
  };
};
