// Makes what everyone shares unchangeable from an enclosure. Each property becomes an accessor that asks first, so
// the host can still replace a method, and anyone can still shadow one on an object of their own.
import { asRoot } from "../call";
import { shared } from "../cells";
import { WATCHED } from "../membrane/crossing";
import { noteShared } from "../twinless";
import {
  apply,
  assignOwn,
  defineProperty,
  type Dictionary,
  type Fn,
  freeze,
  getOwnPropertyDescriptor,
} from "../values";
import { getPrototypeOf, hasOwn, isObject, ownKeys, preventExtensions, setProperty, setPrototypeOf } from "../values";
import { isLeftWritable } from "./unfrozen";
import { demandShared, names } from "./writes";

const { seal } = Object;
const TYPED_ARRAYS = getPrototypeOf(Uint8Array.prototype)!;

export const guardSetters = new WeakSet<object>();
/** Shared objects whose properties the host can still delete. */
export const removable = new WeakSet<object>();

const HOT = new Set<object>([String.prototype, Number.prototype, Symbol, Number, String, Math]);

/** Node assigns `constructor` to some instances of these, which a frozen one on the prototype would refuse. */
const SHADOWED_CLASSES = new Set(["Blob", "ReadableStream", "WritableStream", "TransformStream"]);

/** Whether a property has to stay data: V8 gives up a fast path, or Node's `inspect` a name, if it does not. */
function staysData(holder: object, key: PropertyKey): boolean {
  if (key === "constructor") return !SHADOWED_CLASSES.has(holder.constructor?.name);
  if (key === Symbol.iterator) return true;
  // V8 reads this one where it may run no JavaScript, and a getter there ends the process.
  if (key === "_readHostObject") return true;
  if (key === "toString" || key === "valueOf" || key === "random") return false;
  if (holder === Promise || holder === Promise.prototype) return key === "then" || key === "resolve";
  return (
    HOT.has(holder) ||
    (key === "next" && / Iterator$/.test(`${getOwnPropertyDescriptor(holder, Symbol.toStringTag)?.value}`))
  );
}

interface Guard {
  /** What a read gives. */
  read?: (value: unknown) => unknown;
  wrote?: () => void;
  configurable?: boolean;
}

export function guardProperty(
  holder: object,
  key: PropertyKey,
  { value, enumerable }: PropertyDescriptor,
  guard: Guard = {},
): void {
  const { read, wrote, configurable = removable.has(holder) } = guard;
  const get = read ? () => read(value) : () => value as unknown;
  const { set } = {
    set(this: unknown, next: unknown): void {
      // The global object's setters may see nothing for `this`.
      const receiver = this ?? holder;
      if (next !== value && shared.has(receiver as object)) demandShared(receiver as object, key);
      if (receiver !== holder) return void assignOwn(receiver, key, next);
      value = next;
      wrote?.();
    },
  };
  guardSetters.add(set);
  // The get-intrinsic package looks for this on a getter that stands for a method.
  if (!read) Object.assign(get, { originalValue: value as unknown });
  defineProperty(holder, key, { get: freeze(get), set: freeze(set), enumerable, configurable });
}

const hasLazy = new WeakSet<object>();

/** Node makes many of its parts when they are first read. */
function guardLazy(holder: object, key: PropertyKey, name: string, { get, set, enumerable }: PropertyDescriptor): void {
  hasLazy.add(holder);
  const settle = (): void => {
    const now = getOwnPropertyDescriptor(holder, key)!;
    if ("value" in now) guardProperty(holder, key, now);
  };
  let last: unknown;
  const guarded = {
    get(): unknown {
      const value = asRoot(() => apply(get as Fn, holder, []));
      if (value !== last) asRoot(() => (harden((last = value), name), settle()));
      return value;
    },
    set(this: unknown, value: unknown): void {
      if (isObject(this) && this !== holder && !shared.has(this)) return void apply(set as Fn, this, [value]);
      demandShared(holder, key);
      apply(set as Fn, holder, [(last = value)]);
      settle();
    },
  };
  defineProperty(holder, key, { get: guarded.get, set: set && guarded.set, enumerable });
}

/** Has `added` decide about each assignment of a property that `holder` does not have yet. */
export function watchAdditions(holder: object, added: (key: PropertyKey, value: unknown) => boolean): void {
  const between = new Proxy(freeze(Object.create(getPrototypeOf(holder))) as object, {
    set(inherited, key, value, receiver) {
      if (receiver !== holder) return setProperty(inherited, key, value, receiver);
      demandShared(holder, key);
      return added(key, value);
    },
  });
  shared.add(between);
  setPrototypeOf(holder, between);
}

export function share(object: object, name: string): void {
  shared.add(object);
  if (typeof object === "function") noteShared(object);
  names.set(object, name);
  if (object !== RegExp.prototype) defineProperty(object, WATCHED, { value: object });
}

const isPrototype = (object: object): boolean => {
  const Class = getOwnPropertyDescriptor(object, "constructor")?.value as Dictionary | undefined;
  return Class?.prototype === object || object === Object.prototype;
};

/** What Node itself goes on changing, or what has a guard of its own. */
const LEFT_ALONE = new Set<PropertyKey>([
  ...["env", "argv", "execArgv", "stdin", "mainModule", "moduleLoadList", "exitCode", "domain", "report", "title"],
  ...[
    "stackTraceLimit",
    "prepareStackTrace",
    "poolSize",
    "arguments",
    "caller",
    "defaultOptions",
    "allowedNodeEnvironmentFlags",
  ],
]);

type Kind = "namespace" | "prototype" | undefined;
type Found = [value: unknown, name: string, kind: Kind];

/** Guards each property that can be, and adds the values to `found`. Gives those that are still writable data. */
function guardProperties(
  object: object,
  name: string,
  isProto: boolean,
  found: Found[],
): { fix: PropertyKey[]; leave: number } {
  const data = { fix: [] as PropertyKey[], leave: 0 };
  for (const key of ownKeys(object)) {
    const descriptor = getOwnPropertyDescriptor(object, key)!;
    const { value, get, set, writable, configurable } = descriptor;
    const isState = typeof value !== "function" && (typeof key === "symbol" || /^_(?!_)/.test(key));
    const path = `${name}.${String(key)}`;
    if (key === WATCHED || (!isProto && (isState || LEFT_ALONE.has(key)))) data.leave += Number(writable === true);
    else if (!("value" in descriptor)) {
      if (!isProto && object !== RegExp && get && key !== Symbol.species) guardLazy(object, key, path, descriptor);
      for (const accessor of [get, set]) if (accessor) shared.add(freeze(accessor));
    } else {
      found.push([value, path, key === "prototype" ? "prototype" : undefined]);
      if (!writable) continue;
      // A default on a prototype that cannot become an accessor is one that Node shadows by assignment.
      if (isLeftWritable(object, key) || (isProto && !configurable && key !== "constructor")) data.leave++;
      else if (configurable && !staysData(object, key)) guardProperty(object, key, descriptor);
      else data.fix.push(key);
    }
  }
  return data;
}

/**
 * Hardens `root` and all that it leads to. A "namespace", such as a module, can still be added to by the host.
 * `kind` says what `root` is where that cannot be seen.
 */
export function harden(root: unknown, rootName: string, kind?: Kind): void {
  const found: Found[] = [[root, rootName, kind]];
  for (const [object, name, given] of found) {
    if (!isObject(object) || names.has(object)) continue;
    const inherited = getPrototypeOf(object);
    const isProto = given === "prototype" || isPrototype(object);
    const isNamespace = given === "namespace" && typeof object !== "function";
    share(object, isProto && hasOwn(object, "constructor") ? `${object.constructor?.name}.prototype` : name);
    found.push([inherited, `the prototype of ${name}`, typeof inherited === "function" ? undefined : "prototype"]);
    // An instance, such as process.stdout, has state that Node changes. Its methods are guarded by its prototype's.
    if (
      typeof object !== "function" &&
      !isProto &&
      !isNamespace &&
      inherited !== null &&
      inherited !== Object.prototype
    )
      continue;

    const { fix, leave } = guardProperties(object, name, isProto, found);
    if (object === RegExp.prototype) continue;
    // V8 keeps most fast paths through `freeze` that it gives up for `defineProperty`, but not that of `bytes[i] = x`.
    const holdsElements = object === TYPED_ARRAYS || Object.prototype.isPrototypeOf.call(TYPED_ARRAYS, object);
    if (leave === 0 && !isNamespace && !hasLazy.has(object) && !holdsElements) freeze(object);
    else {
      for (const key of fix) defineProperty(object, key, { writable: false, configurable: false });
      if (isNamespace) watchAdditions(object, (key, value) => assignOwn(object, key, value));
      else (isProto ? seal : preventExtensions)(object);
    }
    // Redefining a property turns an object into a hash table. Enumerating an heir of it turns it back.
    for (const key in Object.create(object)) if (key) break;
  }
}
