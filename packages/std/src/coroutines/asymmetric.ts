import { type Continuation, delimit, discard, resumeWith, watching } from "@effc/internal";
import { effect, EffectError, type Op, perform } from "effc";
import { checkFunction, StdError } from "../errors";

/** A coroutine is `"normal"` while one that it resumed is running. */
export type CoroutineStatus = "suspended" | "running" | "normal" | "dead";

export interface Coroutine<In, Out, Result> {
  readonly status: CoroutineStatus;
  /** Runs it until it yields or returns. The first input is the body's argument, and the others answer its yields. */
  resume(input: In): IteratorResult<Out, Result>;
  /** Resumes it by throwing at its yield. */
  throw(error: unknown): IteratorResult<Out, Result>;
  /** Unwinds it, running its `finally` blocks. It is dead afterwards. */
  close(): void;
}

/** What a coroutine's body knows of itself. */
export interface Yielder<In, Out> {
  /** Suspends this coroutine, from any depth of calls, and gives the input of the next `resume`. */
  yield(output: Out): In;
}

export type Body<In, Out, Result> = (input: In, self: Yielder<In, Out>) => Result;

type Step = IteratorResult<unknown, unknown>;

interface Routine {
  status: CoroutineStatus;
  body: Body<unknown, unknown, unknown> | undefined;
  rest: Continuation<unknown, Step> | undefined;
  closing: boolean;
}

interface Operations {
  yield(output: unknown): Op<unknown>;
}
const Co = /* @__PURE__ */ effect<Operations>("Coroutine", { yield: "once" });
const innermost = /* @__PURE__ */ watching<{ routine: Routine }>(Co);

const start = (routine: Routine, body: Body<unknown, unknown, unknown>, input: unknown): Step => {
  const run = (own: Operations): Step => ({
    done: true,
    value: body(input, { yield: (output) => perform(own.yield(output)) }),
  });
  return delimit(Co, run, {
    routine,
    yield: {
      control: (rest: Continuation<unknown, Step>, value: unknown): Step => {
        if (routine.closing)
          return resumeWith(rest, new StdError("EFFC_DEAD", "A coroutine cannot yield while it is being closed"), true);
        routine.rest = rest;
        return { done: false, value };
      },
    },
  });
};

export const unavailable = (verb: string, status: CoroutineStatus): StdError =>
  status === "dead"
    ? new StdError("EFFC_DEAD", `Cannot ${verb} a dead coroutine: it has returned, thrown or been closed`)
    : new StdError("EFFC_RUNNING", `Cannot ${verb} a coroutine that is running: it has to suspend first`);

const enter = (routine: Routine, how: "resume" | "throw into" | "close", input: unknown): Step => {
  const { status, body, rest } = routine;
  if (status !== "suspended") throw unavailable(how, status);
  const resumer = innermost.clauses?.routine;
  if (resumer?.status === "running") resumer.status = "normal";
  routine.status = "running";
  routine.body = routine.rest = undefined;
  routine.closing = how === "close";
  try {
    if (how === "resume") return rest ? resumeWith(rest, input, false) : start(routine, body!, input);
    if (how === "close") return { done: true, value: rest ? discard(rest) : undefined };
    if (rest) return resumeWith(rest, input, true);
    throw input;
  } finally {
    routine.status = routine.rest ? "suspended" : "dead";
    if (resumer?.status === "normal") resumer.status = "running";
  }
};

export const create = <In = void, Out = unknown, Result = unknown>(
  body: Body<In, Out, Result>,
): Coroutine<In, Out, Result> => {
  checkFunction("coroutine", body);
  const routine: Routine = { status: "suspended", body: body as Routine["body"], rest: undefined, closing: false };
  return {
    get status() {
      return routine.status;
    },
    resume: (input) => enter(routine, "resume", input) as IteratorResult<Out, Result>,
    throw: (error) => enter(routine, "throw into", error) as IteratorResult<Out, Result>,
    close: () => {
      if (routine.status !== "dead") enter(routine, "close", undefined);
    },
  };
};

export const wrap = <In = void, Out = unknown, Result = unknown>(
  body: Body<In, Out, Result>,
): ((input: In) => Out | Result) => {
  const { resume } = create(body);
  return (input) => resume(input).value;
};

export const yieldInnermost = <In = unknown>(output?: unknown): In => {
  if (!innermost.clauses) {
    throw new EffectError(
      "EFFC_UNHANDLED",
      "coroutine.yield",
      "was called outside a coroutine. Make one with coroutine.create.",
    );
  }
  return perform(Co.yield(output)) as In;
};
