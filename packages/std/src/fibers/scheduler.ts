// The life of a fiber: made, blocked, woken, cancelled, finished.
import { cancellation, stores } from "@effc/internal";
import { combine, suppress } from "../errors";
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

export const newScope = (run: Run, opener?: FiberRecord): Scope => ({
  run,
  opener,
  depth: opener ? opener.scope.depth + 1 : 0,
  fibers: new Set(),
  busy: 0,
  first: undefined,
  last: undefined,
  ready: 0,
  current: undefined,
  host: undefined,
  closing: false,
  isCutShort: false,
  errors: [],
  failedCleanups: undefined,
});

const enqueue = (fiber: FiberRecord): void => {
  const { scope } = fiber;
  fiber.status = "ready";
  if (scope.last) scope.last.next = fiber;
  else scope.first = fiber;
  scope.last = fiber;
  scope.ready++;
};

/** Takes the ready fiber at `index` out of the queue. */
export const dequeue = (scope: Scope, index: number): FiberRecord => {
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

/** Makes `fiber` ready if it is waiting, and so the hosts that wait for its scope. */
export const rouse = (fiber: FiberRecord | undefined): void => {
  for (let next = fiber; next !== undefined && next.status === "waiting"; next = next.scope.host) enqueue(next);
};

/** Ends the wait of `fiber`. `isDirect`: this is the reaction that it has put on a promise itself. */
export const wake = (fiber: FiberRecord, value: unknown, threw: boolean, isDirect = false): void => {
  const { run } = fiber;
  fiber.value = value;
  fiber.threw = threw;
  if (fiber.blocker!.outside) run.outside--;
  rouse(fiber);
  run.notify(isDirect ? fiber : undefined);
};

/** Whether `fiber` has a cancellation that has not landed, and no shield against it. */
export const isDue = ({ guest, cancellation, shields }: FiberRecord): boolean =>
  (guest === undefined ? cancellation === "requested" : guest.task.stop !== undefined && !guest.task.hasLanded) &&
  shields === 0;

export const isLeaving = ({ guest, cancellation }: FiberRecord): boolean =>
  guest ? guest.task.hasLanded : cancellation === "delivered";

export const isInterruptible = (fiber: FiberRecord): boolean =>
  isDue(fiber) && !fiber.isHosting && fiber.callee === undefined;

/** Ends the wait of `fiber`, if it has one, without the outcome. */
export const interrupt = (fiber: FiberRecord, value: unknown, threw: boolean): void => {
  const { blocker } = fiber;
  if (!blocker) return;
  blocker.withdraw(fiber);
  if (fiber.status === "waiting") wake(fiber, value, threw);
  fiber.blocker = undefined;
};

/** What the cancellation of `fiber` throws in an async function. */
export const stopOf = (fiber: FiberRecord): Error =>
  fiber.guest ? fiber.guest.task.stop! : ((fiber.extras ??= {}).stop ??= cancellation(fiber));

/** Takes a cancellation that is due to where `fiber` waits. */
export const deliver = (fiber: FiberRecord): void => {
  if (!isDue(fiber)) return;
  if (fiber.callee) fiber.callee.cancel(stopOf(fiber));
  else interrupt(fiber, undefined, false);
};

/** Later, since its listeners are the user's code and the scheduler is in the middle of a step. */
export const abortSoon = (controller: AbortController | undefined): void => {
  if (controller) void Promise.resolve().then(() => controller.abort());
};

export const cancel = (fiber: FiberRecord): void => {
  if (fiber.cancellation !== "none" || hasEnded(fiber)) return;
  fiber.cancellation = "requested";
  abortSoon(fiber.extras?.controller);
  deliver(fiber);
};

export const close = (scope: Scope): void => {
  if (scope.closing) return;
  scope.closing = true;
  for (const fiber of scope.fibers) cancel(fiber);
};

export const failScope = (scope: Scope, error: unknown, isCleanup = false): void => {
  scope.errors.push(error);
  if (isCleanup) (scope.failedCleanups ??= []).push(error);
  close(scope);
};

/** What a scope that has failed throws: its first error. Failures to clean up after that are as loud as it is. */
export const errorOf = ({ errors: [first, ...later], failedCleanups = [] }: Scope): unknown => {
  const others = later.filter((error) => !failedCleanups.includes(error));
  return combine([suppress(first, others), ...failedCleanups]);
};

/** A daemon does not keep its scope open. */
export const setDaemon = (fiber: FiberRecord, daemon: boolean): void => {
  if (fiber.daemon === daemon) return;
  fiber.daemon = daemon;
  fiber.scope.busy += daemon ? -1 : 1;
  if (fiber.scope.busy === 0) close(fiber.scope);
};

export const newRecord = (scope: Scope, label: string | number): FiberRecord => ({
  scope,
  run: scope.run,
  label,
  status: "ready",
  body: undefined,
  resume: undefined,
  handlers: undefined,
  stores: undefined,
  blocker: undefined,
  value: undefined,
  threw: false,
  cancellation: scope.closing ? "requested" : "none",
  shields: 0,
  isHosting: false,
  callee: undefined,
  extras: undefined,
  overtaken: undefined,
  guest: undefined,
  daemon: false,
  promiseWait: undefined,
  watchers: undefined,
  next: undefined,
});

export const spawn = (scope: Scope, body: () => unknown, label?: string, first = false): FiberRecord => {
  const fiber = newRecord(scope, label ?? ++scope.run.made);
  fiber.body = body;
  fiber.stores = stores.now;
  scope.fibers.add(fiber);
  scope.busy++;
  if (first) enqueueFirst(fiber);
  else enqueue(fiber);
  return fiber;
};

export const watch = (fiber: FiberRecord, watcher: () => void): void =>
  void (fiber.watchers ??= new Set()).add(watcher);

export const finish = (fiber: FiberRecord, status: FiberStatus, value: unknown): void => {
  const { scope, watchers, overtaken } = fiber;
  fiber.status = status;
  fiber.value = value;
  fiber.watchers = fiber.stores = fiber.handlers = fiber.overtaken = undefined;
  scope.fibers.delete(fiber);
  if (overtaken) for (const error of overtaken) failScope(scope, error);
  if (status === "failed") failScope(scope, value, fiber.cancellation === "delivered");
  if (status !== "done" && scope.closing && !fiber.daemon) scope.isCutShort = true;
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

/** `fiber` has suspended: until `blocker` wakes it, or with none until its next turn. */
export const setAside = (fiber: FiberRecord, blocker: Blocker | undefined): void => {
  if (blocker === undefined) return enqueue(fiber);
  fiber.blocker = blocker;
  fiber.status = "waiting";
  if (blocker.outside) fiber.run.outside++;
  // A cancellation that is already due must not race with the wait, or a message could go to a fiber that is leaving.
  if (isInterruptible(fiber)) {
    wake(fiber, undefined, false);
    fiber.blocker = undefined;
  } else blocker.arm(fiber);
};
