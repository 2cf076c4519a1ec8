// Tells the engine's own functions from others, with no trap or getter run.
import type { Fn } from "../model";
import { apply } from "../state";

const getOwnPropertyDescriptor = Object.getOwnPropertyDescriptor;

/** Reads a data property, and runs no getter. */
export const own = (object: unknown, key: PropertyKey): unknown =>
  object && getOwnPropertyDescriptor(object, key)?.value;

const toString = /* @__PURE__ */ (() => Function.prototype.toString)();
export const sourceOf = (fn: unknown): string => (typeof fn === "function" ? apply(toString, fn, []) as string : "");

/** How the source of a built-in ends. No function that was written can end so, because it does not parse. */
const NATIVE_BODY = /* @__PURE__ */ (() => sourceOf(toString).slice(sourceOf(toString).indexOf("{")))();

/** Whether `fn` is a built-in of this name. The source is asked first, since it tells a Proxy apart with no trap. */
export function isNative(fn: unknown, name: string): fn is Fn {
  const source = sourceOf(fn);
  return source.endsWith(NATIVE_BODY) && source.startsWith(`function ${name}(`) && own(fn, "name") === name;
}
