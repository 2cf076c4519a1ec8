// A private field on someone else's object. No reflection sees it, and it costs a tenth of an entry in a WeakMap.

export interface Stamp<T> {
  set(target: object, value: T): void;
  get(target: object): T | undefined;
  has(target: object): boolean;
}

const Adopt = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

export function makeStamp<T>(): Stamp<T> {
  /** Later engines give no new field to an object that is not extensible. */
  let refused: WeakMap<object, T> | undefined;
  return class Stamped extends Adopt {
    #value: T | undefined;
    static set(target: object, value: T): void {
      try {
        (#value in target ? target : new Stamped(target)).#value = value;
      } catch {
        (refused ??= new WeakMap()).set(target, value);
      }
    }
    static get(target: object): T | undefined {
      return #value in target ? (target.#value as T) : refused?.get(target);
    }
    static has(target: object): boolean {
      return #value in target || refused?.has(target) === true;
    }
  };
}
