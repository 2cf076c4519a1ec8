// The life of a fiber: made, given turns, blocked, woken, cancelled, finished.
import { handle, type Resume } from "effc";
import { Async, awaitBody } from "./effect";
import type { Blocker, FiberRecord, FiberStatus, Run, Scope } from "./model";

export const nameOf = ({ label }: FiberRecord): string => (typeof label === "string" ? label : `fiber ${label}`);

/** As in "main > all[1] > worker". */
export const pathOf = (fiber: FiberRecord): string => {
  let path = nameOf(fiber);
  for (let above = fiber.scope.opener; above; above = above.scope.opener) path = `${nameOf(above)} > ${path}`;
  return path;
};

export const hasEnded = ({ status }: FiberRecord): boolean =>
  status === "done" || status === "failed" || status === "cancelled";

export const newScope = (run: Run, opener?: FiberRecord): Scope => {
  const scope: Scope = {
    run,
    opener,
    start: undefined as never,
    fibers: new Set(),
    busy: 0,
    first: undefined,
    last: undefined,
    ready: 0,
    current: undefined,
    host: undefined,
    closing: false,
    errors: [],
  };
  handle(Async, awaitBody, {
    scope: () => scope,
    start: { control: (resume) => void (scope.start = resume) },
    suspend: {
      control: (resume, blocker) => {
        const fiber = scope.current!;
        fiber.resume = resume as Resume<unknown, unknown>;
        fiber.blocker = blocker;
      },
    },
  });
  return scope;
};

const enqueue = (fiber: FiberRecord): void => {
  const { scope } = fiber;
  fiber.status = "ready";
  if (scope.last) scope.last.next = fiber;
  else scope.first = fiber;
  scope.last = fiber;
  scope.ready++;
};

/** Takes the ready fiber at `index` out of the queue. */
const dequeue = (scope: Scope, index: number): FiberRecord => {
  let before: FiberRecord | undefined;
  let fiber = scope.first!;
  for (; index > 0; index--) fiber = (before = fiber).next!;
  if (before) before.next = fiber.next;
  else scope.first = fiber.next;
  if (scope.last === fiber) scope.last = before;
  fiber.next = undefined;
  scope.ready--;
  return fiber;
};

const enqueueFirst = (fiber: FiberRecord): void => {
  const { scope } = fiber;
  fiber.next = scope.first;
  scope.first = fiber;
  scope.last ??= fiber;
  scope.ready++;
};

/** Makes a waiting fiber ready, and so the hosts that wait for its scope. */
export const wake = (fiber: FiberRecord, value: unknown, threw: boolean, job?: Promise<unknown>): void => {
  const { run } = fiber.scope;
  fiber.value = value;
  fiber.threw = threw;
  if (fiber.blocker!.outside) run.outside--;
  for (let next: FiberRecord | undefined = fiber; next?.status === "waiting"; next = next.scope.host) enqueue(next);
  run.notify(job);
};

export const isInterruptible = (fiber: FiberRecord): boolean =>
  fiber.cancellation === "requested" && fiber.shields === 0;

/** Ends the wait of `fiber`, if it has one, without the outcome. */
export const interrupt = (fiber: FiberRecord, value: unknown, threw: boolean): void => {
  const { blocker } = fiber;
  if (!blocker) return;
  blocker.withdraw(fiber);
  if (fiber.status === "waiting") wake(fiber, value, threw);
  fiber.blocker = undefined;
};

export const cancel = (fiber: FiberRecord): void => {
  if (fiber.cancellation !== "none" || hasEnded(fiber)) return;
  fiber.cancellation = "requested";
  if (fiber.shields === 0) interrupt(fiber, undefined, false);
};

export const close = (scope: Scope): void => {
  if (scope.closing) return;
  scope.closing = true;
  for (const fiber of scope.fibers) cancel(fiber);
};

export const failScope = (scope: Scope, error: unknown): void => {
  scope.errors.push(error);
  close(scope);
};

/** A daemon does not keep its scope open. */
export const setDaemon = (fiber: FiberRecord, daemon: boolean): void => {
  if (fiber.daemon === daemon) return;
  fiber.daemon = daemon;
  fiber.scope.busy += daemon ? -1 : 1;
  if (fiber.scope.busy === 0) close(fiber.scope);
};

export const spawn = (scope: Scope, body: () => unknown, label?: string, first = false): FiberRecord => {
  const fiber: FiberRecord = {
    scope,
    label: label ?? ++scope.run.made,
    status: "ready",
    resume: undefined,
    blocker: undefined,
    value: body,
    threw: false,
    cancellation: scope.closing ? "requested" : "none",
    shields: 0,
    daemon: false,
    promiseWait: undefined,
    watchers: undefined,
    next: undefined,
  };
  scope.fibers.add(fiber);
  scope.busy++;
  if (first) enqueueFirst(fiber);
  else enqueue(fiber);
  return fiber;
};

export const watch = (fiber: FiberRecord, watcher: () => void): void =>
  void (fiber.watchers ??= new Set()).add(watcher);

const finish = (fiber: FiberRecord, status: FiberStatus, value: unknown): void => {
  const { scope, watchers } = fiber;
  fiber.status = status;
  fiber.value = value;
  fiber.watchers = undefined;
  scope.fibers.delete(fiber);
  if (status === "failed") failScope(scope, value);
  if (watchers) for (const watcher of watchers) watcher();
  setDaemon(fiber, true);
};

/** An abort has unwound through the scope: the fiber that it came from is over, and the others must follow. */
export const abandon = (scope: Scope): void => {
  const fiber = scope.current;
  scope.current = undefined;
  close(scope);
  if (fiber) finish(fiber, "cancelled", undefined);
};

const block = (fiber: FiberRecord, blocker: Blocker): void => {
  fiber.status = "waiting";
  if (blocker.outside) fiber.scope.run.outside++;
  // A cancellation that is already due must not race with the wait, or a message could go to a fiber that is leaving.
  if (isInterruptible(fiber)) {
    wake(fiber, undefined, false);
    fiber.blocker = undefined;
  } else blocker.arm(fiber);
};

/** A fiber whose body returns a promise has not ended until that has settled. */
const followPromise = (fiber: FiberRecord, thenable: unknown): void => {
  const promise = Promise.resolve(thenable);
  // The fiber may be cancelled before it gets to wait.
  promise.catch(() => {});
  fiber.value = () => fiber.scope.run.wait(promise);
  enqueue(fiber);
};

/** Runs the next ready fiber until it suspends or ends. */
export const turn = (scope: Scope): void => {
  const { run } = scope;
  const { explorer } = run;
  const fiber = dequeue(scope, explorer ? explorer.choose(scope.ready) : 0);
  const { resume, value, threw } = fiber;
  fiber.resume = fiber.blocker = fiber.value = undefined;
  fiber.threw = false;
  fiber.status = "running";
  scope.current = fiber;
  run.turns++;

  let outcome: unknown;
  let failed = false;
  let promised = false;
  try {
    if (isInterruptible(fiber)) {
      fiber.cancellation = "delivered";
      if (resume) resume.discard();
    } else if (!resume) outcome = scope.start(value as () => unknown);
    else outcome = threw ? resume.throw(value) : resume(value);
    promised = typeof (outcome as PromiseLike<unknown> | undefined)?.then === "function";
  } catch (error) {
    outcome = error;
    failed = true;
  }
  scope.current = undefined;

  const { blocker } = fiber as FiberRecord;
  if (blocker) block(fiber, blocker);
  else if (fiber.resume) enqueue(fiber);
  else if (promised) followPromise(fiber, outcome);
  else if (failed) finish(fiber, "failed", outcome);
  else finish(fiber, fiber.cancellation === "delivered" ? "cancelled" : "done", outcome);
  if (explorer) explorer.record(fiber);
};
