// Small helpers for handling values of any type.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- users' functions of any type pass through here
export type Fn = (this: any, ...args: any[]) => unknown;
export type Dictionary = Record<PropertyKey, unknown>;

// Taken now: some are replaced later by versions that check their target.
export const { apply, construct, defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
export const { getPrototypeOf, preventExtensions, setPrototypeOf, set: setProperty } = Reflect;
export const { freeze, hasOwn } = Object;

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

export const defineHidden = (target: object, key: PropertyKey, value: unknown): boolean =>
  defineProperty(target, key, { value, writable: true, enumerable: false, configurable: true });

/** The descriptor that reading `key` from `object` would use. */
export function findProperty(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  for (; object !== null; object = getPrototypeOf(object)) {
    const descriptor = getOwnPropertyDescriptor(object, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** What an assignment does when nothing inherited is in its way. */
export function assignOwn(target: unknown, key: PropertyKey, value: unknown): boolean {
  if (!isObject(target)) return false;
  const own = getOwnPropertyDescriptor(target, key);
  if (own && !own.writable) return false;
  return defineProperty(target, key, own ? { value } : { value, writable: true, enumerable: true, configurable: true });
}

/** Puts `make(original)` in the place of the function `holder[key]`, with the original's name and properties. */
export function replace(holder: object | undefined, key: PropertyKey, make: (original: Fn) => Fn): void {
  const original = (holder as Dictionary | undefined)?.[key];
  if (typeof original !== "function") return;
  const replacement = make(original as Fn);
  for (const own of ownKeys(original)) {
    if (own !== "arguments" && own !== "caller")
      defineProperty(replacement, own, getOwnPropertyDescriptor(original, own)!);
  }
  const enumerable = getOwnPropertyDescriptor(holder!, key)?.enumerable ?? false;
  defineProperty(holder!, key, { value: replacement, writable: true, enumerable, configurable: true });
}

const SAFE_PATTERN = freeze(Object.create(null, Object.getOwnPropertyDescriptors(RegExp.prototype)) as object);

/** A regular expression that a check can rely on, whatever has been done to RegExp.prototype. */
export const pattern = (expression: RegExp): RegExp => (setPrototypeOf(expression, SAFE_PATTERN), expression);

/** Node's `process`, or nothing in a browser. Bundlers leave this spelling alone. */
export const nodeProcess: { cwd(): string; getBuiltinModule(name: string): unknown } | undefined =
  typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

const getBuiltinModule = nodeProcess?.getBuiltinModule;

/** One of Node's modules, without an import that a browser bundle would trip over. */
export const builtin = <Exports = Dictionary>(name: string): Exports => getBuiltinModule!(name) as Exports;
