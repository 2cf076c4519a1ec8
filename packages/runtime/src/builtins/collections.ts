// forEach of a Map and of a Set.
import { afterwards, apply, type Fn, R, twinOf } from "./protocol";
import type { MakeTwin } from "./steps";

/** A result of the iterator. After a suspension each remembers the next, so every resumption has its own position. */
interface Place {
  done: boolean;
  value: unknown;
  rest?: Place;
}

/** `empty` is a Map or a Set of our own realm, whose iterators work on those of any. */
export const forEachIn =
  (empty: Map<unknown, unknown> | Set<unknown>): MakeTwin =>
  (native) => {
    const isMap = "get" in empty;
    const open = empty[Symbol.iterator] as Fn;
    const next = empty[Symbol.iterator]().next as Fn;

    function visit(all: unknown, iterator: unknown, callback: Fn, self: unknown, last: Place | undefined): unknown {
      for (;;) {
        const place = last?.rest ?? (apply(next, iterator, []) as Place);
        if (last !== undefined) last = last.rest = place;
        if (place.done) return undefined;
        const key = isMap ? (place.value as unknown[])[0] : place.value;
        const value = isMap ? (place.value as unknown[])[1] : key;
        if (self === undefined) callback(value, key, all);
        else apply(callback, self, [value, key, all]);
        if (R.paused !== undefined) return pause(all, iterator, callback, self, place);
      }
    }
    const pause = (all: unknown, iterator: unknown, callback: Fn, self: unknown, place: Place): unknown =>
      afterwards(() => visit(all, iterator, callback, self, place));

    return function (this: unknown, fn: unknown, self: unknown) {
      const callback = twinOf(fn);
      if (callback === undefined) return apply(native, this, [fn, self]);
      return visit(this, apply(open, this, []), callback, self, undefined);
    };
  };
