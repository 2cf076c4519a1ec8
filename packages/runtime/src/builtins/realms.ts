// Notices the built-ins of other realms: `vm` contexts, frames, and under Jest all that Node's own modules return.
import { apply, type Fn, twinOf } from "./protocol";
import { getPrototypeOf, isNative, own, type Realm, sourceOf } from "./steps";

/** The names of the built-ins that have twins. */
export const names = /* @__PURE__ */ new Set<string>();
const seen = /* @__PURE__ */ new WeakSet<object>();
const welcomes: ((fn: Fn, find: Realm["find"]) => void)[] = [];

/** Adds to what is done with a built-in that has no twin. */
export const onStranger = (action: (typeof welcomes)[number]): void => void welcomes.push(action);

/** Returns `fn`. If it is a higher-order built-in of another realm, it now has a twin, as have that realm's others. */
export function adopt(fn: unknown): unknown {
  if (typeof fn === "function" && twinOf(fn) === undefined && !seen.has(fn)) examine(fn as Fn);
  return fn;
}

function examine(fn: Fn): void {
  const source = sourceOf(fn);
  const name = source.slice("function ".length, source.indexOf("("));
  if (names.has(name) && isNative(fn, name)) {
    const theirFunction = own(getPrototypeOf(fn), "constructor");
    if (isNative(theirFunction, "Function")) for (const welcome of welcomes) welcome(fn, finderFor(theirFunction));
  }
  seen.add(fn);
}

/**
 * When `new.target` has no `prototype`, a built-in constructor takes one from the realm of `new.target`. That leads to
 * the realm's constructors with no `eval` and no access to its global object.
 */
function finderFor(theirFunction: Fn): Realm["find"] {
  const target = Object.setPrototypeOf(apply(Function.prototype.bind as Fn, theirFunction, []), null) as Fn;
  return (ours) => {
    if (ours === Function) return theirFunction;
    const theirs = own(getPrototypeOf(Reflect.construct(ours as Fn, [], target)), "constructor");
    return isNative(theirs, (ours as Fn).name) ? theirs : undefined;
  };
}
