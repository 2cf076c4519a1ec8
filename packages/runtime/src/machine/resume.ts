// A continuation as a clause sees it. It is a function only for a clause that may keep it: one that only calls it gets
// the record, and the compiler turns those calls into `resume(k, value)`.
import { type Clause, type Fn, KEEPS, type Suspension } from "../model";
import { type LazyTwin, stampNew, stampOf, twin, twinOf } from "../state";
import { andThen } from "./frames";
import { discardTwin, resumeTwin } from "./layers";
import { drive } from "./run";

/** The stamp on the twin of a control clause. */
interface Use extends LazyTwin {
  use: number;
}

const none = (): undefined => undefined;

/** Says how the twin of a control clause uses its continuation. */
export const clause = (twinForm: Fn, use: number): Fn => stampNew(twinForm, { twin: undefined, makeTwin: none, use } as Use);

/** Looks up what a twin calls for an abort or control clause. */
export function clauseTwin(entry: Clause): Fn {
  const found = twinOf(entry.run);
  entry.use = (stampOf(found) as Use | undefined)?.use ?? KEEPS;
  return (entry.twin = found ?? entry.run);
}

/** The stamp on a `resume`. */
interface Held extends LazyTwin {
  continuation: Suspension;
}

function makeTwin(this: Held): Fn {
  return (value: unknown) => resumeTwin(this.continuation, value, false);
}

export const discarding = (continuation: Suspension): unknown => andThen(discardTwin(continuation), none);

export function resumeFunction(continuation: Suspension): Fn {
  const resume = (value: unknown): unknown => drive(resumeTwin, continuation, value, false);
  resume.throw = (error: unknown): unknown => drive(resumeTwin, continuation, error, true);
  resume.discard = (): void => void drive(discardTwin, continuation, undefined, undefined);
  return stampNew(resume, { twin: undefined, makeTwin, continuation } as Held);
}

/**
 * Reads `target.throw` or `target.discard` for a call from a twin. Those of a `resume` get their twins here, since
 * few clauses use them and every capture would pay.
 */
export function resumeMethod(target: Record<string, Fn>, name: "throw" | "discard"): Fn {
  const method = target[name];
  const continuation = (stampOf(target) as Held | undefined)?.continuation;
  // One with a name is the user's replacement.
  if (continuation === undefined || method.name !== "") return method;
  return twin(method, (error: unknown) =>
    name === "throw" ? resumeTwin(continuation, error, true) : discarding(continuation),
  );
}
