// How a twin calls, suspends and is entered again.
//
// A twin runs on the native stack. To suspend, it puts a `Suspension` in `paused` and returns `PENDING`; each twin
// below sees that, adds its frame and returns too. So a continuation is built only when something captures it, and each
// frame is moved to the heap once.
import { callable, MAX_FRAMES, tooDeep } from "../errors";
import type { Action, Cell, Fn, Frame, Machine, Suspension } from "../model";
import { apply, PENDING, R, twinOf } from "../state";
import { addCaller } from "../trace";

/** Twin calls that may nest on the native stack before they move to the heap. */
export const MAX_DEPTH = 400;
/** Frames with nothing left to do are kept only for stack traces, so a longer run of them is cut. */
const MAX_IDLE = 12;

export function suspend<X, Y, Z>(action: Action<X, Y, Z> | undefined, x: X, y: Y, z: Z): unknown {
  R.paused = { action: action as Suspension["action"], x, y, z, frames: undefined, at: 0 };
  return PENDING;
}

/** Calls the twin of `fn`, or `fn` itself if it has none. */
export const applyTwin = (fn: Fn, self: unknown, args: ArrayLike<unknown>): unknown =>
  apply(twinOf(fn) ?? fn, self, args);

export const runTwin: Action<Fn, unknown, ArrayLike<unknown>> = (_machine, twin, self, args) => apply(twin, self, args);

const bounce = (twin: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    return suspend(runTwin, twin, this, args);
  };

/** The function to call for a twin that the compiler knows, and that may recurse. It counts the call. */
export const deeper = (twin: Fn): Fn => (++R.depth > MAX_DEPTH ? bounce(twin) : twin);

function unusualCallee(fn: Fn): Fn {
  const twin = twinOf(fn);
  return twin === undefined ? callable(fn) : R.depth > MAX_DEPTH ? bounce(twin) : twin;
}

/** The function to call for any callee. It counts the call, as `deeper` does. */
export const callee = /* @__PURE__ */ (() => R.twins.callee(R, MAX_DEPTH, unusualCallee))();

/** Whether the call that just came back is suspending. */
export const paused = (_result?: unknown): boolean => R.paused !== undefined;

/** Goes around a call that was counted. */
export const back = (result: unknown): unknown => (R.depth--, result);

/** `paused` and `back` in one. */
export const returned = (_result?: unknown): boolean => (R.depth--, R.paused !== undefined);

/** The case at which a twin goes on: 0 if it has just been called. */
export function entered(): number {
  const { at } = R;
  R.at = 0;
  return at;
}

/** Whether the machine is calling this twin to continue it. Its arguments are then its variables. */
export const reentered = (): boolean => R.at !== 0;

/** Where a twin goes on: throws the exception that the machine has for it, if any. */
export const got = (answer?: unknown): unknown => (R.paused !== undefined && !R.paused.action ? rethrow(got) : answer);

function rethrow(helper: (at: never) => unknown): never {
  const error = R.paused!.x;
  R.paused = undefined;
  addCaller(error, helper);
  throw error;
}

/** `got`, and then whether the twin must save a frame, which is to go on at `at`. */
export const stops = (at: number): boolean => R.paused !== undefined && stopAt(at, stops);

/** `back` and `stops` in one, where only the call leads here. */
export const stopsBack = (at: number): boolean => (R.depth--, R.paused !== undefined && stopAt(at, stopsBack));

function stopAt(at: number, helper: (at: number) => boolean): true {
  const suspension = R.paused!;
  if (suspension.action === undefined) rethrow(helper);
  if (suspension.at === 0) suspension.at = at;
  return true;
}

/** Goes around a call that shares its `stops` with others, to tell their frames apart. */
export function marked(result: unknown, at: number): unknown {
  if (R.paused !== undefined) R.paused.at = at;
  return result;
}

function addFrame(
  twin: Fn | undefined,
  at: number,
  self: unknown,
  a: unknown,
  b: unknown,
  c: unknown,
  d: unknown,
): unknown {
  const suspension = R.paused!;
  suspension.frames = { twin, at, self, a, b, c, d, next: suspension.frames, depth: 1, idle: 0, shared: undefined };
  suspension.at = 0;
  return PENDING;
}

function enterWide(this: unknown, twin: Fn, variables: unknown[], answer: unknown): unknown {
  const filled = variables.slice();
  const place = variables.indexOf(PENDING);
  if (place >= 0) filled[place] = answer;
  return apply(twin, this, filled);
}

/** Adds a frame, which calls `twin` on `self` with the rest of the arguments, however many. */
export function save(twin: Fn, self: unknown, ...variables: unknown[]): unknown {
  const { at } = R.paused!;
  const { length } = variables;
  return length > 4
    ? addFrame(enterWide as Fn, at, self, twin, variables, PENDING, undefined)
    : addFrame(
        twin,
        at,
        self,
        length > 0 && variables[0],
        length > 1 && variables[1],
        length > 2 && variables[2],
        length > 3 && variables[3],
      );
}

/** Goes around a call in tail position, which has nothing to save but its place. With an odd `at` it drops the answer. */
export function tail(result: unknown, at: number, twin: Fn): unknown {
  if (R.paused === undefined) return at & 1 ? undefined : result;
  return addFrame(twin, at, undefined, undefined, undefined, undefined, undefined);
}

/** `back` and `tail` in one. */
export const tailBack = (result: unknown, at: number, twin: Fn): unknown => (R.depth--, tail(result, at, twin));

/** Notes the cells of the frame that was just saved, which a `"multi"` resumption resets. */
export function withCells(pending: unknown, cells: (Cell | undefined)[], single = false): unknown {
  R.paused!.frames!.shared = { cells, single, next: undefined };
  return pending;
}

/** For twins that are written by hand, after a call that is suspending: what to do each time that it ends. */
export const afterwards = (onReturn: Fn, onThrow?: Fn, extra?: unknown): unknown =>
  addFrame(undefined, 2, undefined, onReturn, onThrow, extra, undefined);

/** Pushes the frames of `suspension`, which lists the outermost first, on the machine's. */
export function link(machine: Machine, suspension: Suspension): void {
  let top = machine.frames;
  for (let frame = suspension.frames, inner: Frame | undefined; frame !== undefined; frame = inner) {
    inner = frame.next;
    if (frame.at < 0) {
      const idle = top === undefined ? 0 : top.idle;
      const drops = frame.at & 1;
      // A bounce keeps them all, so that runaway tail recursion reaches the limit too.
      const isSpare =
        idle >= 2 * MAX_IDLE && drops <= (idle & 1) && (frame.shared === undefined || frame.shared.cells.length === 0);
      if (isSpare && suspension.action !== runTwin) continue;
      frame.idle = (idle + 2) | drops;
    }
    frame.next = top;
    if (top !== undefined) {
      frame.depth = top.depth + 1;
      if (frame.shared !== undefined) frame.shared.next = top.shared;
      else if (top.shared !== undefined) frame.shared = top.shared;
    }
    top = frame;
  }
  machine.frames = top;
  if (top !== undefined && top.depth > MAX_FRAMES) throw tooDeep();
}

/** For twins that are written by hand: `next(result)`, now or when the call that gave `result` is resumed. */
export const andThen = <T>(result: unknown, next: (value: T) => unknown): unknown =>
  R.paused ? afterwards(next) : next(result as T);

/** For twins that are written by hand: a whole call. */
export function callBack(fn: Fn, self: unknown, args: ArrayLike<unknown>): unknown {
  return back(apply(callee(fn), self, args));
}
