// The host's own change to a built-in, once that can no longer be made. The engine would not say why, or not at all.
import { PolicyError } from "../policy";
import { getOwnPropertyDescriptor } from "../values";

export const LOAD_FIRST =
  "Import a polyfill first: above every package that effc.config confines, and before the first call of an enclosure.";

/** A change to `object[key]` has just failed. Throws if that is because `object`, which is `name`, was hardened. */
export function blameHardening(object: object, name: string | undefined, key: PropertyKey): void {
  const own = getOwnPropertyDescriptor(object, key);
  const isOurs = own
    ? !own.configurable && typeof Reflect.get(object, key) === "function"
    : !Object.isExtensible(object);
  if (name === undefined || !isOurs) return;
  throw new PolicyError(
    `Cannot ${own ? "replace" : "add"} ${name}.${String(key)}: effc has locked the built-ins, ` +
      `because enclosed code has already run. ${LOAD_FIRST}`,
  );
}
