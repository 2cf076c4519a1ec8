// The four control operators are the clauses of one shallow handler. They differ only in where the delimiter is put
// back: around the function that receives the continuation, inside the continuation, both or neither.
import { effect, type Effect, handleShallow, type Op, perform } from "effc";
import { checkFunction } from "../errors";
import { common } from "../shared";

/** Receives the continuation from an operator that gives a `T` up to a delimiter that gives an `R`. */
type Receiver<T, R> = (k: (value: T) => R) => R;

type Untyped = Receiver<unknown, unknown>;

interface Operators {
  shift(receiver: Untyped): Op<unknown>;
  shift0(receiver: Untyped): Op<unknown>;
  control(receiver: Untyped): Op<unknown>;
  control0(receiver: Untyped): Op<unknown>;
}
const MODES = { shift: "multi", shift0: "multi", control: "multi", control0: "multi" } as const;

const delimit = (Tag: Effect<Operators>, body: () => unknown): unknown =>
  handleShallow(Tag, () => body(), {
    shift: {
      control: (resume, receiver) => delimit(Tag, () => receiver((value) => delimit(Tag, () => resume(value)))),
    },
    shift0: { control: (resume, receiver) => receiver((value) => delimit(Tag, () => resume(value))) },
    control: { control: (resume, receiver) => delimit(Tag, () => receiver((value) => resume(value))) },
    control0: { control: (resume, receiver) => receiver((value) => resume(value)) },
  });

const checked = <T, R>(receiver: Receiver<T, R>): Untyped => {
  checkFunction("A control operator", receiver);
  return receiver as Untyped;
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
  const Tag = effect<Operators>(name, MODES);
  return {
    reset: (body) => delimit(Tag, body) as R,
    shift: (receiver) => perform(Tag.shift(checked(receiver))) as never,
    shift0: (receiver) => perform(Tag.shift0(checked(receiver))) as never,
    control: (receiver) => perform(Tag.control(checked(receiver))) as never,
    control0: (receiver) => perform(Tag.control0(checked(receiver))) as never,
  };
};

const Reset = /* @__PURE__ */ common("Reset", () => effect<Operators>("Reset", MODES));

/** Delimits the continuations that `shift`, `control` and their `0` forms capture. */
export const reset = <R>(body: () => R): R => delimit(Reset, body) as R;

/** Calls `receiver`, inside the delimiter, with the continuation up to it. `k` brings a delimiter of its own. */
export const shift = <T, R = T>(receiver: Receiver<T, R>): T => perform(Reset.shift(checked(receiver))) as T;

/** As `shift`, but `receiver` runs outside the delimiter, and so can reach the next one. */
export const shift0 = <T, R = T>(receiver: Receiver<T, R>): T => perform(Reset.shift0(checked(receiver))) as T;

/** As `shift`, but `k` brings no delimiter: what it captures includes the context of its call. */
export const control = <T, R = T>(receiver: Receiver<T, R>): T => perform(Reset.control(checked(receiver))) as T;

/** As `control`, but `receiver` runs outside the delimiter. */
export const control0 = <T, R = T>(receiver: Receiver<T, R>): T => perform(Reset.control0(checked(receiver))) as T;
