// The stand-in for an ordinary object. The engine checks a Proxy's answers against its target, and Node's `inspect`
// reads that target directly, so the target is an empty shadow and never the object itself.
import { shared } from "../cells";
import { demandDespiteLease } from "../check";
import { twin, twinOf } from "../handlers";
import { leasedMethod, setLeasedField } from "../lending/emitters";
import { READ, WRITE } from "../table";
import { assignOwn, defineProperty, deleteProperty, type Dictionary, findProperty, type Fn, freeze } from "../values";
import { apply, getOwnPropertyDescriptor, getPrototypeOf, hasOwn, ownKeys, preventExtensions } from "../values";
import { builtin, isObject, nodeProcess, setProperty, setPrototypeOf } from "../values";
import { type Crossing, WATCHED } from "./crossing";
import { adapt, needsReceiver } from "./natives";
import type { View } from "./view";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");
/** It needs only a stream's public methods. Run outside, it takes no promise across the boundary for each chunk. */
const iterateStream =
  nodeProcess && builtin<typeof import("node:stream")>("stream").Readable.prototype[Symbol.asyncIterator];
const KEYS = { words: "the keys of an object" };
const SHAPE = { words: "the prototype or the shape of an object" };

function convert(descriptor: PropertyDescriptor, cross: (value: unknown) => unknown): PropertyDescriptor {
  const { value, writable, enumerable, configurable } = descriptor;
  // Nearly every descriptor is a whole one of this kind, and V8 is quickest with one shape.
  if (value !== undefined && writable !== undefined && enumerable !== undefined && configurable !== undefined)
    return { value: cross(value), writable, enumerable, configurable };
  const converted = { ...descriptor } as Dictionary;
  for (const part of ["value", "get", "set"]) if (part in converted) converted[part] = cross(converted[part]);
  return converted;
}

class Traps implements ProxyHandler<object> {
  /** Private, because `inspect` can show a Proxy's handler. */
  readonly #crossing: Crossing;

  constructor(crossing: Crossing) {
    this.#crossing = crossing;
  }

  get(_: object, key: PropertyKey, receiver: unknown): unknown {
    if (key === WATCHED) return undefined;
    const crossing = this.#crossing;
    const { target } = crossing;
    return crossing.guard(READ, key, () => {
      const value: unknown =
        receiver === crossing.standIn ? (target as Dictionary)[key] : Reflect.get(target, key, crossing.far(receiver));
      if (!isObject(value)) return value;
      const lease = typeof value === "function" ? crossing.lease : undefined;
      const leased = lease?.scope && leasedMethod(crossing as View, lease, key, value as Fn);
      if (leased) return leased;
      if (typeof value !== "function" || (hasOwn(target, key) && !hasOwn(target, "constructor")))
        return crossing.near(value);
      if (!crossing.isView && value === iterateStream) return value;
      if (!hasOwn(target, key) && needsReceiver(value as Fn, key)) return adapt(value as Fn, key);
      return nearMethod(crossing, value, key);
    });
  }

  set(_: object, key: PropertyKey, value: unknown, receiver: unknown): boolean {
    const crossing = this.#crossing;
    const { target } = crossing;
    if (receiver === crossing.standIn) {
      const { lease } = crossing;
      if (lease?.scope && setLeasedField(crossing as View, lease, key, value)) return true;
      // A setter is a method: it must not change what the borrower has put in the object's other fields.
      const setter = lease && findProperty(target, key)?.set;
      const self = setter && (key === "__proto__" || !shared.has(setter)) ? receiver : target;
      return crossing.guard(WRITE, key, () => setProperty(target, key, crossing.far(value), self));
    }
    // The receiver only inherits from the stand-in, so the target is not what changes.
    const inherited = crossing.guard(READ, key, () => {
      const found = findProperty(target, key);
      return (
        found && { open: found.writable || found.set !== undefined, set: crossing.near(found.set) as Fn | undefined }
      );
    });
    if (!inherited?.set) return inherited?.open !== false && assignOwn(receiver, key, value);
    apply(inherited.set, receiver, [value]);
    return true;
  }

  has(shadow: object, key: PropertyKey): boolean {
    const crossing = this.#crossing;
    const found = crossing.guard(READ, key, () => key in crossing.target);
    if (!found && !Reflect.isExtensible(shadow)) deleteProperty(shadow, key);
    return found;
  }

  deleteProperty(shadow: object, key: PropertyKey): boolean {
    const crossing = this.#crossing;
    return crossing.guard(WRITE, key, () => deleteProperty(crossing.target, key)) && deleteProperty(shadow, key);
  }

  defineProperty(shadow: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    const crossing = this.#crossing;
    const define = (): boolean =>
      defineProperty(
        crossing.target,
        key,
        convert(descriptor, (value) => crossing.far(value)),
      );
    if (!crossing.guard(WRITE, key, define)) return false;
    this.getOwnPropertyDescriptor(shadow, key);
    return true;
  }

  getOwnPropertyDescriptor(shadow: object, key: PropertyKey): PropertyDescriptor | undefined {
    const descriptor = this.#describe(key);
    if (descriptor?.configurable === false) defineProperty(shadow, key, descriptor);
    else if (!descriptor && !Reflect.isExtensible(shadow)) deleteProperty(shadow, key);
    return descriptor;
  }

  ownKeys(shadow: object): (string | symbol)[] {
    const crossing = this.#crossing;
    const keys = crossing.guard(READ, KEYS, () => ownKeys(crossing.target));
    if (!Reflect.isExtensible(shadow)) keepOnly(shadow, keys);
    return keys;
  }

  /** Open to all, so that `instanceof` needs no right. */
  getPrototypeOf(): object | null {
    const crossing = this.#crossing;
    return crossing.guard(0, SHAPE, () => crossing.nearPrototype(getPrototypeOf(crossing.target)));
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    const crossing = this.#crossing;
    demandDespiteLease(crossing, "the prototype");
    return crossing.guard(WRITE, SHAPE, () =>
      setPrototypeOf(crossing.target, crossing.far(prototype) as object | null),
    );
  }

  isExtensible(shadow: object): boolean {
    const crossing = this.#crossing;
    return crossing.guard(READ, SHAPE, () => Reflect.isExtensible(crossing.target)) || !this.#seal(shadow);
  }

  preventExtensions(shadow: object): boolean {
    const crossing = this.#crossing;
    return crossing.guard(WRITE, SHAPE, () => preventExtensions(crossing.target)) && this.#seal(shadow);
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    return this.#crossing.invoke(self, args);
  }

  construct(_: object, args: unknown[], newTarget: object): object {
    return this.#crossing.invoke(undefined, args, newTarget as Fn) as object;
  }

  #describe(key: PropertyKey): PropertyDescriptor | undefined {
    const crossing = this.#crossing;
    return crossing.guard(READ, key, () => {
      const descriptor = getOwnPropertyDescriptor(crossing.target, key);
      return descriptor && convert(descriptor, (value) => crossing.near(value));
    });
  }

  /** A Proxy may say that it is not extensible only when its shadow is the same in every way. */
  #seal(shadow: object): true {
    if (!Reflect.isExtensible(shadow)) return true;
    const keys = this.ownKeys(shadow);
    keepOnly(shadow, keys);
    for (const key of keys) defineProperty(shadow, key, this.#describe(key)!);
    setPrototypeOf(shadow, this.getPrototypeOf());
    preventExtensions(shadow);
    return true;
  }
}

function keepOnly(shadow: object, keys: PropertyKey[]): void {
  const kept = new Set(keys);
  for (const key of ownKeys(shadow)) if (!kept.has(key)) deleteProperty(shadow, key);
}

export function nearMethod(crossing: Crossing, method: object, key: PropertyKey): unknown {
  const standIn = crossing.near(method);
  const view = crossing.division.views.get(method);
  if (view && key !== "constructor" && typeof crossing.target !== "function") view.isMethod = true;
  return standIn;
}

/** One per stand-in, so that `inspect` can tell a cycle. */
const pictures = new WeakMap<object, object>();

/** What `console.log` shows: the stand-in's properties, read through it. */
function picture(this: Dictionary, ...args: unknown[]): unknown {
  const custom = this[INSPECT];
  if (typeof custom === "function" && !hasOwn(this, "constructor")) return apply(custom, this, args);
  if (typeof this === "function") return `[Function: ${(this as Fn).name || "anonymous"}]`;
  if (this instanceof Map) return new Map(this);
  if (this instanceof Set) return new Set(this);
  if (this instanceof Error) return this.stack;
  const copy = pictures.get(this) ?? (Array.isArray(this) ? [] : (Object.create(getPrototypeOf(this)) as object));
  pictures.set(this, copy);
  const keys = ownKeys(this);
  keepOnly(copy, keys);
  for (const key of keys) {
    const descriptor = getOwnPropertyDescriptor(this, key)!;
    defineProperty(
      copy,
      key,
      key === "length" && Array.isArray(copy) ? { value: descriptor.value } : { ...descriptor, configurable: true },
    );
  }
  return copy;
}

const SHADOW = freeze({ [INSPECT]: freeze(picture) });

function shadowFor(target: object): object {
  if (typeof target !== "function" && !Array.isArray(target)) return Object.create(SHADOW) as object;
  // A bound function can be called and constructed, and has no property that is fixed.
  const shadow: object = typeof target === "function" ? function () {}.bind(undefined) : [];
  (shadow as Dictionary)[INSPECT] = picture;
  return shadow;
}

export function proxyFor(crossing: Crossing): object {
  const { target } = crossing;
  const proxy = new Proxy(shadowFor(target), new Traps(crossing));
  if (typeof target !== "function" || !twinOf(target)) return proxy;
  return twin(proxy, function (this: unknown, ...args: unknown[]) {
    return crossing.invokeTwin(this, args);
  });
}
