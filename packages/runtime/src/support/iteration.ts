// Iteration for twins. A cursor is one position and never moves, so each resumption of a loop has its own.
// These helpers call an iterator's methods as direct code does. Those of stepping.ts call their twins.
import { isNative, own } from "../builtins/natives";
import { typeName } from "../errors";
import type { Fn } from "../model";
import { apply, isObject } from "../state";

export interface Source {
  /** An array that is read by index; otherwise `iterator` is used. */
  array: unknown[] | undefined;
  iterator: Record<string, unknown> | undefined;
  next: Fn | undefined;
  /** A built-in iterator has no effects of its own, so a position can remember what followed it. */
  replays: boolean;
  /** An iterator that has ended, or has thrown, is not closed. */
  open: boolean;
  /** The call of `[Symbol.iterator]`, if that may suspend and so waits for the first step. */
  opener: (() => unknown) | undefined;
}

export interface Cursor {
  source: Source;
  index: number;
  value: unknown;
  /** What followed, for a source that replays: `null` at the end. */
  rest: Cursor | null | undefined;
}

export const arrayValues = Array.prototype.values;
const nextOf = (iterable: Iterable<unknown>): unknown => iterable[Symbol.iterator]().next;
const arrayIterator = /* @__PURE__ */ (() => Object.getPrototypeOf([].values()) as { next: unknown })();
const generatorNext = /* @__PURE__ */ (() => (function* () {})().next)();
const BUILT_IN_NEXT = /* @__PURE__ */ (() => [[], "", new Map(), new Set()].map(nextOf))();

/** Whether `iterator` is that of another realm's array, string, Map or Set. Only such a `next` leads to its tag. */
function isForeignBuiltIn(iterator: object, next: unknown): boolean {
  if (next === generatorNext || typeof next !== "function" || !isNative(next, "next")) return false;
  return /^(Array|String|Map|Set) Iterator$/.test(String(own(Object.getPrototypeOf(iterator), Symbol.toStringTag)));
}

export function checked(result: unknown): Record<string, unknown> {
  if (!isObject(result)) throw new TypeError(`Iterator result ${String(result)} is not an object`);
  return result as Record<string, unknown>;
}

export function openerOf(iterable: unknown): Fn {
  const open = (iterable as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator];
  if (typeof open !== "function") throw new TypeError(`${typeName(iterable)} is not iterable`);
  return open;
}

/** Whether the iterator that `open` gives would only read `iterable` by index. */
export const isIndexed = (iterable: unknown, open: unknown): iterable is unknown[] =>
  open === arrayValues && Array.isArray(iterable) && arrayIterator.next === BUILT_IN_NEXT[0];

/** The first position of an array. With none, the caller fills in the source. */
export function newCursor(array?: unknown[]): Cursor {
  const source: Source = { array, iterator: undefined, next: undefined, replays: false, open: true, opener: undefined };
  return { source, index: -1, value: undefined, rest: undefined };
}

export function cursorOver(iterator: unknown): Cursor {
  const cursor = newCursor();
  const { source } = cursor;
  source.iterator = checked(iterator);
  source.next = source.iterator.next as Fn;
  source.replays = BUILT_IN_NEXT.includes(source.next) || isForeignBuiltIn(source.iterator, source.next);
  return cursor;
}

/** The position before the first value. */
export function iterate(iterable: unknown): Cursor {
  const open = openerOf(iterable);
  return isIndexed(iterable, open) ? newCursor(iterable) : cursorOver(apply(open, iterable, []));
}

/** The next position, or `undefined` at the end. A hole in a pattern does not read the value. */
export function step(cursor: Cursor, hole?: boolean): Cursor | undefined {
  const { source } = cursor;
  const index = cursor.index + 1;
  const { array } = source;
  if (array) return index < array.length ? { source, index, value: array[index], rest: undefined } : undefined;
  if (cursor.rest !== undefined) return cursor.rest ?? undefined;
  source.open = false;
  return after(cursor, apply(source.next!, source.iterator, []), hole);
}

/** The position after `cursor`, given what the iterator's `next` has returned. */
export function after(cursor: Cursor, returned: unknown, hole: boolean | undefined): Cursor | undefined {
  const { source } = cursor;
  const result = checked(returned);
  const index = cursor.index + 1;
  const rest = result.done ? null : { source, index, value: hole ? undefined : result.value, rest: undefined };
  source.open = rest !== null;
  if (source.replays) cursor.rest = rest;
  return rest ?? undefined;
}

/** Ends an iteration early. */
export function close(cursor: Cursor | undefined): void {
  const iterator = cursor?.source.open ? cursor.source.iterator : undefined;
  const finish = iterator?.return;
  if (finish != null) checked(apply(finish as Fn, iterator, []));
}

/** Ends an iteration because of `error`, which it returns. */
export function closedBy(cursor: Cursor | undefined, error: unknown): unknown {
  try {
    close(cursor);
  } catch {
    // The first error wins.
  }
  return error;
}

/** The values after `cursor`, for a rest element. */
export function remaining(cursor: Cursor | undefined): unknown[] {
  const values: unknown[] = [];
  while (cursor && (cursor = step(cursor))) values.push(cursor.value);
  return values;
}

/** The keys that `for (key in object)` visits. One that is deleted before its turn is skipped. */
export function keysIn(object: unknown): Cursor {
  const keys: string[] = [];
  for (const key in object as object) keys.push(key);
  return iterate(keys);
}

export function stepKey(cursor: Cursor | undefined, object: unknown): Cursor | undefined {
  do cursor = step(cursor!);
  while (cursor && !((cursor.value as string) in Object(object)));
  return cursor;
}
