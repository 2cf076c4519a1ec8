// The one effect that everything about fibers is made of.
import { effect, EffectError, type Op, perform } from "effc";
import type { Blocker, FiberRecord, Scope } from "./model";

export interface Async {
  /** The innermost scope. */
  scope(): Op<Scope | undefined>;
  /** Stops the fiber until `blocker` wakes it; with none, until its next turn. */
  suspend(blocker: Blocker | undefined): Op<unknown>;
  /** Performed once by each scope, and resumed with the body of each fiber, so that they all share one handler. */
  start(): Op<() => unknown>;
}

export const Async = /* @__PURE__ */ effect<Async>(
  "Async",
  { scope: "once", suspend: "once", start: "multi" },
  { scope: () => undefined },
);

interface Tail {
  call(body: () => unknown, self: undefined, args: []): Op<unknown>;
}
/** A `perform` in tail position keeps no frame, where a call keeps one for stack traces: a tenth of a fiber's size. */
const Tail = /* @__PURE__ */ (() => effect<Tail>("Tail", { call: "once" }, { call: Reflect.apply }))();

/** The body of a scope's handler: each resumption of it is a fiber. */
export const awaitBody = (): unknown => perform(Tail.call(perform(Async.start()), undefined, []));

const noFiber = (who: string): EffectError =>
  new EffectError(
    "EFFC_UNHANDLED",
    who,
    "was called outside a fiber. Wrap the call in runAsync(() => ...). An async function or a callback that runs " +
      "later is outside its fiber: it needs await, or a runAsync of its own.",
  );

/** The fiber that has called the function named `who`. */
export const running = (who: string): FiberRecord => {
  const fiber = perform(Async.scope())?.current;
  if (!fiber) throw noFiber(who);
  return fiber;
};

/** Runs `body` to its end, even if the fiber is cancelled. The cancellation lands at the first wait after it. */
export const shield = <A>(body: () => A): A => {
  const fiber = perform(Async.scope())?.current;
  if (!fiber) return body();
  // Put back and not counted down, since a search inside may leave more than once.
  const { shields } = fiber;
  fiber.shields = shields + 1;
  try {
    return body();
  } finally {
    fiber.shields = shields;
  }
};
