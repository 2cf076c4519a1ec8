// Pipes. Each `take` runs what is upstream under a handler of its own, as far as its next `emit` and no further.
import { type Continuation, delimit, discard, resumeWith, SUSPENDS } from "@effc/internal";
import { effect, handle, type Op, perform } from "effc";
import { checkFunction, StdError } from "../errors";

/** The next value from upstream. After the last, it gives `atEnd` if there is one, and otherwise ends its stage. */
export interface Take<T> {
  (): T;
  <E>(atEnd: E): T | E;
}

export type Source<O> = (emit: (value: O) => void) => unknown;
export type Stage<I, O> = (take: Take<I>, emit: (value: O) => void) => unknown;
export type Sink<I, R> = (take: Take<I>) => R;

interface Upstream {
  emit(value: unknown): Op<void>;
}
const Upstream = /* @__PURE__ */ effect<Upstream>("Pipe", { emit: "once" });

interface Downstream {
  stop(): Op<never>;
}
const Downstream = /* @__PURE__ */ effect<Downstream>("Pipe", { stop: "once" });

const END = {};
const CLAUSES = { emit: SUSPENDS, return: (): undefined => undefined };

/** What is upstream at an `emit`, or nothing once it has returned. */
type Rest = Continuation<void, Rest> | undefined;

const connect = (source: Source<unknown>, sink: Sink<unknown, unknown>): unknown => {
  const joint = { started: false, running: false, closed: false, rest: undefined as Rest };
  // By capability, so that a stage's `emit` passes the handlers of the joints above it.
  const produce = (own: Upstream): unknown =>
    source((value) => (joint.closed === true ? undefined : perform(own.emit(value))));

  const pull = (): unknown => {
    const { started, running, rest } = joint;
    if (running === true)
      throw new StdError("EFFC_RUNNING", "A stage cannot take twice at once. Share its input through a channel.");
    if (started === true && rest === undefined) return END;
    joint.started = joint.running = true;
    joint.rest = undefined;
    try {
      const next = rest !== undefined ? resumeWith(rest, undefined, false) : delimit<Rest>(Upstream, produce, CLAUSES);
      joint.rest = next;
      return next === undefined ? END : next.argument;
    } finally {
      joint.running = false;
    }
  };

  const consume = (own: Downstream): unknown =>
    sink((...atEnd: unknown[]) => {
      const value = pull();
      if (value !== END) return value;
      return atEnd.length > 0 ? atEnd[0] : perform(own.stop());
    });

  try {
    return handle(Downstream, consume, { stop: { abort: () => undefined } });
  } finally {
    const { rest } = joint;
    joint.started = joint.closed = true;
    joint.rest = undefined;
    if (rest) discard(rest);
  }
};

interface Pipe {
  <A, R>(source: Source<A>, sink: Sink<A, R>): R | undefined;
  <A, B, R>(source: Source<A>, b: Stage<A, B>, sink: Sink<B, R>): R | undefined;
  <A, B, C, R>(source: Source<A>, b: Stage<A, B>, c: Stage<B, C>, sink: Sink<C, R>): R | undefined;
  <A, B, C, D, R>(source: Source<A>, b: Stage<A, B>, c: Stage<B, C>, d: Stage<C, D>, sink: Sink<D, R>): R | undefined;
  <A, R>(source: Source<A>, ...rest: [...Stage<A, A>[], Sink<A, R>]): R | undefined;
}

/**
 * Joins a source, any stages and a sink, and gives the sink's result: `undefined` if it took more than there was.
 * Nothing runs until a value is wanted, and what is upstream is unwound when the sink ends.
 */
export const pipe = ((source: Source<unknown>, ...stages: Stage<unknown, unknown>[]): unknown => {
  const sink = stages.pop() as Sink<unknown, unknown>;
  for (const part of [source, ...stages, sink]) checkFunction("pipe", part);
  let upstream = source;
  for (const stage of stages) {
    const above = upstream;
    upstream = (emit) => connect(above, (take) => stage(take, emit));
  }
  return connect(upstream, sink);
}) as Pipe;
