// Who is calling, a fiber or an async function, and how either of them waits.
import { awaitedToEnd, type Progress, stores } from "@effc/internal";
import { EffectError } from "effc";
import { fibers } from "./effect";
import type { Blocker, FiberRecord } from "./model";
import { deliver, isDue, newRecord, setAside } from "./scheduler";

const guestFor = (task: Progress, owner: FiberRecord): FiberRecord => {
  const fiber = newRecord(owner.run.guests, "an async function");
  fiber.status = "running";
  fiber.guest = { task, owner, proceed: undefined };
  task.guest = Object.assign(fiber, { interrupt: () => deliver(fiber) });
  return fiber;
};

/** The fiber or guest that is running this code, if any. */
export const current = (): FiberRecord | undefined => {
  const { owner, task } = fibers;
  if (task === undefined || owner === undefined || task.host !== owner)
    return owner !== undefined && owner.status === "running" ? owner : undefined;
  return (task.guest as FiberRecord | undefined) ?? guestFor(task, owner);
};

const noFiber = (who: string): EffectError =>
  new EffectError(
    "EFFC_UNHANDLED",
    who,
    "was called outside a fiber. Wrap the call in runAsync(() => ...). A callback that runs later is outside its " +
      "fiber: make it an async function that is called there, or give it a runAsync of its own.",
  );

/** The fiber or guest that has called the function named `who`. */
export const running = (who: string): FiberRecord => {
  const fiber = current();
  if (fiber === undefined) throw noFiber(who);
  return fiber;
};

const park = (fiber: FiberRecord, blocker?: Blocker): unknown =>
  fibers.park((proceed) => {
    fiber.guest!.proceed = proceed;
    fiber.stores = stores.now;
    setAside(fiber, blocker);
    fiber.run.notify();
  });

/** Stops `fiber`, which is running, until `blocker` wakes it; with none, until its next turn. */
export const suspend = /* @__PURE__ */ fibers.suspender<Blocker>(park);

/** Runs `body` to its end, even if the fiber is cancelled. The cancellation lands at the first wait after it. */
export const shield = <A>(body: () => A): A => {
  const fiber = current();
  if (!fiber) return body();
  // Put back and not counted down, since a search inside may leave more than once.
  const { shields } = fiber;
  let result: A;
  fiber.shields = shields + 1;
  try {
    result = body();
  } finally {
    fiber.shields = shields;
  }
  return result instanceof Promise ? awaitedToEnd(result) : result;
};

/** The `AbortSignal` of the running task, which aborts when that is cancelled. Inside a `shield` it never does. */
export const signal = (): AbortSignal => {
  const caller = running("signal");
  if (caller.shields > 0) return new AbortController().signal;
  const fiber = caller.guest?.owner ?? caller;
  const controller = ((fiber.extras ??= {}).controller ??= new AbortController());
  if (fiber.cancellation === "delivered" || isDue(fiber)) controller.abort();
  return controller.signal;
};
