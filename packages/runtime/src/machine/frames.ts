// How a twin calls, suspends and is entered again.
//
// A twin runs on the native stack. To suspend, it sets `paused` and returns a `Suspension`; each twin below sees the
// flag, adds its frame and returns it too. So a continuation is built only when something captures it, and each
// frame is moved to the heap once.
import { MAX_FRAMES, tooDeep } from "../errors";
import type { Action, Cell, Fn, Frame, Machine, Suspension } from "../model";
import { apply, R, twinOf } from "../state";
import { addCaller } from "../trace";

/** Twin calls that may nest on the native stack before they move to the heap. */
export const MAX_DEPTH = 400;
/** Frames with nothing left to do are kept only for stack traces, so a longer run of them is cut. */
const MAX_IDLE = 12;

export function suspend<X, Y, Z>(action: Action<X, Y, Z>, x: X, y: Y, z: Z): Suspension {
  R.paused = 1;
  return { action: action as Suspension["action"], x, y, z, frames: undefined, at: 0 };
}

/** Calls the twin of `fn`, or `fn` itself if it has none. */
export const applyTwin = (fn: Fn, self: unknown, args: ArrayLike<unknown>): unknown =>
  apply(twinOf(fn) ?? fn, self, args);

export const runTwin: Action<Fn, unknown, ArrayLike<unknown>> = (_machine, twin, self, args) => apply(twin, self, args);

const bounce = (twin: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    return suspend(runTwin, twin, this, args);
  };

/** The function to call for a twin that the compiler knows, and that may recurse. `returned` follows the call. */
export const deeper = (twin: Fn): Fn => (++R.depth > MAX_DEPTH ? bounce(twin) : twin);

/** The function to call for any callee. `returned` follows the call. */
export function callee(fn: Fn): Fn {
  const twin = twinOf(fn);
  return ++R.depth > MAX_DEPTH && twin ? bounce(twin) : (twin ?? fn);
}

/** Whether the call that just came back is suspending. */
export const paused = (_result?: unknown): number => R.paused;

/** `paused`, after a call through `callee` or `deeper`. */
export const returned = (_result?: unknown): number => (R.depth--, R.paused);

/** Whether the machine is calling this twin to continue it. Its frame is then `this`. */
export const reentered = (): boolean => R.reentering === 1 && (R.reentering = 0) === 0;

/** The answer of a call, where the twin goes on: throws it, if it is an exception. */
export const got = (answer: unknown): unknown => (R.throwing ? rethrow(answer) : answer);

function rethrow(error: unknown): never {
  R.throwing = 0;
  addCaller(error, got);
  throw error;
}

/** Adds a frame. A twin with more than four live variables passes the rest in `d`, as an array. */
export function save(
  suspension: Suspension,
  twin: Fn,
  at: number,
  a?: unknown,
  b?: unknown,
  c?: unknown,
  d?: unknown,
): Suspension {
  const next = suspension.frames;
  suspension.frames = { twin, at, v: undefined, next, depth: 0, idle: 0, shared: undefined, a, b, c, d };
  return suspension;
}

/** For a twin whose one call is in tail position, and which so has nothing to save but its place. */
export function tail(result: unknown, isPaused: number, twin: Fn): unknown {
  if (!isPaused) return result;
  const suspension = result as Suspension;
  suspension.frames = { twin, at: -2, v: undefined, next: suspension.frames, depth: 0, idle: 0, shared: undefined };
  return suspension;
}

/** Notes the cells of the frame that was just saved, which a `"multi"` resumption resets. */
export function withCells(suspension: Suspension, cells: (Cell | undefined)[]): Suspension {
  suspension.frames!.shared = { cells, single: false, next: undefined };
  return suspension;
}

/** Pushes the frames of `suspension`, which lists the outermost first, on the machine's. */
export function link(machine: Machine, suspension: Suspension): void {
  let top = machine.frames;
  for (let frame = suspension.frames, inner: Frame | undefined; frame; frame = inner) {
    inner = frame.next;
    if (frame.at < 0) {
      const idle = top ? top.idle : 0;
      const drops = frame.at & 1;
      // A bounce keeps them all, so that runaway tail recursion reaches the limit too.
      const isSpare = idle >= 2 * MAX_IDLE && drops <= (idle & 1) && !frame.shared?.cells.length;
      if (isSpare && suspension.action !== runTwin) continue;
      frame.idle = (idle + 2) | drops;
    }
    frame.next = top;
    frame.depth = top ? top.depth + 1 : 1;
    if (frame.shared) frame.shared.next = top?.shared;
    else if (top) frame.shared = top.shared;
    top = frame;
  }
  machine.frames = top;
  if (top && top.depth > MAX_FRAMES) throw tooDeep();
}

function continueWith(this: Frame): unknown {
  R.reentering = 0;
  if (!R.throwing) return (this.a as Fn)(this.v);
  R.throwing = 0;
  throw this.v;
}

/** For twins that are written by hand: `next(result)`, now or when the call that gave `result` is resumed. */
export const andThen = <T>(result: unknown, next: (value: T) => unknown): unknown =>
  R.paused ? save(result as Suspension, continueWith, 2, next) : next(result as T);

function cleanUp(this: Frame): unknown {
  R.reentering = 0;
  if (!R.throwing) return this.v;
  R.throwing = 0;
  (this.a as Fn)();
  throw this.v;
}

/** For twins that are written by hand: `run()`, and `failed()` if it throws, now or after a resumption. */
export function orElse(run: () => unknown, failed: () => void): unknown {
  try {
    const result = run();
    return R.paused ? save(result as Suspension, cleanUp, 1, failed) : result;
  } catch (error) {
    failed();
    throw error;
  }
}

/** For twins that are written by hand: a whole call. */
export function callBack(fn: Fn, self: unknown, args: ArrayLike<unknown>): unknown {
  const result = apply(callee(fn), self, args);
  returned();
  return result;
}
