// Attaching twins where a plain `twin(f, g)` cannot stand, and calling with a receiver.
import type { Fn } from "../model";
import { apply, twin, twinOf } from "../state";

/** `invoke(f, self, ...args)`, whatever properties `f` has. */
export const invoke = /* @__PURE__ */ (() => Function.prototype.call.bind(Function.prototype.call))() as Fn;

const nativeBind = Function.prototype.bind;

/** Stands for `target.bind` in a call, and binds the twin as well. */
export function binding(target: Fn): Fn {
  const { bind } = target;
  return (...args: unknown[]): unknown => {
    const bound = apply(bind as Fn, target, args) as Fn;
    const targetTwin = bind === nativeBind && twinOf(target);
    return targetTwin ? twin(bound, apply(nativeBind as Fn, targetTwin, args) as Fn) : bound;
  };
}

type Twins = [key: PropertyKey, twin: Fn | undefined][];

/**
 * Attaches twins to the methods of `home`. Where a key is listed twice the later one counts, as in the source.
 * Twins that use `super` come from a function of `home`.
 */
export function methods<T extends object>(home: T, twins: Twins | ((home: T) => Twins)): T {
  for (const [key, methodTwin] of new Map(typeof twins === "function" ? twins(home) : twins)) {
    const method = methodTwin && (Object.getOwnPropertyDescriptor(home, key)?.value as unknown);
    if (typeof method === "function") twin(method, methodTwin!);
  }
  return home;
}

/** For an object literal with one function whose key is computed; the result is spread into the real literal. */
export function onlyMethod(holder: Record<PropertyKey, Fn>, methodTwin: Fn): object {
  twin(holder[Reflect.ownKeys(holder)[0]], methodTwin);
  return holder;
}

/** The innermost decorator of a decorated method, in either style: it attaches the twin before any wrapper can. */
export const twinned =
  (methodTwin: Fn) =>
  (target: Fn, _key: unknown, descriptor?: PropertyDescriptor): void =>
    void twin(descriptor ? (descriptor.value as Fn) : target, methodTwin);

export const toKey = (value: unknown): PropertyKey => Reflect.ownKeys({ [value as PropertyKey]: 0 })[0];

/** `super`, as an object, from a function that reads and one that writes. */
export const superVia = (read: (key: PropertyKey) => unknown, write: (key: PropertyKey, value: unknown) => unknown): object =>
  new Proxy({}, { get: (_, key) => read(key), set: (_, key, value) => write(key, value) !== false });

/** `super` in a method of `home` that was called on `self`. */
export const superOf = (home: object, self: unknown): object =>
  superVia(
    (key) => Reflect.get(Object.getPrototypeOf(home) as object, key, self),
    (key, value) => Reflect.set(Object.getPrototypeOf(home) as object, key, value, self),
  );

/** The strings of a tagged template. */
export const strings = (template: TemplateStringsArray): TemplateStringsArray => template;
