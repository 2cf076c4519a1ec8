// The abstract operations of the ECMAScript specification that the twins share.
import { apply, type Fn } from "./protocol";

export { isNative, own, sourceOf } from "./natives";

export type Indexed = Record<number, unknown> & { length: number };
export type Maker = new (length?: number) => Indexed;

/** The realm that a built-in belongs to, which is where its results are made. */
export interface Realm {
  Array: Maker;
  Object: (value: unknown) => object;
  /** The realm's own counterpart of a constructor of ours, unless that has been replaced. */
  find: (ours: unknown) => unknown;
}

/** Makes the twin of `native`. A twin leaves to `native` each call that can never reach a callback with a twin. */
export type MakeTwin = (native: Fn, realm: Realm, typed: boolean) => Fn;

export const getOwnPropertyDescriptor = Object.getOwnPropertyDescriptor;
export const getPrototypeOf = Object.getPrototypeOf;
export const hasOwn = /* @__PURE__ */ (() => Object.hasOwn)();
export const defineProperty = Object.defineProperty;
export const isArray = Array.isArray;

export const toObject = (value: unknown, realm: Realm): Indexed =>
  (typeof value === "object" ? value : realm.Object(value)) as Indexed;

/** ToLength. */
export function toLength(value: unknown): number {
  const number = +(value as number);
  return number > 0 ? ((number | 0) === number ? number : Math.min(Math.trunc(number), 2 ** 53 - 1)) : 0;
}

const typedGetter = (key: PropertyKey): Fn =>
  getOwnPropertyDescriptor(getPrototypeOf(Int8Array.prototype), key)!.get as Fn;
const getTypedName = /* @__PURE__ */ typedGetter(/* @__PURE__ */ (() => Symbol.toStringTag)());
const getTypedLength = /* @__PURE__ */ typedGetter("length");

export const typedName = (value: unknown): string | undefined => apply(getTypedName, value, []) as string | undefined;

/** 0 for a typed array that is detached or out of bounds, and for anything that is not a typed array. */
export const typedLength = (value: unknown): number =>
  typedName(value) === undefined ? 0 : (apply(getTypedLength, value, []) as number);

/** Whether the built-in can only throw, or finish with no call of the callback, on this receiver. */
export const isUnfit = (receiver: unknown, typed: boolean): boolean =>
  typed ? typedLength(receiver) === 0 : receiver === undefined || receiver === null;

export const lengthOf = (source: Indexed, typed: boolean): number =>
  typed ? typedLength(source) : toLength(source.length);
