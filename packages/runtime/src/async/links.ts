// Follows the promise of an async function from its call to whoever awaits or returns it, so that a cancellation can
// reach the call. A promise that is stored or handed elsewhere on the way loses its link, and is left to settle.
import { endingAbort } from "../abort";
import { afterwards, callBack, suspend } from "../machine/frames";
import { type Fn, type Handler, LINGERING, PARKS, PROMISED, type Running } from "../model";
import { inScope } from "../scope";
import { type LazyTwin, stamps } from "../stamps";
import { apply, R, shared } from "../state";

/** Returns the promise of `task` from a twin, with the news that nobody else holds it. */
export function promised(task: Running): unknown {
  suspend(PROMISED, undefined, undefined, 0, task.promise);
  R.promised = task;
  return task.promise;
}

function callAsync(direct: Fn): Fn {
  if ((R.now.scope.within & PARKS) === 0) return direct;
  return function (this: unknown, ...args: unknown[]) {
    R.promised = undefined;
    const promise = apply(direct, this, args);
    // A task names itself whenever it stops running, and the outermost does that last.
    const task = R.promised as Running | undefined;
    if (task === undefined || !task.isStoppable) return promise;
    task.promise = promise;
    return promised(task);
  };
}

/** Stands for the twin of every async function. The function holds its real twin as a second body. */
export const ASYNC = {
  twin: undefined,
  makeTwin: callAsync,
  attachTo: (direct: object): void => stamps.set(direct, ASYNC),
} as LazyTwin as object as Fn;

/** The links that `effc/std` holds while it puts code of its own between a body and its caller. */
const kept = (): WeakMap<object, Running> => shared("links", () => new WeakMap());

export const keepLink = (): void => void kept().set(R.promised!.promise as object, R.promised!);

export function takeLink(promise: object): Running | undefined {
  const task = kept().get(promise);
  kept().delete(promise);
  return task;
}

/** Marks the frame of `callLinked`. */
export const KEEPS_LINK = /* @__PURE__ */ Symbol.for("effc.link");
const same = (result: unknown): unknown => result;

/** The twin of a call of `body` that keeps the link of the promise that it returns. */
export function callLinked(body: Fn, ...args: unknown[]): unknown {
  const result = callBack(body, undefined, args);
  if (R.paused === undefined) return result;
  if (R.paused.why !== PROMISED) return afterwards(same, undefined, KEEPS_LINK);
  keepLink();
  R.paused = undefined;
  return R.promised!.promise;
}

/** The twin of a function that returns `promise`, with the link that was kept for it. */
export function rejoin(promise: object): unknown {
  const task = takeLink(promise);
  if (task === undefined) return promise;
  task.promise = promise;
  return promised(task);
}

const refuse = (): void => {};

/** The twin of a function that returns `promise`, which a cancellation has to wait for. */
export const insist = (promise: object): unknown =>
  promised({ promise, hasLanded: false, cancel: refuse } as object as Running);

/** Keeps `handler` in force until its body's promise settles. Its clauses must not suspend. */
export function linger(handler: Handler, promise: Promise<unknown>): Promise<unknown> {
  const ending = (threw: boolean) => (outcome: unknown) => {
    handler.active--;
    const abort = endingAbort(handler, outcome, threw);
    if (abort) return inScope(handler.outside, abort.clause!.run, abort.clause!.self, abort.args);
    if (threw) throw outcome;
    return handler.last ? inScope(handler.outside, handler.last, handler.clauses, [outcome]) : outcome;
  };
  handler.active++;
  // No request can reach its layer any more, so an abort is always thrown.
  handler.level = LINGERING;
  const ended = promise.then(ending(false), ending(true));
  const task = takeLink(promise);
  if (task !== undefined) kept().set(ended, task);
  return ended;
}
