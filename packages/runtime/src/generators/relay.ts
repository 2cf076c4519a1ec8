// The iterator that the `yield*` of a compiled generator sees. Each step of the real one runs as a part of the body:
// under its handlers, and in a twin as a call that may suspend.
import { hideClass } from "../hidden";
import { andThen, callBack } from "../machine/frames";
import type { Fn } from "../model";
import { apply, R } from "../state";
import { checked } from "../support/iteration";
import type { Run, Way } from "./run";

type Name = Way | "throw";

function noThrow(result: unknown): never {
  checked(result);
  throw new TypeError("The iterator does not provide a 'throw' method");
}

export class Relay {
  readonly #run: Run;
  readonly #iterable: unknown;
  readonly #open: Fn;
  #iterator: Record<string, unknown> | undefined = undefined;
  #next: unknown = undefined;
  #isParked = false;

  constructor(run: Run, iterable: unknown, open: Fn) {
    this.#run = run;
    this.#iterable = iterable;
    this.#open = open;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(value: unknown): unknown {
    return this.#step("next", value);
  }

  return(value: unknown): unknown {
    return this.#step("return", value);
  }

  throw(error: unknown): unknown {
    return this.#step("throw", error);
  }

  #step(name: Name, value: unknown): unknown {
    const run = this.#run;
    run.isRelaying = false;
    try {
      if (this.#isParked) return ((this.#isParked = false), run.outcome());
      run.resume();
      const result = name === "next" && this.#iterator !== undefined
        ? this.#call(this.#next, this.#iterator, [value])
        : this.#unusualStep(name, value);
      if (R.paused === undefined) return result;
      this.#isParked = run.parks(name === "return" ? name : "next");
      return this.#isParked ? { done: false, value: run } : run.outcome();
    } finally {
      if (!this.#isParked) run.suspend();
      run.isRelaying = !this.#isParked;
    }
  }

  #call(method: unknown, self: unknown, args: unknown[]): unknown {
    return (this.#run.isTwin ? callBack : apply)(method as Fn, self, args);
  }

  #unusualStep(name: Name, value: unknown): unknown {
    const iterator = this.#iterator;
    if (iterator === undefined) return andThen(this.#call(this.#open, this.#iterable, []), (made) => this.#begin(made));
    const method = iterator[name];
    if (method != null) return this.#call(method, iterator, [value]);
    if (name === "return") return { done: true, value };
    const close = iterator.return;
    return andThen(close == null ? iterator : this.#call(close, iterator, []), noThrow);
  }

  #begin(made: unknown): unknown {
    const iterator = (this.#iterator = checked(made));
    return this.#call((this.#next = iterator.next), iterator, [undefined]);
  }

  static {
    hideClass(this);
  }
}
