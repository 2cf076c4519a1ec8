// reduce and reduceRight.
import { afterwards, apply, type Fn, R, twinOf } from "./protocol";
import { type Indexed, isUnfit, lengthOf, type MakeTwin, toObject } from "./steps";

function reduce(source: Indexed, typed: boolean, index: number, end: number, by: number, fn: Fn, total: unknown) {
  for (; index !== end; index += by) {
    if (typed === false && !(index in source)) continue;
    total = fn(total, source[index], index, source);
    if (R.paused !== undefined) return pause(source, typed, index + by, end, by, fn);
  }
  return total;
}

const pause = (source: Indexed, typed: boolean, index: number, end: number, by: number, fn: Fn): unknown =>
  afterwards((total) => reduce(source, typed, index, end, by, fn, total));

export const reducing =
  (by: number): MakeTwin =>
  (native, realm, typed) =>
    function (this: unknown, fn: unknown, initial: unknown) {
      const callback = twinOf(fn);
      const hasInitial = arguments.length > 1;
      if (callback === undefined || isUnfit(this, typed)) return apply(native, this, hasInitial ? [fn, initial] : [fn]);
      const source = toObject(this, realm);
      const length = lengthOf(source, typed);
      const end = by > 0 ? length : -1;
      let index = by > 0 ? 0 : length - 1;
      if (hasInitial) return reduce(source, typed, index, end, by, callback, initial);
      while (index !== end && !(index in source)) index += by;
      // With nothing to start from, the engine throws its own error.
      if (index === end) return apply(native, [], [fn]);
      return reduce(source, typed, index + by, end, by, callback, source[index]);
    };
