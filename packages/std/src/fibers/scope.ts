// A scope inside a fiber: it takes turns in its host, and does not end before its last fiber has.
import { checkFunction } from "../errors";
import type { Blocker, FiberRecord, Scope } from "./model";
import { running, suspend } from "./running";
import { abandon, close, errorOf, failScope, isDue, isInterruptible, isLeaving, newScope, spawn } from "./scheduler";
import { listen } from "./signals";
import { turn } from "./turn";

type ScopeWait = Blocker & { inner: Scope };

const armScope = function (this: ScopeWait, fiber: FiberRecord): void {
  this.inner.host = fiber;
};

const withdrawScope = function (this: ScopeWait): void {
  this.inner.host = undefined;
};

const describeScope = (): string => "waits for the fibers of its scope";

/** Whether the turn would come straight back to `inner`, if its host gave it up. */
const isAlone = (inner: Scope): boolean => {
  for (let host = inner.opener; host; host = host.scope.opener) {
    if (host.scope.ready > 0 || host.status !== "running" || (host !== inner.opener && isDue(host))) return false;
  }
  return !inner.run.explorer && inner.run.guests.ready === 0;
};

const takeTurns = (inner: Scope): void => {
  const host = inner.opener!;
  const idle: ScopeWait = { outside: false, arm: armScope, withdraw: withdrawScope, describe: describeScope, inner };
  for (;;) {
    if (isDue(host)) close(inner);
    // One round, and then the fibers beside the host have theirs. An explorer may switch after every turn.
    const round = inner.run.explorer ? Math.min(inner.ready, 1) : inner.ready;
    for (let taken = 0; taken < round; taken++) turn(inner);
    if (inner.fibers.size === 0) return;
    if (isDue(host) && !inner.closing) continue;
    // Daemons that have not had the turn in which they begin to leave must not hold the scope's result back.
    if (inner.ready > 0 && inner.busy === 0 && isInterruptible(inner.first!)) continue;
    if (inner.ready > 0 && !inner.run.isHeld && isAlone(inner)) continue;
    suspend(host, inner.ready > 0 ? undefined : idle);
    inner.host = undefined;
  }
};

/** An abort passes here when a fiber aborts to a handler around the scope. */
const drain = (inner: Scope): void => {
  try {
    takeTurns(inner);
  } catch (error) {
    // Only the host's own wait throws, at a barrier. It cannot wait, so the fibers get to unwind but no more.
    failScope(inner, error);
    while (inner.ready > 0) turn(inner);
    inner.fibers.clear();
  } finally {
    if (inner.fibers.size > 0) {
      abandon(inner);
      drain(inner);
    }
  }
};

/** Whether the scope has failed only because cleaning up did. */
const failedOnlyToLeave = ({ errors, failedCleanups }: Scope): boolean => errors.length === failedCleanups?.length;

/**
 * Opens a scope, lets `fill` spawn its first fibers, and runs it to its end. `fill` gives the test of whether the scope
 * has its result. If it has, a cancellation of the host is put off until the next wait, so that the result is not lost.
 */
export const nested = (who: string, fill: (inner: Scope) => () => boolean, signal?: AbortSignal): void => {
  const host = running(who);
  // A cancellation that is due lands here, before anything new has started.
  if (isInterruptible(host)) suspend(host);
  const { isHosting } = host;
  const wasLeaving = isLeaving(host);
  const inner = newScope(host.run, host);
  const stopListening = listen(inner, signal);
  const hasResult = fill(inner);
  let isAborting = true;
  host.isHosting = true;
  try {
    drain(inner);
    isAborting = false;
  } finally {
    host.isHosting = isHosting;
    stopListening?.();
    // eslint-disable-next-line no-unsafe-finally -- as in any `finally`, a failure to clean up replaces an abort
    if (isAborting && inner.errors.length > 0) throw errorOf(inner);
  }
  const isComplete = hasResult();
  const isCancelled = !wasLeaving && isInterruptible(host);
  if (inner.errors.length > 0) {
    if (!isCancelled || isComplete || !failedOnlyToLeave(inner)) throw errorOf(inner);
    // An exception would replace the host's cancellation, and a `catch` could then take it for a failure of the work.
    failScope((host.guest?.owner ?? host).scope, errorOf(inner), true);
  }
  if (isCancelled && !isComplete) suspend(host);
};

/** The test for a scope that gives the result of `main`, once all its work is done. */
export const isDone = (main: FiberRecord): boolean => main.status === "done" && !main.scope.isCutShort;

/**
 * Runs `body`, and returns when every fiber that it forked has ended too. If one of them fails, or `signal` aborts,
 * the others are cancelled, and the error is thrown once they have cleaned up.
 */
export const scope = <A>(body: () => A, { signal }: { signal?: AbortSignal } = {}): Awaited<A> => {
  checkFunction("scope", body);
  const made: { main?: FiberRecord } = {};
  const fill = (inner: Scope): (() => boolean) => {
    made.main = spawn(inner, body, "scope");
    return () => isDone(made.main!);
  };
  nested("scope", fill, signal);
  return made.main!.value as Awaited<A>;
};
