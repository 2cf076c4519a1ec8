// All of a task that is not needed to carry handlers. Only one that may abort or wait has it: it stops the task at an
// `await` when an abort has begun or a cancellation arrives.
import { isInside } from "../abort";
import { type Abort, type Fn, type Host, HOSTS, PARKS, type Running, type Scope } from "../model";
import { isObject, R } from "../state";
import { subscribe, unsubscribe, type Waiter } from "./promises";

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

export class Progress implements Running {
  creator = R.task;
  doom: Abort | undefined = undefined;
  promise: unknown = undefined;
  /** The task that was running before this one went on. */
  outer: Running | undefined = undefined;
  /** How many aborts had begun when it did, and when it last looked. */
  born = R.aborts;
  seen = R.aborts;
  /** Whether it has gone on after an `await`, so that its caller is no longer waiting for it to name itself. */
  isResumed = false;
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

  // Each of the next six is this record's part of the method of `Task` that has its name.

  pause(): void {
    R.task = this.outer;
    this.outer = undefined;
    if (this.scope.within & PARKS) R.promised = this;
  }

  restore(): void {
    this.outer = R.task;
    if (this.callee?.hasLanded) this.hasLanded = true;
    this.callee = undefined;
    this.isResumed = true;
    R.task = this;
  }

  suspend(value: unknown, awaitable: unknown): unknown {
    if (this.host === undefined) return awaitable;
    const { called } = this;
    this.called = undefined;
    return this.guard(awaitable, called?.promise === value ? called : undefined);
  }

  resume(): void {
    const abort = this.doom === undefined && this.seen === R.aborts ? undefined : this.pendingAbort();
    if (abort !== undefined) throw abort.error;
  }

  result(value: unknown, isLast: boolean | undefined): unknown {
    if (this.called !== undefined && this.called.promise === value) this.guard(value, this.called);
    return this.onResult && isLast ? this.onResult(value) : value;
  }

  end(): void {
    const run = this.isGenerator ? undefined : this.host?.run;
    this.creator = this.called = undefined;
    if (this.isResumed && !this.isGenerator) R.promised = undefined;
    if (run !== undefined && --run.tasks === 0) run.notify();
  }

  moveTo(scope: Scope): void {
    this.scope = scope;
    this.host = scope.within & HOSTS ? hostOf(scope) : undefined;
  }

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
  private pendingAbort(): Abort | undefined {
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

export function beginTask(scope: Scope, isStoppable: boolean, isGenerator: boolean): Progress {
  const progress = new Progress(scope, isStoppable, isGenerator);
  progress.onResult = R.onResult;
  R.onResult = undefined;
  if (scope.within & HOSTS) progress.host = hostOf(scope);
  // A generator may never be finished, so it is not waited for.
  if (progress.host !== undefined && !isGenerator) progress.host.run.tasks++;
  progress.outer = R.task;
  return (R.task = progress);
}
