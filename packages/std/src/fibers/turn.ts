// One turn: a fiber runs until it suspends or ends, with its own handlers and the host's stores that it had.
import { type Continuation, resumeWith, stores, takeLink, under, unwind, withStores } from "@effc/internal";
import { fibers } from "./effect";
import type { Blocker, FiberRecord, Scope } from "./model";
import { awaiting, isThenable, notAsync } from "./promises";
import { dequeue, finish, isInterruptible, setAside, stopOf } from "./scheduler";

/** Keeping a fiber's stores takes a native call for each scope around it. Deeper than this it has its host's. */
const MAX_STORES_DEPTH = 64;

/** Whether the cancellation of `fiber` lands now: at its wait, or on its way back from the call that it waited for. */
const lands = (fiber: FiberRecord): boolean => {
  const { callee } = fiber;
  if (callee === undefined) return isInterruptible(fiber);
  fiber.callee = undefined;
  if (!callee.hasLanded) return false;
  if (fiber.guest) fiber.guest.task.hasLanded = true;
  else fiber.cancellation = "delivered";
  return fiber.threw && fiber.value === stopOf(fiber);
};

const goOn = (fiber: FiberRecord): Continuation | undefined => {
  const isLanding = lands(fiber);
  const { body, resume, value, threw } = fiber;
  fiber.body = fiber.resume = fiber.value = undefined;
  fiber.threw = false;
  if (isLanding) {
    fiber.cancellation = "delivered";
    return resume && (unwind(resume) as Continuation | undefined);
  }
  if (resume !== undefined) return resumeWith(resume, value, threw) as Continuation | undefined;
  if (body !== undefined) return fibers.start(fiber, fiber.run.async, body);
  // The promise that its body returned has settled.
  if (threw) throw value;
  fiber.value = value;
  return undefined;
};

/** A fiber whose body returns a promise has not ended until that has settled. */
const follow = (fiber: FiberRecord): Blocker | undefined => {
  const { value } = fiber;
  if (!isThenable(value)) return undefined;
  fiber.value = undefined;
  if (fiber.run.async) return awaiting(fiber, value, takeLink(value));
  Promise.resolve(value).catch(() => {});
  throw notAsync();
};

const step = (fiber: FiberRecord): void => {
  let blocker: Blocker | undefined;
  try {
    const resume = fiber.handlers === undefined ? goOn(fiber) : under(fiber.handlers, goOn, fiber);
    fiber.resume = resume;
    blocker = resume === undefined ? follow(fiber) : (resume.argument as Blocker | undefined);
  } catch (error) {
    fiber.value = error;
    fiber.threw = true;
    return;
  }
  if (stores.haveChanged) fiber.stores = stores.now;
  if (blocker !== undefined || fiber.resume !== undefined) setAside(fiber, blocker);
};

const stepGuest = (fiber: FiberRecord): void => {
  const guest = fiber.guest!;
  const isLanding = lands(fiber);
  const { value, threw } = fiber;
  const proceed = guest.proceed!;
  guest.proceed = fiber.value = undefined;
  fiber.threw = false;
  if (isLanding) guest.task.hasLanded = true;
  proceed(isLanding ? stopOf(fiber) : value, isLanding || threw);
};

const end = (fiber: FiberRecord): void =>
  finish(fiber, fiber.threw ? "failed" : fiber.cancellation === "delivered" ? "cancelled" : "done", fiber.value);

/** Runs the next ready fiber or guest of `scope`. */
export const turn = (scope: Scope): void => {
  const { run } = scope;
  const { explorer, awake } = run;
  const fiber = dequeue(scope, explorer === undefined ? 0 : explorer.choose(scope.ready));
  const { stores: kept, guest } = fiber;
  fiber.blocker = run.awake = undefined;
  fiber.status = "running";
  if ((++run.turns & 15) === 0) run.checkTime();

  if (guest === undefined) {
    scope.current = fiber;
    if (kept === undefined || fiber === awake || scope.depth > MAX_STORES_DEPTH) step(fiber);
    else withStores(kept, step, fiber);
    scope.current = undefined;
    if (fiber.status === "running") end(fiber);
  } else if (kept === undefined) stepGuest(fiber);
  else withStores(kept, stepGuest, fiber);
  if (explorer !== undefined) explorer.record(fiber);
};
