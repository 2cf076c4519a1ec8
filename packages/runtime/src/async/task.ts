// One call of a compiled async function. It carries the handlers in force across each `await`, finishes the calls that
// suspend, and stops at an `await` when an abort has begun or a cancellation arrives.
import { isInside } from "../abort";
import { type Abort, ABORTS, type Fn, type Host, HOSTS, PARKS, PROMISED, type Running, type Scope } from "../model";
import { apply, isObject, R } from "../state";
import { runParking } from "./park";
import { carried, isNativePromise, subscribe, thenableUnder, unsubscribe, type Waiter } from "./promises";

/** What `effc/std` keeps for a task that calls functions which wait. */
export interface Guest {
  shields: number;
  /** Cancels the call that is waiting, or else the next. */
  interrupt(): void;
}

/** An `await` that can be cut short. */
interface Gate extends Waiter {
  promise: Promise<unknown>;
}

/** Is awaited in place of an object that is no thenable, whose `then` has been read once already. */
const PLAIN = Symbol.for("effc.plain");
const nothing = (): void => {};

/** All of a task that is not needed to carry handlers. Only one that may abort or wait has it. */
export class Progress implements Running {
  creator = R.task;
  doom: Abort | undefined = undefined;
  promise: unknown = undefined;
  /** The task that was running before this one went on. */
  outer: Running | undefined = undefined;
  /** How many aborts had begun when it did, and when it last looked. */
  born = R.aborts;
  seen = R.aborts;
  host: Host | undefined = undefined;
  guest: Guest | undefined = undefined;
  /** The error of its cancellation, and whether that has been thrown in it. */
  stop: Error | undefined = undefined;
  isStopped = false;
  /** What its `await` or `return` waits for: a call that only it can see, or else a gate. */
  callee: Running | undefined = undefined;
  gate: Gate | undefined = undefined;
  /** The call whose promise is on its way to such an `await`. */
  called: Running | undefined = undefined;
  /** For the async clause of a `handleAsync`: sees what it returns. */
  onResult: ((value: unknown) => unknown) | undefined = undefined;

  constructor(
    public scope: Scope,
    readonly isStoppable: boolean,
    readonly isGenerator: boolean,
  ) {}

  /** A task that has returned the promise of a call does not run again, so it has landed once that call has. */
  get hasLanded(): boolean {
    let task = this as Progress | undefined;
    while (task !== undefined && !task.isStopped) task = task.callee as Progress | undefined;
    return task !== undefined;
  }

  set hasLanded(isStopped: boolean) {
    this.isStopped = isStopped;
  }

  get isDue(): boolean {
    return this.stop !== undefined && !this.guest?.shields;
  }

  cancel(error: Error): void {
    // The chain of calls may be longer than the native stack.
    let task = this as Progress;
    for (; task.stop === undefined; task = task.callee as Progress) {
      task.stop = error;
      if (!task.isDue) return;
      if (task.callee === undefined) return task.interrupt();
    }
  }

  private interrupt(): void {
    const { gate } = this;
    if (gate === undefined) return this.guest?.interrupt();
    this.hasLanded = true;
    unsubscribe(gate.promise, gate);
    gate.rejected(this.stop);
  }

  /** What to await for `value`, so that a cancellation can cut that short. */
  guard(value: unknown, callee: Running | undefined): unknown {
    this.callee = callee;
    if (callee !== undefined) {
      if (this.isDue) callee.cancel(this.stop!);
      return value;
    }
    if (this.isDue) {
      this.hasLanded = true;
      if (value instanceof Promise) unsubscribe(value, undefined);
      return Promise.reject(this.stop);
    }
    if (!isObject(value)) return value;
    const promise = Promise.resolve(value);
    return new Promise((resolve, reject) => {
      const settling = (settle: Fn) => (outcome: unknown) => {
        if (this.gate === gate) this.gate = undefined;
        settle(outcome);
      };
      const gate: Gate = { promise, fulfilled: settling(resolve), rejected: settling(reject) };
      subscribe(promise, (this.gate = gate));
    });
  }

  /** The abort that it must not go on past: one from a call that it made, or to a handler whose body it is. */
  pendingAbort(): Abort | undefined {
    this.seen = R.aborts;
    for (let scope: Scope | undefined = this.scope; scope !== undefined && !this.doom; scope = scope.parent) {
      const { abort } = scope.handler;
      if (abort?.clause && abort.serial > this.born && !isInside(this.creator?.scope, scope.handler)) this.doom = abort;
    }
    return this.doom?.isReplaced ? undefined : this.doom;
  }
}

function hostOf(scope: Scope): Host {
  while ((scope.kind & HOSTS) === 0) scope = scope.parent!;
  return scope.clauses as object as Host;
}

/** Is given to the next task that begins. */
let nextOnResult: Progress["onResult"];
export const watchNextResult = (onResult: Progress["onResult"]): void => void (nextOnResult = onResult);

export class Task {
  #scope: Scope;
  /** The scope to put back when it stops running. */
  #outside: Scope;
  #running = true;
  readonly #progress: Progress | undefined;
  #value: unknown;
  #threw = false;
  /** Settles when the call that `drive` left parked has ended. */
  parked: Promise<void> | undefined;

  /** A package's code is not `stoppable`: it sees an abort or a cancellation only as it would if it were not compiled. */
  constructor(stoppable: boolean, isGenerator: boolean, made?: Scope) {
    const outside = R.now.scope;
    const scope = outside.parent === undefined && made !== undefined ? (R.now.scope = made) : outside;
    this.#outside = outside;
    this.#scope = scope;
    if (((scope.within | (made?.within ?? 0)) & (ABORTS | PARKS)) !== 0) this.#progress = Task.#begin(scope, stoppable, isGenerator);
  }

  static #begin(scope: Scope, stoppable: boolean, isGenerator: boolean): Progress {
    const progress = new Progress(scope, stoppable, isGenerator);
    progress.onResult = nextOnResult;
    nextOnResult = undefined;
    if (scope.within & HOSTS) progress.host = hostOf(scope);
    // A generator may never be finished, so it is not waited for.
    if (progress.host !== undefined && !isGenerator) progress.host.run.tasks++;
    progress.outer = R.task;
    return (R.task = progress);
  }

  /** Stops running, before a `yield` or an `await` that nothing may cut short. */
  pause<T>(value?: T): T | undefined {
    if (this.#running === false) return value;
    this.#running = false;
    if (this.#outside !== this.#scope) R.now.scope = this.#outside;
    const progress = this.#progress;
    if (progress !== undefined) {
      R.task = progress.outer;
      progress.outer = undefined;
      if (progress.scope.within & PARKS) R.promised = progress;
    }
    return value;
  }

  /** Goes on running: after such an `await`, and wherever a rejection may arrive. */
  restore<T>(value?: T): T | undefined {
    if (this.#running === true) return value;
    this.#running = true;
    const { now } = R;
    if ((this.#outside = now.scope) !== this.#scope) now.scope = this.#scope;
    const progress = this.#progress;
    if (progress !== undefined) {
      progress.outer = R.task;
      if (progress.callee?.hasLanded) progress.hasLanded = true;
      progress.callee = undefined;
      R.task = progress;
    }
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
    const progress = this.#progress;
    const awaitable = this.#awaitable(value);
    if (progress === undefined || progress.host === undefined) return this.pause(awaitable);
    const { called } = progress;
    progress.called = undefined;
    return this.pause(progress.guard(awaitable, called?.promise === value ? called : undefined));
  }

  /** Goes around that `await`. */
  resume<T>(value: T): T {
    value = this.restore(value)!;
    const progress = this.#progress;
    if (progress === undefined || (progress.doom === undefined && progress.seen === R.aborts)) return value;
    const abort = progress.pendingAbort();
    if (abort !== undefined) throw abort.error;
    return value;
  }

  /** The operand of a `return`. A cancellation follows the call that it may be the promise of. `isLast`: no `finally` follows. */
  result(value: unknown, isLast = false): unknown {
    const progress = this.#progress;
    if (progress?.called !== undefined && progress.called.promise === value) progress.guard(value, progress.called);
    return carried(progress?.onResult && isLast ? progress.onResult(value) : value);
  }

  end(): void {
    this.pause();
    const progress = this.#progress;
    if (progress === undefined) return;
    const run = progress.isGenerator ? undefined : progress.host?.run;
    progress.creator = progress.called = undefined;
    if (run !== undefined && --run.tasks === 0) run.notify();
  }

  /** An async generator goes on under the handlers of whoever asks for the next value, if that has any. */
  adopt<T>(value?: T): T | undefined {
    if (!this.#running && R.now.scope.parent) {
      this.#scope = R.now.scope;
      const progress = this.#progress;
      if (progress !== undefined) {
        progress.scope = this.#scope;
        progress.host = this.#scope.within & HOSTS ? hostOf(this.#scope) : undefined;
      }
    }
    return this.restore(value);
  }

  /** Stands in for the operand of `for await` or `yield*`, whose `await`s are implicit. */
  iterate(iterable: Record<symbol, Fn | undefined>, isCut = false): object {
    const asyncOpen = iterable[Symbol.asyncIterator];
    const open = asyncOpen ?? iterable[Symbol.iterator];
    if (typeof open !== "function") throw new TypeError(`${typeof iterable} is not async iterable`);
    const iterator = apply(open, iterable, []) as Record<string, unknown>;
    const relay = (name: string): unknown => {
      const method = iterator[name];
      if (typeof method !== "function") return method;
      const guards = isCut && name === "next" && asyncOpen != null;
      return (...args: unknown[]): unknown => {
        this.adopt();
        try {
          R.promised = undefined;
          const step = carried(apply(method as Fn, iterator, args));
          return guards && this.#progress?.host !== undefined ? this.#guardStep(step, iterator) : step;
        } finally {
          this.pause();
        }
      };
    };
    const relayed = (): unknown =>
      isObject(iterator) ? new Proxy({}, { get: (_, name) => relay(name as string) }) : iterator;
    return { [asyncOpen == null ? Symbol.iterator : Symbol.asyncIterator]: relayed };
  }

  /** A compiled generator is cancelled where it waits. Any other iterator is closed, which the loop itself would not do. */
  #guardStep(step: unknown, iterator: Record<string, unknown>): unknown {
    const progress = this.#progress!;
    const ran = R.promised as Progress | undefined;
    if (ran?.isGenerator && ran.isStoppable && !progress.isDue) return progress.guard(step, ran);
    return Promise.resolve(progress.guard(step, undefined)).catch((error: unknown) => {
      if (error === progress.stop && typeof iterator.return === "function")
        void Promise.resolve(apply(iterator.return as Fn, iterator, [])).catch(nothing);
      throw error;
    });
  }

  /** Finishes a call that has suspended. True if that is parked, and the task must await `parked`. */
  drive(isAwaited = false): boolean {
    if (R.paused!.why === PROMISED) {
      this.#value = R.paused!.argument;
      this.#threw = false;
      R.paused = undefined;
      if (isAwaited && this.#progress !== undefined) this.#progress.called = R.promised;
      return false;
    }
    let wake: (() => void) | undefined;
    const isParked = runParking(nothing, (value, threw, callee) => {
      this.#value = value;
      this.#threw = threw;
      if (isAwaited && this.#progress !== undefined) this.#progress.called = callee;
      wake?.();
    });
    R.depth = 0;
    if (isParked) this.parked = this.pause(new Promise((resolve) => (wake = resolve)));
    return isParked;
  }

  /** The outcome of the call that `drive` took over. */
  outcome(_awaited?: unknown): unknown {
    this.restore();
    const value = this.#value;
    this.#value = undefined;
    if (this.#threw) throw value;
    return value;
  }
}

/** What a call of an async function is, as bits of the argument of `task`. */
const STOPPABLE = 1;
const GENERATOR = 2;

export const task = (kind: number): Task => new Task((kind & STOPPABLE) !== 0, (kind & GENERATOR) !== 0);

/** Whether an async function must run as its twin, because something that is in force may suspend it. */
export const mayPark = (): boolean => (R.now.scope.within & PARKS) !== 0;
