import { type Continuation, delimit, discard, resumeWith, SUSPENDS } from "@effc/internal";
import { effect, type Op, perform } from "effc";
import { checkFunction, StdError } from "../errors";
import { type Closable, nativeIterator } from "./native";

interface Iterate {
  emit(value: unknown): Op<void>;
}
const Iterate = /* @__PURE__ */ effect<Iterate>("Iterate", { emit: "once" });
const CLAUSES = { emit: SUSPENDS };

/** The walker at an `emit`, or nothing once it has returned. */
type Rest = Continuation<void, Rest> | undefined;

interface Walk {
  walker: ((emit: (value: unknown) => void) => unknown) | undefined;
  rest: Rest;
  result: unknown;
  running: boolean;
  closed: boolean;
}

const begin = (walk: Walk): Rest => {
  const { walker } = walk;
  walk.walker = undefined;
  // By capability, so that a walker may emit to an iterator other than the innermost.
  const body = (own: Iterate): void =>
    void (walk.result = walker!((value) => (walk.closed === true ? undefined : perform(own.emit(value)))));
  return walker && delimit<Rest>(Iterate, body, CLAUSES);
};

const reentered = (): StdError =>
  new StdError("EFFC_RUNNING", "This iterator is already running: its walker cannot use it");

const next = (walk: Walk): IteratorResult<unknown, unknown> => {
  if (walk.running === true) throw reentered();
  let { rest } = walk;
  walk.rest = walk.result = undefined;
  walk.running = true;
  try {
    rest = rest !== undefined ? resumeWith(rest, undefined, false) : begin(walk);
  } finally {
    walk.running = false;
  }
  walk.rest = rest;
  return { done: rest === undefined, value: rest === undefined ? walk.result : rest.argument } as IteratorResult<unknown>;
};

const close = (walk: Walk): void => {
  if (walk.running) throw reentered();
  const { rest } = walk;
  walk.walker = walk.rest = undefined;
  walk.closed = true;
  if (rest) discard(rest);
};

/**
 * The values that `walker` passes to its callback, as a lazy iterator. To close that, as `break` does, unwinds the
 * walker and runs its `finally` blocks.
 */
export const iterate = <T, R = unknown>(walker: (emit: (value: T) => void) => R): Closable<T, R> => {
  checkFunction("iterate", walker);
  const walk: Walk = { walker, rest: undefined, result: undefined, running: false, closed: false };
  return nativeIterator(
    () => next(walk) as IteratorResult<T, R>,
    () => close(walk),
  );
};
