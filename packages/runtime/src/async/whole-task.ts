// The methods of a task that most async functions do without: those for `for await`, `yield*` and a twin. They are put
// on the one class, so that all tasks have one shape.
import { type Made, scopeMadeUnder } from "../generators/made";
import { hideClass } from "../hidden";
import { type Fn, PROMISED } from "../model";
import { apply, isObject, R } from "../state";
import { runParking } from "./park";
import type { Progress } from "./progress";
import { carried } from "./promises";
import { GENERATOR, STOPPABLE, Task } from "./task";

const nothing = (): void => {};

/** Stands in for the operand of `for await` or `yield*`, whose `await`s are implicit. */
function iterate(this: Task, iterable: Record<symbol, Fn | undefined>, isCut = false): object {
  const progress = Task.progressOf(this);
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
        return guards && progress?.host !== undefined ? guardStep(progress, step, iterator) : step;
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
function guardStep(progress: Progress, step: unknown, iterator: Record<string, unknown>): unknown {
  const ran = R.promised as Progress | undefined;
  if (ran?.isGenerator && ran.isStoppable && !progress.isDue) return progress.guard(step, ran);
  return Promise.resolve(progress.guard(step, undefined)).catch((error: unknown) => {
    if (error === progress.stop && typeof iterator.return === "function")
      void Promise.resolve(apply(iterator.return as Fn, iterator, [])).catch(nothing);
    throw error;
  });
}

/** Finishes a call that has suspended. True if that is parked, and the task must await `parked`. */
function drive(this: Task, isAwaited = false): boolean {
  const awaiting = isAwaited ? Task.progressOf(this) : undefined;
  if (R.paused!.why === PROMISED) {
    this.driven = R.paused!.argument;
    this.threw = false;
    R.paused = undefined;
    if (awaiting !== undefined) awaiting.called = R.promised;
    return false;
  }
  let wake: (() => void) | undefined;
  const isParked = runParking(nothing, (value, threw, callee) => {
    this.driven = value;
    this.threw = threw;
    if (awaiting !== undefined) awaiting.called = callee;
    wake?.();
  });
  R.depth = 0;
  if (isParked) this.parked = this.pause(new Promise((resolve) => (wake = resolve)));
  return isParked;
}

/** The outcome of the call that `drive` took over. */
function outcome(this: Task, _awaited?: unknown): unknown {
  this.restore();
  const value = this.driven;
  this.driven = undefined;
  if (this.threw) throw value;
  return value;
}

export const WholeTask = /* @__PURE__ */ (() => {
  Object.assign(Task.prototype, { iterate, drive, outcome });
  hideClass(Task);
  return Task;
})();

export const task = (kind: number, made?: Made): Task =>
  new WholeTask((kind & STOPPABLE) !== 0, (kind & GENERATOR) !== 0, scopeMadeUnder(made));
