// What enclosures use of the effect runtime, beyond its public forms. It is imported as a sibling file and not by
// the package's name, which a bundler may resolve differently from inside a linked checkout.
import { afterwards, type EffectInfo, isAbort, Key, maskScope, paused, R, routeOf, type Scope } from "@effc/internal";
import { SEAL, stamps, twinOf } from "@effc/internal";
import { refuseTwin } from "./twinless";
import { apply, deleteProperty, type Fn, freeze, getOwnPropertyDescriptor, getPrototypeOf } from "./values";
import { isObject, ownKeys, setPrototypeOf } from "./values";

export { isAbort, R, REGISTERS, runHandled, type Scope, twin, twinOf } from "@effc/internal";

/** To the effect runtime a call into an enclosure is an effect that is masked, and that nobody can perform. */
export const sealScope = (parent: Scope, call: { name: string }): Scope["handler"] =>
  maskScope(parent, call as EffectInfo, SEAL);

/** Takes from `object` whatever could run code or lead to an object. False if some of that cannot be taken. */
function strip(object: object, prototype: object): boolean {
  const isInert = (key: PropertyKey): boolean => {
    const descriptor = getOwnPropertyDescriptor(object, key)!;
    return ("value" in descriptor && !isObject(descriptor.value)) || deleteProperty(object, key);
  };
  return ownKeys(object).every(isInert) && (getPrototypeOf(object) === prototype || setPrototypeOf(object, prototype));
}

const makers = new WeakSet<object>();

/** An `E.op`. Both sides hold the very same function, so from its first crossing nobody can add to it. */
export function isMaker(value: unknown): boolean {
  if (routeOf(value) === undefined) return false;
  const maker = value as Fn;
  if (makers.has(maker)) return true;
  if (stamps.get(maker) !== undefined || !strip(maker, Function.prototype)) return false;
  refuseTwin(freeze(maker));
  return makers.add(maker).has(maker);
}

/** Whether the runtime must see this very object: an operation, the key of an effect, or an abort on its way. */
export const belongsToRuntime = (value: object): boolean =>
  typeof value === "function"
    ? isMaker(value)
    : Key.of(value) !== undefined || (isAbort(value) && strip(value, (R.Unwinding as Fn).prototype as object));

/** Code that calls the helpers by hand may leave half a suspension behind. No code on the other side may go on with it. */
export function forgetSuspension(): void {
  R.paused = undefined;
  R.at = 0;
}

export const isRequest = (value: object): boolean => isMaker(getOwnPropertyDescriptor(value, "maker")?.value);

/** Calls `fn` from a twin, and then `returned` or `threw`: at once, or each time that the call is resumed. */
export function callTwin(fn: Fn, self: unknown, args: unknown[], returned: Fn, threw: Fn): unknown {
  let result: unknown;
  try {
    const callee = twinOf(fn) ?? fn;
    forgetSuspension();
    result = apply(callee, self, args);
  } catch (error) {
    return threw(error);
  }
  return paused() ? afterwards(returned, threw) : returned(result);
}
