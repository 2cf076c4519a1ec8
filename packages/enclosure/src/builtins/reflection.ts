// The built-ins that change any object. They are replaced before any package can keep the originals.
import { shared } from "../cells";
import { apply, builtin, defineProperty, type Dictionary, type Fn, getOwnPropertyDescriptor } from "../values";
import { getPrototypeOf, hasOwn, isObject, nodeProcess, replace } from "../values";
import { guardSetters } from "./harden";
import { demandShared, explainFailure, needsAsking, overridable, writable } from "./writes";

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

const isProxy = nodeProcess && builtin<typeof import("node:util")>("util").types.isProxy;

/** V8 reads a descriptor slowly once Object.prototype is hardened, so one that says no more is made an assignment. */
function assignsInstead(target: Dictionary, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
  if (!isProxy || typeof key !== "string" || !isObject(target) || !isObject(descriptor) || isProxy(target))
    return false;
  if (getPrototypeOf(target) !== Object.prototype || key in target || !Object.isExtensible(target)) return false;
  const isOpen = descriptor.enumerable === true && descriptor.configurable === true && descriptor.writable === true;
  if (!isOpen || "get" in descriptor || "set" in descriptor) return false;
  target[key] = descriptor.value;
  return true;
}

/** By the setter of a guarded property, the value that it had before it was redefined. */
const beforeSpies = new WeakMap<object, unknown>();

const defining =
  (result: (target: object) => unknown) =>
  (original: Fn) =>
  (target: Dictionary, key: PropertyKey, descriptor: PropertyDescriptor) => {
    if (needsAsking(target)) demandShared(target, isObject(key) ? undefined : key);
    if (!shared.has(target))
      return assignsInstead(target, key, descriptor) ? result(target) : original(target, key, descriptor);
    // Spies and tracers redefine a method where others assign it, and a guarded property only takes an assignment.
    const isReplacing = isObject(descriptor) && ("value" in descriptor || descriptor.get);
    const { get, set, configurable } = (isReplacing && getOwnPropertyDescriptor(target, key)) || {};
    const isGuarded = set !== undefined && guardSetters.has(set);
    // A new getter is read only once, which suits a spy on a method and nothing else.
    if (!isGuarded || (descriptor.get && descriptor.get !== get && (configurable || typeof get!() !== "function"))) {
      if (!defineProperty(target, key, descriptor) && result(target) === target) explainFailure(target, key);
      return original(target, key, descriptor);
    }
    if (!beforeSpies.has(set)) beforeSpies.set(set, get!());
    // One that has seen an accessor puts in a getter of its own, and afterwards puts back the one that it saw.
    const isRestoring = descriptor.get === get;
    apply(set, target, [isRestoring ? beforeSpies.get(set) : descriptor.get ? descriptor.get() : descriptor.value]);
    if (isRestoring) beforeSpies.delete(set);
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
    const standIn = writable(target);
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
  replace(Object, "defineProperties", (original) => (target: object, descriptors: PropertyDescriptorMap) => {
    if (needsAsking(target)) demandShared(target);
    try {
      return original(target, descriptors);
    } catch (error) {
      if (shared.has(target)) for (const key of Reflect.ownKeys(Object(descriptors))) explainFailure(target, key);
      throw error;
    }
  });
  askFirst(Object, ["setPrototypeOf", "freeze", "seal", "preventExtensions"], false);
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
