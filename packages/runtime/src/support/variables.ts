// Variables and patterns in a CPS twin, whose scopes are flattened into one.
import type { Cell } from "../model";

/** The value of a `let` or `const` before its declaration has run. */
export const UNSET = /* @__PURE__ */ Symbol.for("effc.unset");

export function ready(cell: Cell, name: string): Cell {
  if (cell.v === UNSET) throw new ReferenceError(`Cannot access '${name}' before initialization`);
  return cell;
}

/** A target to assign to that checks `cell` when the write happens, after the right side has been evaluated. */
export const writable = (cell: Cell, name: string, constant?: boolean): Cell => ({
  get v() {
    return ready(cell, name).v;
  },
  set v(value) {
    ready(cell, name);
    if (constant) throw new TypeError("Assignment to constant variable.");
    cell.v = value;
  },
});

export function destructurable<T>(value: T): T {
  if (value == null) throw new TypeError(`Cannot destructure '${value}' as it is ${value}.`);
  return value;
}

/** The rest element of an object pattern. */
export function without(source: object, ...taken: PropertyKey[]): object {
  const object = Object(source) as Record<PropertyKey, unknown>;
  const entries: [PropertyKey, unknown][] = [];
  for (const key of Reflect.ownKeys(object)) {
    if (!taken.includes(key) && Object.getOwnPropertyDescriptor(object, key)?.enumerable)
      entries.push([key, object[key]]);
  }
  return Object.fromEntries(entries);
}
