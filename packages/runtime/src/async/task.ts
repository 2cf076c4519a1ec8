// One call of a compiled async function. It carries the handlers in force across each `await`.
import { ABORTS, type Fn, PARKS, type Scope } from "../model";
import { isObject, R } from "../state";
import type { Progress } from "./progress";
import { carried, isNativePromise, thenableUnder } from "./promises";

/** Is awaited in place of an object that is no thenable, whose `then` has been read once already. */
const PLAIN = /* @__PURE__ */ Symbol.for("effc.plain");

export class Task {
  #scope: Scope;
  /** The scope to put back when it stops running. */
  #outside: Scope;
  #running = true;
  readonly #progress: Progress | undefined;
  #value: unknown;
  /** Settles when the call that `drive` left parked has ended, with `driven`; see whole-task.ts. */
  parked: Promise<void> | undefined;
  driven: unknown;
  threw = false;

  /** A package's code is not `stoppable`: it sees an abort or a cancellation only as it would if it were not compiled. */
  constructor(stoppable: boolean, isGenerator: boolean, made?: Scope) {
    const outside = R.now.scope;
    const scope = outside.parent === undefined && made !== undefined ? (R.now.scope = made) : outside;
    this.#outside = outside;
    this.#scope = scope;
    if (((scope.within | (made?.within ?? 0)) & (ABORTS | PARKS)) !== 0 || R.onResult !== undefined)
      this.#progress = R.beginTask!(scope, stoppable, isGenerator);
  }

  /** For the rest of the runtime. In whole-task.ts the class is put out of the reach of other code. */
  static progressOf(task: Task): Progress | undefined {
    return task.#progress;
  }

  /** Stops running, before a `yield` or an `await` that nothing may cut short. */
  pause<T>(value?: T): T | undefined {
    if (this.#running === false) return value;
    this.#running = false;
    if (this.#outside !== this.#scope) R.now.scope = this.#outside;
    this.#progress?.pause();
    return value;
  }

  /** Goes on running: after such an `await`, and wherever a rejection may arrive. */
  restore<T>(value?: T): T | undefined {
    if (this.#running === true) return value;
    this.#running = true;
    const { now } = R;
    if ((this.#outside = now.scope) !== this.#scope) now.scope = this.#scope;
    this.#progress?.restore();
    if (value !== PLAIN) return value;
    value = this.#value as T;
    this.#value = undefined;
    return value;
  }

  #awaitable(value: unknown): unknown {
    if (!isObject(value) || isNativePromise(value) || this.#scope.parent === undefined) return value;
    const { then } = value as { then?: unknown };
    if (typeof then === "function") return thenableUnder(this.#scope, value, then as Fn);
    this.#value = value;
    return PLAIN;
  }

  /** The operand of an `await` in clean-up code, or in a package. */
  linger(value: unknown): unknown {
    return this.pause(this.#awaitable(value));
  }

  /** The operand of any other `await`. */
  suspend(value: unknown): unknown {
    const awaitable = this.#awaitable(value);
    return this.pause(this.#progress === undefined ? awaitable : this.#progress.suspend(value, awaitable));
  }

  /** Goes around that `await`. */
  resume<T>(value: T): T {
    value = this.restore(value)!;
    this.#progress?.resume();
    return value;
  }

  /** The operand of a `return`. A cancellation follows the call that it may be the promise of. `isLast`: no `finally` follows. */
  result(value: unknown, isLast?: boolean): unknown {
    return carried(this.#progress === undefined ? value : this.#progress.result(value, isLast));
  }

  end(): void {
    this.pause();
    this.#progress?.end();
  }

  /** An async generator goes on under the handlers of whoever asks for the next value, if that has any. */
  adopt<T>(value?: T): T | undefined {
    if (!this.#running && R.now.scope.parent) {
      this.#scope = R.now.scope;
      this.#progress?.moveTo(this.#scope);
    }
    return this.restore(value);
  }
}

/** What a call of an async function is, as bits of the argument of `task`. */
export const STOPPABLE = 1;
export const GENERATOR = 2;

/** The task of an async function that has no twin, `yield` or `for await`. */
export const simpleTask = (kind: number): Task => new Task((kind & STOPPABLE) !== 0, false);

/** Whether an async function must run as its twin, because something that is in force may suspend it. */
export const mayPark = (): boolean => (R.now.scope.within & PARKS) !== 0;
