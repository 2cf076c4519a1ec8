// The library's errors, and the checks of its arguments.
import { explained } from "@effc/internal";

export type StdErrorCode =
  | "EFFC_CANCELLED"
  | "EFFC_CLOSED"
  | "EFFC_CYCLE"
  | "EFFC_DEAD"
  | "EFFC_DEADLOCK"
  | "EFFC_IMPOSSIBLE"
  | "EFFC_INCOMPLETE"
  | "EFFC_INTERLEAVING"
  | "EFFC_RUNNING"
  | "EFFC_TIMEOUT";

/** An error that `effc/std` itself raises. `code` says which. */
export class StdError extends Error {
  override name = "StdError";
  /** The ES module and CommonJS builds each have this class, and each knows the errors of the other. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== StdError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && "effc.std" in value;
  }
  protected get "effc.std"(): true {
    return true;
  }
  constructor(
    readonly code: StdErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(explained(message, code), options);
  }
}

/** The message of `error` without its pointer to the manual, to be quoted in another. */
export const reasonOf = (error: Error): string => String(error.message).split("\nSee EFFC_")[0];

const show = (value: unknown): string => {
  if (typeof value === "string") return `"${value}"`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return value instanceof Promise ? "a promise" : "an object";
};

export const expected = (who: string, what: string, got: unknown): TypeError =>
  new TypeError(`${who} expected ${what}, but got ${show(got)}`);

export const checkFunction = (who: string, value: unknown): void => {
  if (typeof value !== "function") throw expected(who, "a function", value);
};

export const checkDuration = (who: string, ms: unknown): void => {
  if (typeof ms !== "number" || !(ms >= 0)) throw expected(who, "a number of milliseconds, 0 or more", ms);
};

/** `Infinity` is a count too. */
export const checkCount = (who: string, count: unknown, least: number): void => {
  if (typeof count !== "number" || count < least || Math.floor(count) !== count) {
    throw expected(who, `a whole number, ${least} or more`, count);
  }
};

export const checkIterable = (who: string, value: unknown): void => {
  if (typeof (value as Iterable<unknown>)?.[Symbol.iterator] !== "function") throw expected(who, "an iterable", value);
};

/** One error stands for itself. Several, which happen when cleaning up fails too, are all kept. */
export const combine = (errors: readonly unknown[]): unknown => {
  const distinct = [...new Set(errors)];
  if (distinct.length === 1) return distinct[0];
  const first = distinct[0] instanceof Error ? reasonOf(distinct[0]) : show(distinct[0]);
  return new AggregateError(distinct, `${first} (and ${distinct.length - 1} more while cleaning up)`);
};

/** The errors that `suppress` has put on `error`. */
export const suppressedBy = (error: unknown): unknown[] => {
  if (!Object.hasOwn(Object(error) as object, "suppressed")) return [];
  const { suppressed } = error as { suppressed: unknown };
  return suppressed instanceof AggregateError ? (suppressed.errors as unknown[]) : [suppressed];
};

/** Gives `first`, with the errors of the tasks that failed after it as its `suppressed`. */
export const suppress = (first: unknown, later: readonly unknown[]): unknown => {
  if (later.length === 0 || Object(first) !== first) return first;
  const others = [...new Set([...suppressedBy(first), ...later])].filter((error) => error !== first);
  const value = others.length === 1 ? others[0] : new AggregateError(others, `${others.length} more tasks failed`);
  if (others.length > 0) Reflect.defineProperty(first as object, "suppressed", { value, configurable: true });
  return first;
};
