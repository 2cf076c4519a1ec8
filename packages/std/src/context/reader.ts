import { advise, getter, provide as hold, variable } from "@effc/internal";
import { effect, type Effect, type Op } from "effc";
import type { Wrapper } from "../control/chain";
import { checkFunction } from "../errors";

export interface ReaderOperations<T> {
  get(): Op<T>;
}

export interface Reader<T> {
  /** For a handler of your own. */
  readonly effect: Effect<ReaderOperations<T>>;
  get(): T;
  /** Runs `body` with `get()` giving `value`. */
  provide<A>(value: T, body: () => A): A;
  /** `provide` with its body still to come, for `chain`. */
  as(value: T): Wrapper;
}

/** A value, or a service, that callers provide. `fallback` gives it where nobody does. */
export const reader = <T>(name = "Reader", fallback?: () => T): Reader<T> => {
  if (fallback !== undefined) checkFunction("reader's fallback", fallback);
  const Reader = effect<ReaderOperations<T>>(name, { get: "once" }, fallback && { get: fallback });
  advise(Reader, `${name}.provide(value, () => ...), or give the reader a fallback`);
  const provide = <A>(value: T, body: () => A): A => hold(Reader, variable(value), false, body);
  return { effect: Reader, get: getter(Reader.get), provide, as: (value) => (body) => provide(value, body) };
};
