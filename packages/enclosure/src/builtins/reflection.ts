// The built-ins that change any object. They are replaced before any package can keep the originals.
import { isConfined } from "../call";
import { shared } from "../cells";
import { apply, defineProperty, type Fn, getOwnPropertyDescriptor, hasOwn, isObject, replace } from "../values";
import { guardSetters } from "./harden";
import { demandShared, needsAsking, overridable, writable } from "./writes";

/** Replaces functions whose first argument is the target, and whose second may be a key. */
function askFirst(holder: object, names: string[], takesKey: boolean): void {
  for (const name of names) {
    replace(holder, name, (original) => (...args: unknown[]) => {
      // A key that is an object could name one property now and another later.
      if (needsAsking(args[0]))
        demandShared(args[0], takesKey && !isObject(args[1]) ? (args[1] as PropertyKey) : undefined);
      return apply(original, holder, args);
    });
  }
}

const defining =
  (result: (target: object) => unknown) =>
  (original: Fn) =>
  (target: object, key: PropertyKey, descriptor: PropertyDescriptor) => {
    if (needsAsking(target)) demandShared(target, isObject(key) ? undefined : key);
    // Spies and tracers redefine a method where others assign it, and a guarded property only takes an assignment.
    const setter =
      shared.has(target) && isObject(descriptor) && "value" in descriptor && getOwnPropertyDescriptor(target, key)?.set;
    if (!setter || !guardSetters.has(setter)) return original(target, key, descriptor);
    apply(setter, target, [descriptor.value]);
    return result(target);
  };

const assigning =
  (original: Fn) =>
  (target: unknown, ...sources: unknown[]) => {
    if (
      sources.some(
        (source) => isObject(source) && hasOwn(source, "constructor") && isEnumerable.call(source, "constructor"),
      )
    ) {
      overridable(target, "constructor");
    }
    const standIn = isConfined() ? writable(target) : target;
    const result = original(standIn, ...sources);
    return standIn === target ? result : target;
  };

const isEnumerable = Object.prototype.propertyIsEnumerable;

export function tameReflection(): void {
  replace(
    Object,
    "defineProperty",
    defining((target) => target),
  );
  replace(
    Reflect,
    "defineProperty",
    defining(() => true),
  );
  askFirst(Object, ["defineProperties", "setPrototypeOf", "freeze", "seal", "preventExtensions"], false);
  askFirst(Reflect, ["deleteProperty", "set"], true);
  askFirst(Reflect, ["setPrototypeOf", "preventExtensions"], false);
  replace(Object, "assign", assigning);

  const onReceiver = (original: Fn): Fn =>
    function (this: unknown, ...args: unknown[]) {
      if (needsAsking(this)) demandShared(this);
      return apply(original, this, args);
    };
  for (const key of ["__defineGetter__", "__defineSetter__"]) replace(Object.prototype, key, onReceiver);
  const proto = getOwnPropertyDescriptor(Object.prototype, "__proto__");
  if (proto?.set) defineProperty(Object.prototype, "__proto__", { ...proto, set: onReceiver(proto.set) });
}
