// What enclosures use of the effect runtime, beyond its public forms. It is imported as a sibling file and not by
// the package's name, which a bundler may resolve differently from inside a linked checkout.
import { effect } from "@effc/index";
import { afterwards, type EffectInfo, isAbort, maskScope, paused, ROUTE, type Scope, SEAL, twinOf } from "@effc/internal";
import { apply, type Fn, getOwnPropertyDescriptor } from "./values";

export { EFFECT, isAbort, R, REGISTERS, runHandled, type Scope, twin, twinOf } from "@effc/internal";

/** To the effect runtime a call into an enclosure is an effect that is masked, and that nobody can perform. */
export const sealScope = (parent: Scope, call: { name: string }): Scope["handler"] =>
  maskScope(parent, call as EffectInfo, SEAL);

const sampleMaker = effect("Sample", { operation: "once" }).operation;
const sourceOf = (fn: unknown): string => apply(Function.prototype.toString, fn, []) as string;
const makerSource = sourceOf(sampleMaker);

/** An `E.op`. Anyone can copy its properties, so it is told by its text. */
const isMaker = (value: unknown): boolean =>
  typeof value === "function" && ROUTE in value && sourceOf(value) === makerSource;

/** Whether the runtime must see this very object: an operation, or an abort on its way. */
export const belongsToRuntime = (value: object): boolean =>
  typeof value === "function" ? isMaker(value) : isAbort(value);

export const isRequest = (value: object): boolean => isMaker(getOwnPropertyDescriptor(value, "maker")?.value);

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
