// A scope inside a fiber: it takes turns in its host, and does not end before its last fiber has.
import { perform } from "effc";
import { checkFunction, combine, expected } from "../errors";
import { Async, running } from "./effect";
import type { Blocker, FiberRecord, Scope } from "./model";
import { abandon, failScope, isInterruptible, newScope, spawn, turn } from "./scheduler";

type ScopeWait = Blocker & { inner: Scope };

const armScope = function (this: ScopeWait, fiber: FiberRecord): void {
  this.inner.host = fiber;
};

const withdrawScope = function (this: ScopeWait): void {
  this.inner.host = undefined;
};

const describeScope = (): string => "waits for the fibers of its scope";

/** After this many rounds with nobody else to run, the driver still gets its chance to attend to the event loop. */
const MAX_ROUNDS = 64;

/** Whether the turn would come straight back to `inner`, if its host gave it up. */
const isAlone = (inner: Scope): boolean => {
  for (let host = inner.opener; host; host = host.scope.opener) {
    if (host.scope.ready > 0 || host.status !== "running" || host.cancellation === "requested") return false;
  }
  return !inner.run.explorer;
};

const takeTurns = (inner: Scope): void => {
  const idle: ScopeWait = { outside: false, arm: armScope, withdraw: withdrawScope, describe: describeScope, inner };
  for (let rounds = 1; ; rounds++) {
    // One round, and then the fibers beside the host have theirs. An explorer may switch after every turn.
    const round = inner.run.explorer ? Math.min(inner.ready, 1) : inner.ready;
    for (let taken = 0; taken < round; taken++) turn(inner);
    if (inner.fibers.size === 0) return;
    if (inner.ready > 0 && rounds % MAX_ROUNDS !== 0 && isAlone(inner)) continue;
    perform(Async.suspend(inner.ready > 0 ? undefined : idle));
    inner.host = undefined;
  }
};

/** An abort passes here when the host is cancelled, and when a fiber aborts to a handler around the scope. */
const drain = (inner: Scope): void => {
  try {
    takeTurns(inner);
  } catch (error) {
    // Only the host's own `perform` throws, at a barrier. It cannot wait, so the fibers get to unwind but no more.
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

/** Fails `scope` when `signal` aborts. Returns a function that stops listening. */
export const listen = (scope: Scope, signal: AbortSignal | undefined): (() => void) | undefined => {
  if (signal === undefined) return undefined;
  if (typeof signal?.addEventListener !== "function") throw expected("signal", "an AbortSignal", signal);
  const abort = (): void => {
    if (!scope.closing) failScope(scope, signal.reason);
  };
  if (signal.aborted) abort();
  signal.addEventListener("abort", abort);
  return () => signal.removeEventListener("abort", abort);
};

/** Opens a scope, lets `fill` spawn its first fibers, and runs it to its end. Gives what `fill` returned. */
export const nested = <T>(who: string, fill: (inner: Scope) => T, signal?: AbortSignal): T => {
  const host = running(who);
  const wasLeaving = host.cancellation === "delivered";
  // A cancellation that is due lands here, before anything new has started.
  if (isInterruptible(host)) perform(Async.suspend(undefined));
  const inner = newScope(host.scope.run, host);
  const stopListening = listen(inner, signal);
  const filled = fill(inner);
  try {
    drain(inner);
  } finally {
    stopListening?.();
    if (inner.errors.length > 0) {
      // An exception would replace the host's cancellation, and a `catch` could then undo that.
      if (!wasLeaving && host.cancellation === "delivered") failScope(host.scope, combine(inner.errors));
      // eslint-disable-next-line no-unsafe-finally -- as in any `finally`, a failure to clean up replaces an abort
      else throw combine(inner.errors);
    }
  }
  return filled;
};

/**
 * Runs `body`, and returns when every fiber that it forked has ended too. If one of them fails, or `signal` aborts,
 * the others are cancelled, and the error is thrown once they have cleaned up.
 */
export const scope = <A>(body: () => A, { signal }: { signal?: AbortSignal } = {}): Awaited<A> => {
  checkFunction("scope", body);
  return nested("scope", (inner) => spawn(inner, body, "scope"), signal).value as Awaited<A>;
};
