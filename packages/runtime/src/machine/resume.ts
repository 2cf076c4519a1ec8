// A continuation as a clause sees it. It is a function only for a clause that may keep it: one that only calls it gets
// the record, and the compiler turns those calls into `resume(k, value)`.
import { BORROWS, type Clause, type Fn, KEEPS, RESUMES_LAST, type Suspension } from "../model";
import { type LazyTwin, stampNew, stampOf, twin, twinOf } from "../stamps";
import { R } from "../state";
import { andThen } from "./frames";
import { discardTwin, resumeTwin } from "./layers";
import { drive } from "./run";

/** The stamp on the twin of a control clause. */
interface Use extends LazyTwin {
  use: number;
}

const none = (): undefined => undefined;

/** Says how the twin of a control clause uses its continuation. */
export const clause = (twinForm: Fn, use: number): Fn =>
  stampNew(twinForm, { twin: undefined, makeTwin: none, use } as Use);

/** Looks up what a twin calls for an abort or control clause. */
export function clauseTwin(entry: Clause): Fn {
  const found = twinOf(entry.run);
  const use = (stampOf(found) as Use | undefined)?.use;
  // Anyone can stamp a function, so a stamp cannot make a clause trusted.
  entry.use = use === BORROWS || use === RESUMES_LAST ? use : KEEPS;
  return (entry.twin = found ?? entry.run);
}

/** The stamp on a `resume`. */
interface Held extends LazyTwin {
  continuation: Suspension;
  /** The registers, which code in an enclosure cannot get, and so cannot put on a stamp of its own. */
  issuer: unknown;
}

function makeTwin(this: Held): Fn {
  return (value: unknown) => resumeTwin(this.continuation, value, false);
}

export const discarding = (continuation: Suspension): unknown => andThen(discardTwin(continuation), none);

export function resumeFunction(continuation: Suspension): Fn {
  const resume = (value: unknown): unknown => drive(resumeTwin, continuation, value, false);
  resume.throw = (error: unknown): unknown => drive(resumeTwin, continuation, error, true);
  resume.discard = (): void => void drive(discardTwin, continuation, undefined, undefined);
  return stampNew(resume, { twin: undefined, makeTwin, continuation, issuer: R } as Held);
}

/**
 * Reads `target.throw` or `target.discard` for a call from a twin. Those of a `resume` get their twins here, since
 * few clauses use them and every capture would pay.
 */
export function resumeMethod(target: Record<string, Fn>, name: "throw" | "discard"): Fn {
  const method = target[name];
  const held = stampOf(target) as Held | undefined;
  // One with a name is the user's replacement.
  if (held?.issuer !== R || method.name !== "") return method;
  const { continuation } = held;
  return twin(method, (error: unknown) =>
    name === "throw" ? resumeTwin(continuation, error, true) : discarding(continuation),
  );
}
