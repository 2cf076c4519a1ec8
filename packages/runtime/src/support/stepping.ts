// Iteration that may suspend. Unless it says otherwise, each helper here is a twin: it calls the twins of an iterator's
// methods, and its caller must look at `R.paused`. A built-in iterator takes the short way of iteration.ts.
import { afterwards, andThen, callBack } from "../machine/frames";
import type { Fn } from "../model";
import { twin, twinOf } from "../stamps";
import { apply, R } from "../state";
import { after, arrayValues, checked, close, type Cursor, cursorOver, isIndexed, newCursor } from "./iteration";
import { openerOf, step } from "./iteration";

const NONE: unknown[] = [];

/** An array or a string is left to the engine unseen, so that a Proxy is asked nothing twice. */
export const isList = (iterable: unknown): boolean => Array.isArray(iterable) || typeof iterable === "string";

const mapEntries = /* @__PURE__ */ (() => Map.prototype.entries)();
const setValues = /* @__PURE__ */ (() => Set.prototype.values)();

/** Whether `open` is that of a Map or a Set, which works on no Proxy. Those are left to the engine too. */
export const opensCollection = (open: unknown): boolean => open === mapEntries || open === setValues;

/** `start`, once `iterable[Symbol.iterator]` has been read. */
export function startWith(iterable: unknown, open: Fn): Cursor {
  if (isIndexed(iterable, open)) return newCursor(iterable);
  if (twinOf(open) === undefined) return cursorOver(apply(open, iterable, NONE));
  const cursor = newCursor();
  cursor.source.opener = () => callBack(open, iterable, NONE);
  return cursor;
}

/** The position before the first value. It never suspends, so a loop needs no site for it. */
export const start = (iterable: unknown): Cursor => startWith(iterable, openerOf(iterable));

/** A first position that has its iterator. */
export const opened = (cursor: Cursor): Cursor =>
  cursor.source.opener === undefined ? cursor : (andThen(cursor.source.opener(), cursorOver) as Cursor);

/** The twin of `step`. */
export const advance = (cursor: Cursor, hole?: boolean): Cursor | undefined =>
  cursor.source.array !== undefined || cursor.source.replays === true
    ? step(cursor, hole)
    : (callNext(cursor, hole) as Cursor | undefined);

function callNext(cursor: Cursor, hole: boolean | undefined): unknown {
  const { source } = cursor;
  if (source.opener !== undefined) return andThen(opened(cursor), (first: Cursor) => advance(first, hole));
  source.open = false;
  const result = callBack(source.next!, source.iterator, NONE);
  return R.paused === undefined ? after(cursor, result, hole) : afterwards((late) => after(cursor, late, hole));
}

function callReturn(cursor: Cursor | undefined): unknown {
  const iterator = cursor?.source.open ? cursor.source.iterator : undefined;
  const method = iterator?.return;
  return method == null ? NONE : callBack(method as Fn, iterator, NONE);
}

/** The twin of `close`. It gives an object. */
export const finish = (cursor: Cursor | undefined): unknown => andThen(callReturn(cursor), checked);

/** Ends an iteration because of `error`, and throws that. */
export function finishBy(cursor: Cursor | undefined, error: unknown): unknown {
  const rethrow = (): never => {
    throw error;
  };
  try {
    callReturn(cursor);
  } catch {
    // The first error wins.
  }
  return R.paused === undefined ? rethrow() : afterwards(rethrow, rethrow);
}

/** Resumptions share a list, which only grows, until one finds that another has added to it. */
const upTo = (values: unknown[], length: number): unknown[] =>
  values.length === length ? values : values.slice(0, length);

const isHole = (holes: number, index: number): boolean => index < 31 && (holes & (1 << index)) !== 0;

/** `cursor` is what `advance` has given for `values[index]`. */
function gather(cursor: Cursor | undefined, values: unknown[], index: number, count: number, holes: number): unknown {
  for (; R.paused === undefined; cursor = advance(cursor, isHole(holes, index))) {
    values = upTo(values, index);
    if (cursor === undefined) return values;
    values[index++] = cursor.value;
    if (index === count) return finishWith(cursor, values);
  }
  return gatherLater(values, index, count, holes);
}

const gatherLater = (values: unknown[], index: number, count: number, holes: number): unknown =>
  afterwards((cursor: Cursor | undefined) => gather(cursor, values, index, count, holes));

const finishWith = (cursor: Cursor, values: unknown[]): unknown => andThen(finish(cursor), () => values);

/** The values after `cursor`, in a list that must not be changed. */
export const valuesAfter = (cursor: Cursor): unknown => gather(advance(cursor), [], 0, -1, 0);

/** The twin of `remaining`. */
export const rest = (cursor: Cursor | undefined): unknown =>
  cursor === undefined ? [] : andThen(valuesAfter(cursor), (values: unknown[]) => values.slice());

const arrayNext = /* @__PURE__ */ (() => [].values().next)();

/** An iterator over `values` that is the same whatever a program has done to the iterators of arrays. */
function pristine(values: unknown[]): IterableIterator<unknown> {
  const iterator = apply(arrayValues, values, NONE) as IterableIterator<unknown>;
  iterator.next = arrayNext;
  return iterator;
}

const listed = (values: unknown[]): Iterable<unknown> =>
  isIndexed(values as unknown, values[Symbol.iterator]) ? values : pristine(values);

/**
 * What to spread or take apart in the place of `iterable`: all its values, or else the first `count`, after which it is
 * closed. `holes` has a bit for each value that is not to be read.
 */
export function take(iterable: unknown, count = -1, holes = 0): unknown {
  return isList(iterable) ? iterable : takeFrom(iterable, count, holes);
}

function takeFrom(iterable: unknown, count: number, holes: number): unknown {
  const open = openerOf(iterable);
  if (opensCollection(open)) return iterable;
  const cursor = startWith(iterable, open);
  if (cursor.source.replays) return cursor.source.iterator;
  if (count === 0) return andThen(andThen(opened(cursor), finish), () => listed(NONE));
  return andThen(gather(advance(cursor, isHole(holes, 0)), [], 0, count, holes), listed);
}

/**
 * Gives `undefined` to `count` elements of a pattern, so that their defaults run, which take the real steps. If one of
 * them throws, the pattern closes this, and so `cursor`. It never suspends.
 */
export function blanks(count: number, cursor?: Cursor): Iterable<unknown> {
  const iterator = pristine(new Array<unknown>(count).fill(undefined));
  if (cursor !== undefined) iterator.return = twin(() => (close(cursor), NONE as never), () => finish(cursor));
  return iterator;
}
