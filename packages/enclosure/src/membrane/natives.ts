// Built-in methods that check their receiver, such as `Map.prototype.get`, cannot take a stand-in for it.
import { shared } from "../cells";
import { demandDespiteLease } from "../check";
import { divisionOf } from "../enclosure";
import { failWrite } from "../streams";
import { READ, WRITE } from "../table";
import {
  apply,
  defineProperty,
  type Dictionary,
  type Fn,
  freeze,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
  ownKeys,
  pattern,
} from "../values";
import { crossings } from "./crossing";

/** These reach an object only through its properties, so a Proxy sees all that they do. */
const generic = new WeakSet<object>();

export function noteGenericMethods(): void {
  for (const { prototype } of [Object, Array, Function, Error]) {
    for (const key of ownKeys(prototype)) {
      const method = getOwnPropertyDescriptor(prototype, key)!.value as unknown;
      if (typeof method === "function") generic.add(method);
    }
  }
}

/** Any other name counts as a write. Listening, and stepping an iterator that was handed in, count as reading. */
const READS = pattern(
  new RegExp(
    "^(get|has|is[A-Z]|to[A-Z]|listener|\\[?Symbol\\.(iterator|toPrimitive|match|replace|search|split)|nodejs\\.util)" +
      "|^(entries|keys|values|forEach|valueOf|test|exec|next|return|deref|at|slice|text|bytes|arrayBuffer|stream|equals" +
      "|on|once|off|(add|remove)(Event)?Listener|throwIfAborted|eventNames|address|format\\w*|resolvedOptions|compare" +
      "|union|intersection|(symmetricD|d)ifference|encode|export|then|catch|finally)$",
  ),
);

export const onlyReads = (key: PropertyKey): boolean =>
  READS.test(typeof key === "symbol" ? `${key.description}` : `${key}`);

const CLASS = pattern(/^[A-Z]/);

const isGlobalClass = (fn: Fn): boolean => CLASS.test(fn.name) && (globalThis as Dictionary)[fn.name] === fn;

const adapters = new WeakMap<Fn, Fn>();

/** `method`, called on what its receiver stands for. */
export function adapt(method: Fn, key: PropertyKey): Fn {
  let adapter = adapters.get(method);
  if (adapter) return adapter;
  const rights = onlyReads(key) ? READ : WRITE;
  const subject = { words: `an object, with its method ${String(key)}(),` };
  adapter = {
    adapter(this: object, ...args: unknown[]): unknown {
      const crossing = isObject(this) ? crossings.get(this) : undefined;
      if (!crossing) return apply(method, this, args);
      if (
        rights === WRITE &&
        crossing.lease &&
        (getPrototypeOf(crossing.target) as Dictionary | null)?.[key] !== method
      )
        demandDespiteLease(crossing, "a field, with another class's method");
      const run = (): unknown => {
        // The target may be another division's stand-in in its turn.
        const own = crossings.has(crossing.target) ? adapter! : method;
        const result = apply(
          own,
          crossing.target,
          args.map((arg) => crossing.far(arg)),
        );
        if (rights === WRITE) crossing.mirror?.repeat?.(method, args);
        return crossing.near(result);
      };
      try {
        return crossing.guard(rights, subject, run);
      } catch (error) {
        return failWrite(error, this, adapter!);
      }
    },
  }.adapter;
  defineProperty(adapter, "name", { value: method.name });
  adapters.set(method, adapter).set(adapter, adapter);
  shared.add(freeze(adapter));
  return adapter;
}

/**
 * Whether a built-in may leave a division as it is. Any other leaves in a wrapper: a package that gave out
 * `{ write: fs.unlinkSync }` would have it called with its caller's permissions.
 */
export const leavesAsItIs = (builtIn: object): boolean =>
  typeof builtIn !== "function" ||
  builtIn === Function.prototype ||
  generic.has(builtIn) ||
  divisionOf.has(builtIn) ||
  isGlobalClass(builtIn as Fn);

export const needsReceiver = (method: Fn, key: PropertyKey): boolean =>
  key !== "constructor" && shared.has(method) && !generic.has(method);
