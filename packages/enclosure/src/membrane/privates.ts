// A Proxy has none of its target's private members, so compiled code that misses one on a stand-in comes here.
import { demandDespiteLease } from "../check";
import { READ, WRITE } from "../table";
import { apply, isObject, pattern } from "../values";
import { crossings } from "./crossing";
import { nearMethod } from "./proxy";

const MEMBER = { words: "a private member of an object" };
const { toString } = Function.prototype;
/** `read` is shown the real object, so it must be nothing but `o => o.#name`, however that is printed. */
const READER = pattern(/^\(?([\w$]+)\)?\s*=>\s*\1\.#[\p{ID_Continue}$]+$/u);
const readers = new Set<string>();

export function readPrivate(object: unknown, read: (object: unknown) => unknown): unknown {
  const crossing = isObject(object) ? crossings.get(object) : undefined;
  const text = apply(toString, read, []) as string;
  if (!crossing || !(readers.has(text) || READER.test(text))) return read(object);
  readers.add(text);
  return crossing.guard(READ, MEMBER, () => {
    const value = readPrivate(crossing.target, read);
    return typeof value === "function" ? nearMethod(crossing, value, "#") : crossing.near(value);
  });
}

/** The object to write a private member of. */
export function privateTarget(object: unknown): unknown {
  const crossing = isObject(object) ? crossings.get(object) : undefined;
  if (!crossing) return object;
  // The object itself leads to all that its package has, which is more than `lend` gives.
  demandDespiteLease(crossing, "a private member");
  return crossing.guard(WRITE, MEMBER, () => privateTarget(crossing.target));
}
