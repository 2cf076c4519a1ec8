// The library's errors, and the checks of its arguments.

export type StdErrorCode =
  | "EFFC_CANCELLED"
  | "EFFC_CLOSED"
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
  constructor(
    readonly code: StdErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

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
  const first = distinct[0] instanceof Error ? distinct[0].message : show(distinct[0]);
  return new AggregateError(distinct, `${first} (and ${distinct.length - 1} more while cleaning up)`);
};
