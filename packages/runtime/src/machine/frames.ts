// How a twin calls, suspends and is entered again.
//
// A twin runs on the native stack. To suspend, it puts a `Suspension` in `paused` and returns `PENDING`; each twin
// below sees that, adds its frame and returns too. So a continuation is built only when something captures it, and each
// frame is moved to the heap once.
//
// The ways that every capture takes compare with `undefined` and `true`: V8 takes a dozen steps to find an object truthy.
import { callable } from "../errors";
import { ANSWER, BOUNCE, HANDED, PROMISED, SEAL } from "../model";
import type { Cell, Clause, Fn, Scope, Suspension } from "../model";
import { twinOf, stamps } from "../stamps";
import { apply, BOTTOM, PENDING, R } from "../state";
import { addCallers } from "../trace";

/** Twin calls that may nest on the native stack before they move to the heap. */
export const MAX_DEPTH = 400;

export function suspend(
  why: number,
  clause: Clause | undefined,
  scope: Scope | undefined,
  count: number,
  argument: unknown,
): unknown {
  R.paused = {
    why,
    clause,
    scope,
    argument,
    count,
    frames: BOTTOM,
    inner: undefined,
    at: 0,
    abort: undefined,
    cells: undefined,
    reusable: false,
  };
  return PENDING;
}

export const argumentsOf = (count: Suspension["count"], argument: unknown): unknown[] =>
  count === 0 ? [] : count === 1 ? [argument] : (argument as unknown[]);

/** Calls the twin of `fn`, or `fn` itself if it has none. */
export const applyTwin = (fn: Fn, self: unknown, args: ArrayLike<unknown>): unknown =>
  apply(twinOf(fn) ?? fn, self, args);

/** Calls `next` once the native stack has been emptied. */
export function later(why: number, next: () => unknown): unknown {
  suspend(why, undefined, undefined, 0, undefined);
  return afterwards(next);
}

const bounce = (twin: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    return later(BOUNCE, () => apply(twin, this, args));
  };

/** The function to call for a twin that the compiler knows, and that may recurse. It counts the call. */
export const deeper = (twin: Fn): Fn => (++R.depth > MAX_DEPTH ? bounce(twin) : twin);

function unusualCallee(fn: Fn): Fn {
  const twin = twinOf(fn);
  return twin === undefined ? callable(fn) : R.depth > MAX_DEPTH ? bounce(twin) : twin;
}

/** The function to call for any callee. It counts the call, as `deeper` does. */
export const callee = /* @__PURE__ */ (() => stamps.callee(R, MAX_DEPTH, unusualCallee))();

/** Whether the call that just came back is suspending. */
export const paused = (_result?: unknown): boolean => R.paused !== undefined;

/** Goes around a call that was counted. */
export const back = (result: unknown): unknown => (R.depth--, result);

/** `paused`, for a call that was counted. */
export const returned = (_result?: unknown): boolean => (R.depth--, R.paused !== undefined);

/** The case at which a twin goes on: 0 if it has just been called. */
export function entered(): number {
  const { at } = R;
  R.at = 0;
  return at;
}

/** Whether this twin has been called to continue a frame. Its arguments are then its variables. */
export const reentered = (): boolean => R.at !== 0;

/** Where a twin goes on: throws the exception that has been handed to it, if any. */
export const got = (answer?: unknown): unknown => (R.paused?.why === HANDED ? rethrow(got) : answer);

function rethrow(helper: Fn): never {
  const error = R.paused!.argument;
  R.paused = undefined;
  addCallers(error, 1, helper);
  throw error;
}

/** `got`, and then whether the twin must save a frame, which is to go on at `at`. */
export const stops = (at: number): boolean => R.paused !== undefined && stopAt(at, stops);

/** `stops`, straight after a call that was counted. Entering a frame there counts one call too few, which is harmless. */
export const stopsBack = (at: number): boolean => (R.depth--, R.paused !== undefined && stopAt(at, stopsBack));

function stopAt(at: number, helper: Fn): boolean {
  const suspension = R.paused!;
  if (suspension.why >= HANDED) return suspension.why === HANDED ? rethrow(helper) : passPromise(at);
  if (suspension.at === 0) suspension.at = at | 0;
  return true;
}

/** A twin goes on when a call has only given a promise. The news travels further if the twin just returns that. */
function passPromise(at: number): false {
  if (at > 0 || at & 1) R.paused = undefined;
  return false;
}

/** Goes around a call that shares its `stops` with others, to tell their frames apart. */
export function marked(result: unknown, at: number): unknown {
  if (R.paused !== undefined) R.paused.at = at | 0;
  return result;
}

/** Adds a frame, which calls `twin` on `self` with the variables. */
export function save(
  twin: Fn | undefined,
  self: unknown,
  a?: unknown,
  b?: unknown,
  c?: unknown,
  d?: unknown,
  e?: unknown,
  f?: unknown,
): unknown {
  const suspension = R.paused!;
  const { at, why, frames: next } = suspension;
  // Until the frame is linked, `idle` says why it was saved.
  suspension.frames = { twin, at, self, a, b, c, d, e, f, next, depth: 1, idle: why, guards: false, shared: undefined };
  suspension.at = 0;
  return PENDING;
}

function enterWide(this: unknown, twin: Fn, saved: unknown[], answer: unknown): unknown {
  const { length } = saved;
  const at = (index: number): unknown => (index >= length ? undefined : saved[index] === PENDING ? answer : saved[index]);
  if (length <= 8) return twin.call(this, at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7));
  return apply(twin, this, saved.map((variable) => (variable === PENDING ? answer : variable)));
}

/** `save`, for more than six variables. */
export const saveAll = (twin: Fn, self: unknown, variables: unknown[]): unknown =>
  save(enterWide as Fn, self, twin, variables, PENDING);

/** Goes around a call in tail position, which has nothing to save but its place. With an odd `at` it drops the answer. */
export function tail(result: unknown, at: number, twin: Fn): unknown {
  if (R.paused === undefined || (R.paused.why === PROMISED && !passPromise(at))) return at & 1 ? undefined : result;
  R.paused.at = at | 0;
  return save(twin, undefined);
}

/** `tail`, for a call that was counted. */
export const tailBack = (result: unknown, at: number, twin: Fn): unknown => (R.depth--, tail(result, at, twin));

/** Notes the cells of the frame that was just saved, which a `"multi"` resumption resets. */
export function withCells(pending: unknown, cells: (Cell | undefined)[], single = false): unknown {
  if ((R.now.scope.within & SEAL) !== 0) cells = R.customs!.cells(cells);
  const { frames } = R.paused!;
  if (frames !== BOTTOM) frames.shared = { cells, single, next: undefined };
  return pending;
}

/** For twins that are written by hand, after a call that is suspending: what to do each time that it ends. */
export function afterwards(onReturn: Fn, onThrow?: Fn, extra?: unknown): unknown {
  if (R.paused!.why === PROMISED) R.paused!.why = ANSWER;
  R.paused!.at = onThrow === undefined ? 2 : 1;
  return save(undefined, undefined, onReturn, onThrow, extra);
}

/** For twins that are written by hand: `next(result)`, now or when the call that gave `result` is resumed. */
export const andThen = <T>(result: unknown, next: (value: T) => unknown): unknown =>
  R.paused !== undefined ? afterwards(next) : next(result as T);

/** For twins that are written by hand: a whole call. */
export function callBack(fn: Fn, self: unknown, args: ArrayLike<unknown>): unknown {
  return back(apply(callee(fn), self, args));
}
