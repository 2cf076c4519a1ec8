import { effect, type Effect, handle, type Op, perform } from "effc";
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
  const provide = <A>(value: T, body: () => A): A => handle(Reader, () => body(), { get: () => value });
  return { effect: Reader, get: () => perform(Reader.get()), provide, as: (value) => (body) => provide(value, body) };
};
