// A write to something that everyone shares: a built-in, a global, one of Node's modules, or a lent copy.
import { calls, isConfined } from "../call";
import { globalsCell, shared } from "../cells";
import { demand } from "../check";
import { lentBytes } from "../membrane/bytes";
import { crossings, WATCHED } from "../membrane/crossing";
import { WRITE } from "../table";
import {
  assignOwn,
  deleteProperty,
  type Dictionary,
  findProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
} from "../values";
import { hasOwn, isObject, setProperty } from "../values";
import { deny } from "../violation";
import { blameHardening, LOAD_FIRST } from "./late";
import { acceptChanges, isIntact, isLeftWritable, undoChanges } from "./unfrozen";

/** How messages name each shared object, such as `Array.prototype` or `fs`. */
export const names = new WeakMap<object, string>();

/** Asks before `object[key]` is changed; with no key, before the object is changed in some other way. */
export function demandShared(object: object, key?: PropertyKey): void {
  if (!isConfined()) return;
  const words = `${names.get(object) ?? "a built-in"}${key === undefined ? "" : `.${String(key)}`}, which everyone shares`;
  const own = key === undefined ? undefined : getOwnPropertyDescriptor(object, key);
  const isOpen = own ? own.writable || own.set || own.configurable : Reflect.isExtensible(object);
  if (isOpen && !isLeftWritable(object, key!)) return demand(globalsCell, WRITE, { words });
  deny(calls()[0].division, {
    access: "write",
    what: `write ${words}`,
    because: `No policy allows that. ${LOAD_FIRST}`,
  });
}

/** Called as control leaves a division. */
export function refuseChanges(): void {
  if (isIntact()) return;
  if (!isConfined()) return acceptChanges();
  const what = `write ${names.get(undoChanges())}, which everyone shares`;
  deny(calls()[0].division, {
    access: "write",
    what,
    because: "No policy allows that, and the change has been undone.",
  });
}

/** The keys of a shared object that packages write for convenience alone. From an enclosure, that is dropped. */
export const droppedWrites = new WeakMap<object, (key: PropertyKey) => boolean>();

const askingFirst: ProxyHandler<{ object: Dictionary }> = {
  get: ({ object }, key) => object[key],
  set({ object }, key, value) {
    // A polyfill puts back what was there, and code that wants a short stack gets the usual one.
    const isHarmless = (hasOwn(object, key) && object[key] === value) || key === "stackTraceLimit";
    if (isHarmless || droppedWrites.get(object)?.(key)) return true;
    if (key !== "prepareStackTrace" || object !== (Error as object)) demandShared(object, key);
    return setProperty(object, key, value);
  },
  deleteProperty({ object }, key) {
    if (hasOwn(object, key)) demandShared(object, key);
    return deleteProperty(object, key);
  },
};

const explaining: ProxyHandler<{ object: Dictionary }> = {
  get: ({ object }, key) => object[key],
  set: ({ object }, key, value) =>
    setProperty(object, key, value) || object[key] === value || (explainFailure(object, key), false),
  deleteProperty: ({ object }, key) => deleteProperty(object, key),
};

export const explainFailure = (object: object, key: PropertyKey): void =>
  blameHardening(object, names.get(object), key);

/** Asks before `object` is changed, if it is a lent copy. True if it is shared, and the caller has yet to ask. */
export function needsAsking(object: unknown): object is object {
  if (!isObject(object)) return false;
  if (shared.has(object)) return isConfined();
  const crossing = crossings.get(object);
  (lentBytes.get(object) ?? (crossing?.isView ? crossing.mirror : undefined))?.beforeWrite(object);
  return false;
}

/** What to write to in the place of `object`. */
export function writable<T>(object: T): T {
  const handler = needsAsking(object) ? askingFirst : names.has(object as object) ? explaining : undefined;
  return handler ? (new Proxy({ object: object as Dictionary }, handler) as T) : object;
}

/** For a write that has to go to `object` itself. */
export const refuseShared = (object: unknown): void => void (needsAsking(object) && demandShared(object));

/** The test that compiled code makes before it calls `writable`, for places where it cannot make it inline. */
export const watched = <T>(object: T): T => ((object as Dictionary)?.[WATCHED] === object ? writable(object) : object);

/**
 * An assignment cannot shadow a frozen property of a prototype. Most built-in properties have a setter for that,
 * but V8 and Node need a few to be data, and for those compiled code comes here first.
 */
export function overridable<T>(object: T, key: PropertyKey): T {
  if (!isObject(object) || shared.has(object) || crossings.has(object) || hasOwn(object, key)) return writable(object);
  for (let holder = getPrototypeOf(object); holder; holder = getPrototypeOf(holder)) {
    if (!hasOwn(holder, key)) continue;
    const inherited = shared.has(holder) ? findProperty(holder, key)! : undefined;
    if (inherited?.writable === false) assignOwn(object, key, inherited.value);
    break;
  }
  return object;
}
