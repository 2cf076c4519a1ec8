// forEach, some, every and the four kinds of find.
import { afterwards, apply, type Fn, R, twinOf } from "./protocol";
import { type Indexed, isUnfit, lengthOf, type MakeTwin, toObject } from "./steps";

interface Search {
  by: number;
  skipsHoles: boolean;
  /** The truth value of the answer that ends the search, if any does. */
  until: boolean | undefined;
  /** What the search then gives, and what it gives otherwise. */
  found: Found | undefined;
  missing: unknown;
}

type Found = (value: unknown, index: number) => unknown;

function search(how: Search, source: Indexed, length: number, index: number, callback: Fn, self: unknown): unknown {
  const { by, skipsHoles, until } = how;
  for (; index >= 0 && index < length; index += by) {
    if (skipsHoles === true && !(index in source)) continue;
    const value = source[index];
    const answer = self === undefined ? callback(value, index, source) : apply(callback, self, [value, index, source]);
    if (R.paused !== undefined) return pause(how, source, length, index, callback, self, value);
    if (until !== undefined && !!answer === until) return how.found!(value, index);
  }
  return how.missing;
}

// The closure is made here because a function that holds one allocates its variables on every call.
const pause = (how: Search, source: Indexed, length: number, index: number, fn: Fn, self: unknown, value: unknown) =>
  afterwards((answer) =>
    !!answer === how.until ? how.found!(value, index) : search(how, source, length, index + how.by, fn, self),
  );

const searching =
  (by: number, skipsHoles: boolean, until?: boolean, found?: Found, missing?: unknown): MakeTwin =>
  (native, realm, typed) => {
    const how: Search = { by, skipsHoles: skipsHoles && !typed, until, found, missing };
    return function (this: unknown, fn: unknown, self: unknown) {
      const callback = twinOf(fn);
      if (callback === undefined || isUnfit(this, typed)) return apply(native, this, [fn, self]);
      const source = toObject(this, realm);
      const length = lengthOf(source, typed);
      return search(how, source, length, by > 0 ? 0 : length - 1, callback, self);
    };
  };

export const searches = (): Record<string, MakeTwin> => ({
  forEach: searching(1, true),
  some: searching(1, true, true, () => true, false),
  every: searching(1, true, false, () => false, true),
  find: searching(1, false, true, (value) => value),
  findLast: searching(-1, false, true, (value) => value),
  findIndex: searching(1, false, true, (_, index) => index, -1),
  findLastIndex: searching(-1, false, true, (_, index) => index, -1),
});
