// One call of a compiled async function. It carries the handlers in force across each `await`.
import { type Fn, PARKS, type Scope } from "../model";
import { apply, isObject, R } from "../state";
import { runParking } from "./park";

export class Task {
  #scope: Scope = R.now.scope;
  /** The scope to put back at the next `await`. Before the first, the caller's is already the task's. */
  #outside: Scope | undefined;
  #running = true;
  #value: unknown;
  #threw = false;
  /** Settles when a control clause has resumed the call that `drive` left parked. */
  parked: Promise<void> | undefined;

  suspend<T>(value?: T): T | undefined {
    if (this.#running) {
      this.#running = false;
      if (this.#outside) R.now.scope = this.#outside;
    }
    return value;
  }

  resume<T>(value?: T): T | undefined {
    if (!this.#running) {
      this.#running = true;
      this.#outside = R.now.scope;
      R.now.scope = this.#scope;
    }
    return value;
  }

  /** An async generator goes on under the handlers of whoever asks for the next value. */
  adopt<T>(value?: T): T | undefined {
    if (!this.#running && R.now.scope.parent) this.#scope = R.now.scope;
    return this.resume(value);
  }

  /** Stands in for the operand of `for await` or `yield*`, whose `await`s are implicit. */
  iterate(iterable: Record<symbol, Fn | undefined>): object {
    const asyncOpen = iterable[Symbol.asyncIterator];
    const open = asyncOpen ?? iterable[Symbol.iterator];
    if (typeof open !== "function") throw new TypeError(`${typeof iterable} is not async iterable`);
    const iterator = apply(open, iterable, []) as Record<string, unknown>;
    const relay = (name: string): unknown => {
      const method = iterator[name];
      if (typeof method !== "function") return method;
      return (...args: unknown[]): unknown => {
        this.adopt();
        try {
          return apply(method as Fn, iterator, args);
        } finally {
          this.suspend();
        }
      };
    };
    const relayed = (): unknown =>
      isObject(iterator) ? new Proxy({}, { get: (_, name) => relay(name as string) }) : iterator;
    return { [asyncOpen == null ? Symbol.iterator : Symbol.asyncIterator]: relayed };
  }

  /** Finishes a call that has suspended. True if a control clause holds it, and the task must await `parked`. */
  drive(): boolean {
    let wake: (() => void) | undefined;
    const finish = (value: unknown, threw: boolean): void => {
      this.#value = value;
      this.#threw = threw;
      wake?.();
    };
    const isParked = runParking(() => {}, finish);
    R.depth = 0;
    if (isParked) this.parked = this.suspend(new Promise((resolve) => (wake = resolve)));
    return isParked;
  }

  /** The outcome of the call that `drive` took over. */
  outcome(_awaited?: unknown): unknown {
    this.resume();
    if (this.#threw) throw this.#value;
    return this.#value;
  }
}

export const task = (): Task => new Task();

/** Whether an async function must run as its twin, because a `handleAsync` with a control clause is in force. */
export const mayPark = (): boolean => (R.now.scope.within & PARKS) !== 0;
