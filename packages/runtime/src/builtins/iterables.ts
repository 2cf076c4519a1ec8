// The built-ins that take any iterable: `from` and `groupBy`.
import { build, type Build, FROM_ARRAY, FROM_LIKE, newArray } from "./build";
import { add, assign, customDraft, type Draft, keep, newDraft } from "./draft";
import { advance, afterwards, andThen, apply, type Cursor, finishBy, type Fn, isObject, R } from "./protocol";
import { isList, opensCollection, start, startWith, twinOf, valuesAfter } from "./protocol";
import { isConstructor, newTyped } from "./species";
import { getPrototypeOf, type Indexed, isArray, type Maker, type MakeTwin, toLength, toObject } from "./steps";

/** Fills a result with one entry for each value of an iterator. */
interface Collect {
  plain: Maker;
  entry: (answer: unknown, value: unknown) => unknown;
  finish: (result: Indexed, count: number) => unknown;
}

/** One call of a built-in. */
interface Job {
  how: Collect;
  fn: Fn;
  self: unknown;
}

/** `cursor` is what `advance` has given for the value number `count`. */
function collect(job: Job, cursor: Cursor | undefined, count: number, result: Indexed, draft?: Draft): unknown {
  const { how, fn, self } = job;
  for (; R.paused === undefined; cursor = advance(cursor)) {
    if (cursor === undefined) return how.finish(result, count);
    const { value } = cursor;
    try {
      const answer = self === undefined ? fn(value, count) : apply(fn, self, [value, count]);
      if (R.paused !== undefined) return pauseInCallback(job, cursor, count, keep(result, draft, count, how.plain));
      add(result, draft, count++, how.entry(answer, value));
    } catch (error) {
      return finishBy(cursor, error);
    }
  }
  return pauseInIterator(job, count, keep(result, draft, count, how.plain));
}

const pauseInIterator = (job: Job, count: number, take: () => Draft): unknown =>
  afterwards((cursor: Cursor | undefined) => {
    const draft = take();
    return collect(job, cursor, count, draft.result, draft);
  });

function pauseInCallback(job: Job, cursor: Cursor, count: number, take: () => Draft): unknown {
  const fail = (error: unknown): unknown => finishBy(cursor, error);
  return afterwards((answer) => {
    let draft: Draft;
    try {
      draft = take();
      add(draft.result, draft, count, job.how.entry(answer, cursor.value));
    } catch (error) {
      return fail(error);
    }
    return collect(job, advance(cursor), count + 1, draft.result, draft);
  }, fail);
}

const same = (value: unknown): unknown => value;

/** The iterator may suspend even if the callback cannot. */
const callbackOf = (fn: unknown): Fn | undefined => twinOf(fn) ?? (typeof fn === "function" ? (fn as Fn) : undefined);

const typedDraft = (maker: Maker, length: number): Draft => newDraft(() => newTyped(maker, length), assign);

export const from: MakeTwin = (native, realm, typed) => {
  const { values } = Array.prototype;
  const arrayIterator = getPrototypeOf([].values()) as { next: unknown };
  const { next } = arrayIterator;
  const like: Build = { kind: FROM_LIKE, typed, realm };
  const array: Build = { kind: FROM_ARRAY, typed, realm };
  const other: Collect = {
    plain: realm.Array,
    entry: (answer) => answer,
    finish: (result, count) => ((result.length = count), result),
  };
  return function (this: Maker, items: Iterable<unknown> | undefined, fn: unknown, self: unknown) {
    const callback = fn === undefined ? same : callbackOf(fn);
    const isCustom = this !== realm.Array && isConstructor(this);
    if (callback === undefined || items == null || (typed && !isCustom)) return apply(native, this, [items, fn, self]);
    const isQuiet = twinOf(fn) === undefined;
    if (isQuiet && isList(items)) return apply(native, this, [items, fn, self]);
    const open: unknown = items[Symbol.iterator];
    if (isQuiet && opensCollection(open)) return apply(native, this, [items, fn, self]);
    if (open != null && typeof open !== "function") throw new TypeError("Symbol.iterator is not a function");
    if (open == null || typed) {
      const source = open == null ? toObject(items, realm) : valuesAfter(startWith(items, open as Fn));
      return andThen(source, (all: Indexed) => {
        const length = toLength(all.length);
        const draft = typed ? typedDraft(this, length) : isCustom ? customDraft(this, length) : undefined;
        return build(like, all, length, callback, self, draft?.result ?? newArray(realm.Array, length), draft, 0, 0);
      });
    }
    const draft = isCustom ? customDraft(this) : undefined;
    const result = draft?.result ?? newArray(realm.Array, 0);
    return open === values && isArray(items) && arrayIterator.next === next
      ? build(array, items, 0, callback, self, result, draft, 0, 0)
      : collect({ how: other, fn: callback, self }, advance(startWith(items, open as Fn)), 0, result, draft);
  };
};

type Keyed = { key: unknown; value: unknown };

/** Each key is converted at once. The built-in then sorts the values into groups, which nothing can observe. */
export const grouping =
  (byProperty: boolean): MakeTwin =>
  (native) => {
    const how: Collect = {
      plain: Array,
      entry: (key, value): Keyed => ({
        key: byProperty && isObject(key) ? Reflect.ownKeys({ [key as never]: 0 })[0] : key,
        value,
      }),
      finish(entries, count) {
        let index = 0;
        const next = () => (index < count ? (entries[index++] as Keyed) : { done: true });
        const keyAt = (_: unknown, at: number): unknown => (entries[at] as Keyed).key;
        return apply(native, undefined, [{ [Symbol.iterator]: () => ({ next }) }, keyAt]);
      },
    };
    return (items: unknown, fn: unknown) => {
      const callback = callbackOf(fn);
      if (callback === undefined || items == null) return apply(native, undefined, [items, fn]);
      return collect({ how, fn: callback, self: undefined }, advance(start(items)), 0, []);
    };
  };
