// The structured clone algorithm refuses a Proxy, so what it is given is first copied through the stand-ins in it.
import { shared } from "../cells";
import { crossings } from "../membrane/crossing";
import { apply, builtin, defineHidden, defineProperty, type Dictionary, type Fn, getPrototypeOf } from "../values";
import { hasOwn, isObject, nodeProcess, replace } from "../values";

function copyOfError(error: Error, part: (item: unknown) => unknown, copies: Map<object, unknown>): Error {
  const copy = new Error(error.message);
  copies.set(error, copy);
  for (const key of ["name", "stack"] as const) defineHidden(copy, key, error[key]);
  if (hasOwn(error, "cause")) defineHidden(copy, "cause", part(error.cause));
  return copy;
}

/** `value` with no Proxy of ours left in it. */
function unproxied(value: unknown, copies: Map<object, unknown>): unknown {
  if (!isObject(value) || typeof value === "function") return value;
  if (copies.has(value)) return copies.get(value);
  const part = (item: unknown): unknown => unproxied(item, copies);
  if (value instanceof Error) return copyOfError(value, part, copies);
  if (value instanceof Map || value instanceof Set) {
    const copy = value instanceof Map ? new Map() : new Set();
    copies.set(value, copy);
    value.forEach((item: unknown, key: unknown) =>
      copy instanceof Map ? copy.set(part(key), part(item)) : copy.add(part(item)),
    );
    return copy;
  }
  // Whether a Date, a port or the like can be cloned is for the algorithm to say.
  const prototype = getPrototypeOf(value);
  const isBuiltIn = prototype !== Object.prototype && shared.has(prototype!) && !Array.isArray(value);
  if (isBuiltIn || ArrayBuffer.isView(value) || value instanceof Date || value instanceof RegExp) return value;
  if (!crossings.has(value) && !Array.isArray(value) && apply(toString, value, []) !== "[object Object]") return value;
  const copy = Array.isArray(value) ? new Array(value.length) : {};
  copies.set(value, copy);
  for (const key of Object.keys(value)) {
    const item = part((value as Dictionary)[key]);
    defineProperty(copy, key, { value: item, writable: true, enumerable: true, configurable: true });
  }
  return copy;
}

const { toString } = Object.prototype;

/** A failed attempt sends and transfers nothing, so a value with no stand-in in it pays for no copy. */
const cloning = (original: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    try {
      return apply(original, this, args);
    } catch (error) {
      const { name, message } = Object(error) as Error;
      if (name !== "DataCloneError" && !String(message).endsWith("could not be cloned.")) throw error;
      return apply(original, this, args.with(0, unproxied(args[0], new Map())));
    }
  };

export function cloneThroughStandIns(): void {
  const world = globalThis as unknown as Record<string, { prototype: object } | undefined>;
  for (const key of ["structuredClone", "postMessage"]) replace(globalThis, key, cloning);
  for (const name of ["MessagePort", "BroadcastChannel", "Worker"])
    replace(world[name]?.prototype, "postMessage", cloning);
  if (nodeProcess) replace(builtin("v8"), "serialize", cloning);
}
