import { type Continuation, delimit, resumeWith, SUSPENDS, unwind, Watch } from "@effc/internal";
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
/** The body at a `yield`, or nothing once it has returned. */
type Rest = Continuation<unknown, Rest> | undefined;

interface Routine {
  status: CoroutineStatus;
  body: Body<unknown, unknown, unknown> | undefined;
  rest: Rest;
  result: unknown;
}

interface Operations {
  yield(output: unknown): Op<unknown>;
}
const Co = /* @__PURE__ */ effect<Operations>("Coroutine", { yield: "once" });
const innermost = /* @__PURE__ */ new Watch<{ routine: Routine }>(Co);

const start = (routine: Routine, input: unknown): Rest => {
  const body = routine.body!;
  routine.body = undefined;
  const run = (own: Operations): void =>
    void (routine.result = body(input, { yield: (output) => perform(own.yield(output)) }));
  return delimit(Co, run, { routine, yield: SUSPENDS });
};

/** What is not the usual way to go on: a start, an exception or an end. */
const interrupt = (routine: Routine, rest: Rest, how: How, input: unknown): Rest => {
  if (how === "resume") return start(routine, input);
  routine.body = undefined;
  if (how === "throw into") {
    if (rest) return resumeWith(rest, input, true);
    throw input;
  }
  let next = rest && unwind(rest);
  while (next)
    next = resumeWith(next, new StdError("EFFC_DEAD", "A coroutine cannot yield while it is being closed"), true);
  return undefined;
};

export const unavailable = (verb: string, status: CoroutineStatus): StdError =>
  status === "dead"
    ? new StdError("EFFC_DEAD", `Cannot ${verb} a dead coroutine: it has returned, thrown or been closed`)
    : new StdError("EFFC_RUNNING", `Cannot ${verb} a coroutine that is running: it has to suspend first`);

type How = "resume" | "throw into" | "close";

const enter = (routine: Routine, how: How, input: unknown): Step => {
  if (routine.status !== "suspended") throw unavailable(how, routine.status);
  const resumer = innermost.clauses?.routine;
  if (resumer !== undefined && resumer.status === "running") resumer.status = "normal";
  const { rest } = routine;
  let next: Rest;
  routine.status = "running";
  routine.rest = undefined;
  try {
    next =
      how === "resume" && rest !== undefined ? resumeWith(rest, input, false) : interrupt(routine, rest, how, input);
  } finally {
    routine.status = next !== undefined ? "suspended" : "dead";
    if (resumer !== undefined && resumer.status === "normal") resumer.status = "running";
  }
  routine.rest = next;
  return { done: next === undefined, value: next === undefined ? routine.result : next.argument } as Step;
};

// A class, since an object literal with a getter is slow to use. Its functions are its own, and need no `this`.
const Handle = /* @__PURE__ */ (() =>
  class Coroutine {
    readonly #routine: Routine;
    resume: (input: unknown) => Step;
    throw: (error: unknown) => Step;
    close: () => void;
    constructor(routine: Routine) {
      this.#routine = routine;
      this.resume = (input) => enter(routine, "resume", input);
      this.throw = (error) => enter(routine, "throw into", error);
      this.close = () => void (routine.status !== "dead" && enter(routine, "close", undefined));
    }
    get status(): CoroutineStatus {
      return this.#routine.status;
    }
  })();

export const create = <In = void, Out = unknown, Result = unknown>(
  body: Body<In, Out, Result>,
): Coroutine<In, Out, Result> => {
  checkFunction("coroutine", body);
  const routine: Routine = { status: "suspended", body: body as Routine["body"], rest: undefined, result: undefined };
  return new Handle(routine) as Coroutine<In, Out, Result>;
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
