import { checkDuration, expected } from "../errors";

export interface BackoffOptions {
  /** The first delay, in milliseconds. The default is 100. */
  base?: number;
  /** Each delay is this many times the one before. The default is 2. */
  factor?: number;
  /** The longest delay. By default there is none. */
  max?: number;
  /** Up to this share of each delay is taken off at random, from 0 to 1. The default is 0.5. */
  jitter?: number;
}

/** A `delay` for `retry` that grows with each attempt. */
export const backoff = (options: BackoffOptions = {}): ((attempt: number) => number) => {
  if (typeof options !== "object") throw expected("backoff", "options, as in { base: 100 }", options);
  const { base = 100, factor = 2, max = Infinity, jitter = 0.5 } = options;
  checkDuration("backoff's base", base);
  checkDuration("backoff's max", max);
  if (typeof factor !== "number" || !(factor >= 1)) throw expected("backoff's factor", "a number, 1 or more", factor);
  if (typeof jitter !== "number" || !(jitter >= 0 && jitter <= 1))
    throw expected("backoff's jitter", "a number from 0 to 1", jitter);
  return (attempt) => (base === 0 ? 0 : Math.min(base * factor ** (attempt - 1), max) * (1 - jitter * Math.random()));
};
