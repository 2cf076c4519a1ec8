// What enclosures use of the effect runtime, beyond its public forms. It is imported as a sibling file and not by
// the package's name, which a bundler may resolve differently from inside a linked checkout.
import { effect } from "@effc/index";
import { afterwards, maskTwin, paused, twin, twinOf } from "@effc/runtime-v1";
import type { Scope } from "../../runtime/src/model";
import type { R as Registers } from "../../runtime/src/state";
import { apply, type Dictionary, type Fn, getOwnPropertyDescriptor } from "./values";

export type { Scope };
export { maskTwin, twin, twinOf };

export const RUNTIME_KEY = Symbol.for("effc.runtime.v1");
export const EFFECT = Symbol.for("effc.effect");

const sampleMaker = effect("Sample", { operation: "once" }).operation;
const sourceOf = (fn: unknown): string => apply(Function.prototype.toString, fn, []) as string;
const makerSource = sourceOf(sampleMaker);

/** The runtime's registers. */
export const R = (globalThis as Dictionary)[RUNTIME_KEY] as typeof Registers;

/** An `E.op`. Anyone can copy its properties, so it is told by its text. */
const isMaker = (value: unknown): boolean =>
  typeof value === "function" && Symbol.for("effc.route") in value && sourceOf(value) === makerSource;

/** Whether the runtime must see this very object: an operation, or an abort on its way. */
export const belongsToRuntime = (value: object): boolean =>
  typeof value === "function" ? isMaker(value) : R.aborts.get(value) === true;

export const isRequest = (value: object): boolean => isMaker(getOwnPropertyDescriptor(value, "route")?.value?.maker);

/** Calls `fn` from a twin, and then `returned` or `threw`: at once, or each time that the call is resumed. */
export function callTwin(fn: Fn, self: unknown, args: unknown[], returned: Fn, threw: Fn): unknown {
  let result: unknown;
  try {
    result = apply(twinOf(fn) ?? fn, self, args);
  } catch (error) {
    return threw(error);
  }
  return paused() ? afterwards(returned, threw) : returned(result);
}
