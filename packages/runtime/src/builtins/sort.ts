// sort and toSorted: the elements are read, sorted by a stable merge, and only then written.
import { assign, copy, put } from "./draft";
import { afterwards, apply, type Fn, R, twinOf } from "./protocol";
import { sameType } from "./species";
import { type Indexed, isUnfit, lengthOf, type MakeTwin, type Realm, toObject } from "./steps";

interface Sort {
  source: Indexed;
  length: number;
  compare: Fn;
  /** The elements that are no holes. Those that are `undefined` go last, and are never compared. */
  present: number;
  /** Makes the result, unless the sort is in place. */
  maker: Realm["Array"] | undefined;
  typed: boolean;
}

/**
 * Merges runs of `width` from `from` to `into`, going on at `left` and `right`, and then wider runs. Once it has
 * suspended, `order` is the comparator's answer, and a frame may hold either list, so neither is used again.
 */
function merge(sort: Sort, from: Indexed, into: Indexed, width: number, left: number, right: number, order?: number) {
  const { compare } = sort;
  const { length } = from;
  const hasSuspended = order !== undefined;
  for (; width < length; width *= 2, left = 0, right = width) {
    for (let start = left - (left % (2 * width)); start < length; left = start += 2 * width, right = start + width) {
      const middle = start + width;
      const leftEnd = middle < length ? middle : length;
      const rightEnd = middle + width < length ? middle + width : length;
      while (left < leftEnd || right < rightEnd) {
        const at = left + right - middle;
        if (order === undefined && left < leftEnd && right < rightEnd) {
          // V8 asks about the later element first, which shows when the comparator is not consistent.
          const answer = compare(from[right], from[left]);
          if (R.paused !== undefined) return pause(sort, from, into, at, width, left, right);
          order = +(answer as number);
        }
        const value = left === leftEnd || order! < 0 ? from[right++] : from[left++];
        if (at < into.length) into[at] = value;
        else put(into, at, value);
        order = undefined;
      }
    }
    const merged = into;
    into = hasSuspended ? [] : from;
    from = merged;
  }
  return finish(sort, from);
}

function pause(sort: Sort, from: Indexed, into: Indexed, at: number, width: number, left: number, right: number) {
  let uses = 0;
  return afterwards((answer): unknown =>
    merge(sort, from, uses++ === 0 ? into : copy(into, at), width, left, right, +answer),
  );
}

function finish({ source, length, present, maker, typed }: Sort, sorted: Indexed): Indexed {
  const result = maker === undefined ? source : new maker(length);
  const write = maker === undefined || typed ? assign : put;
  let index = 0;
  for (; index < present; index++) write(result, index, index < sorted.length ? sorted[index] : undefined);
  for (; index < length; index++) delete result[index];
  return result;
}

export const sorting =
  (inPlace: boolean): MakeTwin =>
  (native, realm, typed) =>
    function (this: unknown, fn: unknown) {
      const compare = twinOf(fn);
      if (compare === undefined || isUnfit(this, typed)) return apply(native, this, [fn]);
      const source = toObject(this, realm);
      const length = lengthOf(source, typed);
      // No array is that long, so the engine throws its own error.
      if (!inPlace && !typed && length >= 2 ** 32) return apply(native, { length }, [fn]);
      const items: unknown[] = [];
      let present = 0;
      for (let index = 0; index < length; index++) {
        if (inPlace && !(index in source)) continue;
        present++;
        const value = source[index];
        if (value !== undefined) put(items, items.length, value);
      }
      const maker = inPlace ? undefined : typed ? sameType(source, realm) : realm.Array;
      return merge({ source, length, compare, present, maker, typed }, items, [], 1, 0, 1);
    };
