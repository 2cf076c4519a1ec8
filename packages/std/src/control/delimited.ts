// The four control operators are one operation of a shallow handler. They differ only in where the delimiter is put
// back: around the function that receives the continuation, inside the continuation, both or neither.
import { effect, type Effect, handleShallow, type Op, perform } from "effc";
import { checkFunction } from "../errors";

/** Receives the continuation from an operator that gives a `T` up to a delimiter that gives an `R`. */
type Receiver<T, R> = (k: (value: T) => R) => R;

interface Capture {
  capture(receiver: Receiver<unknown, unknown>, aroundReceiver: boolean, inContinuation: boolean): Op<unknown>;
}

const delimit = (Tag: Effect<Capture>, body: () => unknown): unknown =>
  handleShallow(Tag, () => body(), {
    capture: {
      control: (resume, receiver, aroundReceiver, inContinuation) => {
        const k = (value: unknown): unknown => (inContinuation ? delimit(Tag, () => resume(value)) : resume(value));
        return aroundReceiver ? delimit(Tag, () => receiver(k)) : receiver(k);
      },
    },
  });

const capture = <T, R>(Tag: Effect<Capture>, receiver: Receiver<T, R>, aroundReceiver: boolean, inContinuation: boolean): T => {
  checkFunction("A control operator", receiver);
  return perform(Tag.capture(receiver as Receiver<unknown, unknown>, aroundReceiver, inContinuation)) as T;
};

/** A delimiter whose body gives an `R`, with operators that pass every other delimiter. */
export interface Prompt<R> {
  reset(body: () => R): R;
  shift<T>(receiver: Receiver<T, R>): T;
  shift0<T>(receiver: Receiver<T, R>): T;
  control<T>(receiver: Receiver<T, R>): T;
  control0<T>(receiver: Receiver<T, R>): T;
}

export const newPrompt = <R>(name = "Prompt"): Prompt<R> => {
  const Tag = effect<Capture>(name, { capture: "multi" });
  return {
    reset: (body) => delimit(Tag, body) as R,
    shift: (receiver) => capture(Tag, receiver, true, true),
    shift0: (receiver) => capture(Tag, receiver, false, true),
    control: (receiver) => capture(Tag, receiver, true, false),
    control0: (receiver) => capture(Tag, receiver, false, false),
  };
};

const Reset = /* @__PURE__ */ effect<Capture>("Reset", { capture: "multi" });

/** Delimits the continuations that `shift`, `control` and their `0` forms capture. */
export const reset = <R>(body: () => R): R => delimit(Reset, body) as R;

/** Calls `receiver`, inside the delimiter, with the continuation up to it. `k` brings a delimiter of its own. */
export const shift = <T, R = T>(receiver: Receiver<T, R>): T => capture(Reset, receiver, true, true);

/** As `shift`, but `receiver` runs outside the delimiter, and so can reach the next one. */
export const shift0 = <T, R = T>(receiver: Receiver<T, R>): T => capture(Reset, receiver, false, true);

/** As `shift`, but `k` brings no delimiter: what it captures includes the context of its call. */
export const control = <T, R = T>(receiver: Receiver<T, R>): T => capture(Reset, receiver, true, false);

/** As `control`, but `receiver` runs outside the delimiter. */
export const control0 = <T, R = T>(receiver: Receiver<T, R>): T => capture(Reset, receiver, false, false);
