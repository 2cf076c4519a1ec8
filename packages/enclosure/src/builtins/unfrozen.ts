// The little that stays writable, because V8 would otherwise slow the whole program: freezing RegExp.prototype makes
// `replace` and `split` up to ten times slower, and freezing Array.prototype does worse to `a[i] = x`.
// Compiled code and reflection are refused these as they are any other. A change that evaluated code makes is undone
// and refused before any code outside the enclosure can run.
import {
  defineProperty,
  deleteProperty,
  type Dictionary,
  getOwnPropertyDescriptor,
  ownKeys,
  setProperty,
} from "../values";

const OBJECTS = Object.prototype;
const ARRAYS = Array.prototype as unknown[] & Dictionary;
const PATTERNS = RegExp.prototype as RegExp & Dictionary;
const { iterator, match, matchAll, replace, search, split, toPrimitive, toStringTag } = Symbol;
const INSPECT = Symbol.for("nodejs.util.inspect.custom");
const values = ARRAYS[iterator];

export const isLeftWritable = (holder: object, key: PropertyKey): boolean =>
  holder === PATTERNS ||
  (key === "constructor" && (holder === OBJECTS || holder === ARRAYS)) ||
  (key === iterator && holder === ARRAYS);

let original = { ...Object.getOwnPropertyDescriptors(PATTERNS) } as Record<PropertyKey, PropertyDescriptor>;
let kept = keep();
/** A tally of the properties that the host has added to RegExp.prototype by assignment. */
let added = 0;

function keep() {
  const { exec, test, toString, compile, constructor } = PATTERNS;
  const bySymbol = {
    a: PATTERNS[match],
    b: PATTERNS[matchAll],
    c: PATTERNS[replace],
    d: PATTERNS[search],
    e: PATTERNS[split],
  };
  return { exec, test, toString, compile, constructor, ...bySymbol };
}

function countAdded(): number {
  let count = 0;
  for (const key in PATTERNS) count += key.length + 1;
  return count;
}

/** Written out, so that V8 can fold all but the loop away. */
export const isIntact = (): boolean =>
  OBJECTS.constructor === Object &&
  ARRAYS.constructor === Array &&
  ARRAYS[iterator] === values &&
  countAdded() === added &&
  "flags" in PATTERNS &&
  "source" in PATTERNS &&
  "global" in PATTERNS &&
  "ignoreCase" in PATTERNS &&
  "multiline" in PATTERNS &&
  "sticky" in PATTERNS &&
  "unicode" in PATTERNS &&
  "dotAll" in PATTERNS &&
  "hasIndices" in PATTERNS &&
  PATTERNS.exec === kept.exec &&
  PATTERNS.test === kept.test &&
  PATTERNS.toString === kept.toString &&
  PATTERNS.compile === kept.compile &&
  PATTERNS.constructor === kept.constructor &&
  PATTERNS[match] === kept.a &&
  PATTERNS[matchAll] === kept.b &&
  PATTERNS[replace] === kept.c &&
  PATTERNS[search] === kept.d &&
  PATTERNS[split] === kept.e &&
  PATTERNS[toPrimitive] === undefined &&
  PATTERNS[toStringTag] === undefined &&
  PATTERNS[iterator] === undefined &&
  PATTERNS[INSPECT] === undefined;

/** What the host has made of RegExp.prototype is from now on how it should be. */
export function acceptChanges(): void {
  original = { ...Object.getOwnPropertyDescriptors(PATTERNS) } as typeof original;
  kept = keep();
  added = countAdded();
}

/** Gives the prototype that had been changed. */
export function undoChanges(): object {
  const changed =
    OBJECTS.constructor !== Object
      ? OBJECTS
      : ARRAYS.constructor !== Array || ARRAYS[iterator] !== values
        ? ARRAYS
        : PATTERNS;
  if (ARRAYS[iterator] !== values) setProperty(ARRAYS, iterator, values);
  if (ARRAYS.constructor !== Array) setProperty(ARRAYS, "constructor", Array);
  if (OBJECTS.constructor !== Object) setProperty(OBJECTS, "constructor", Object);
  for (const key of ownKeys(PATTERNS)) if (!Object.hasOwn(original, key)) deleteProperty(PATTERNS, key);
  for (const key of ownKeys(original)) {
    const now = getOwnPropertyDescriptor(PATTERNS, key);
    const { value, get } = original[key];
    if (!now || now.enumerable !== original[key].enumerable || now.value !== value || now.get !== get)
      defineProperty(PATTERNS, key, original[key]);
  }
  return changed;
}

/** The checks themselves iterate over arrays, so this is fixed for good before evaluated code could reach it. */
export const fixArrayIterator = (): void => void defineProperty(ARRAYS, iterator, { writable: false });
