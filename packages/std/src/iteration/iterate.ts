import { type Continuation, delimit, discard, resumeWith } from "@effc/internal";
import { effect, type Op, perform } from "effc";
import { checkFunction, StdError } from "../errors";
import { type Closable, nativeIterator } from "./native";

interface Iterate {
  emit(value: unknown): Op<void>;
}
const Iterate = /* @__PURE__ */ effect<Iterate>("Iterate", { emit: "once" });

type Step = IteratorResult<unknown, unknown>;

interface Walk {
  walker: ((emit: (value: unknown) => void) => unknown) | undefined;
  resume: Continuation<void, Step> | undefined;
  running: boolean;
  closed: boolean;
}

const begin = (walk: Walk): Step => {
  const walker = walk.walker!;
  walk.walker = undefined;
  // By capability, so that a walker may emit to an iterator other than the innermost.
  const body = (own: Iterate): Step => ({
    done: true,
    value: walker((value) => (walk.closed ? undefined : perform(own.emit(value)))),
  });
  return delimit(Iterate, body, {
    emit: {
      control: (resume: Continuation<void, Step>, value: unknown): Step => {
        walk.resume = resume;
        return { done: false, value };
      },
    },
  });
};

const reentered = (): StdError =>
  new StdError("EFFC_RUNNING", "This iterator is already running: its walker cannot use it");

const next = (walk: Walk): Step => {
  if (walk.running) throw reentered();
  const { resume } = walk;
  walk.resume = undefined;
  walk.running = true;
  try {
    if (resume) return resumeWith(resume, undefined, false);
    return walk.walker ? begin(walk) : { done: true, value: undefined };
  } finally {
    walk.running = false;
  }
};

const close = (walk: Walk): void => {
  if (walk.running) throw reentered();
  const { resume } = walk;
  walk.walker = walk.resume = undefined;
  walk.closed = true;
  if (resume) discard(resume);
};

/**
 * The values that `walker` passes to its callback, as a lazy iterator. To close that, as `break` does, unwinds the
 * walker and runs its `finally` blocks.
 */
export const iterate = <T, R = unknown>(walker: (emit: (value: T) => void) => R): Closable<T, R> => {
  checkFunction("iterate", walker);
  const walk: Walk = { walker, resume: undefined, running: false, closed: false };
  return nativeIterator(
    () => next(walk) as IteratorResult<T, R>,
    () => close(walk),
  );
};
