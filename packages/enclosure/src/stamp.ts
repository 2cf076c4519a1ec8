// A private field on someone else's object. No reflection sees it, and it costs a tenth of an entry in a WeakMap.
import { nodeProcess } from "./values";

export interface Stamp<T> {
  set(target: object, value: T): void;
  /** `set`, for an object that is known to have none yet. */
  add(target: object, value: T): void;
  get(target: object): T | undefined;
  has(target: object): boolean;
}

/** It names nothing outside itself, since its text is compiled again. */
function defineStamp<T>(): Stamp<T> {
  const Adopt = function (target: object): object {
    return target;
  } as unknown as new (target: object) => object;
  /** Later engines give no new field to an object that is not extensible. */
  let refused: WeakMap<object, T> | undefined;
  let next: T | undefined;
  return class Stamped extends Adopt {
    #value = next;
    // The implicit one spreads its arguments, which is slow once evaluated code has made the array iterator fixed.
    constructor(target: object) {
      super(target);
    }
    static add(target: object, value: T): void {
      try {
        next = value;
        new Stamped(target);
      } catch {
        if (#value in target) target.#value = value;
        else (refused ??= new WeakMap()).set(target, value);
      }
      next = undefined;
    }
    static set(target: object, value: T): void {
      if (#value in target) target.#value = value;
      else Stamped.add(target, value);
    }
    static get(target: object): T | undefined {
      return #value in target ? target.#value : refused?.get(target);
    }
    static has(target: object): boolean {
      return #value in target || refused?.has(target) === true;
    }
  };
}

// Taken before it is tamed.
const compile = Function;
let made = 0;

/** V8 is quick with a private name only in code that has seen no other, so under Node each stamp has its own copy. */
export function makeStamp<T>(): Stamp<T> {
  try {
    const stamp = nodeProcess && (compile(`"use strict"; return (${defineStamp})(); // ${made++}`)() as Stamp<unknown>);
    const sample = {};
    stamp?.set(sample, sample);
    if (stamp?.get(sample) === sample) return stamp as Stamp<T>;
  } catch {
    // Evaluation is switched off, or a bundler has made the class depend on helpers.
  }
  return defineStamp();
}
