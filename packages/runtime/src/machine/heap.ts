// Lists of frames on the heap: how they are put together, and how they are run.
import { MAX_FRAMES, tooDeep } from "../errors";
import { type Fn, type Frame, HANDED, SEAM, type Suspension, THROW } from "../model";
import { PENDING, R } from "../state";
import { wantsCaller } from "../trace";
import { suspend } from "./frames";

/** Frames with nothing left to do are kept only for stack traces, so a longer run of them is cut. */
const MAX_IDLE = 12;

/** Whether nothing but a line in a stack trace would be lost with `frame`, on top of `top`. */
function isSpare(frame: Frame, top: Frame): boolean {
  if (frame.idle !== 0 || (frame.shared !== undefined && frame.shared.cells.length > 0)) return false;
  if ((frame.at & 1) === 0) return true;
  // It drops the answer, so one of those below must do that too.
  for (let below = top, left = MAX_IDLE; left > 0; below = below.next!, left--) if (below.at & 1) return true;
  return false;
}

/** Whether `frames` would only pass an answer on. */
export function isIdle(frames: Frame | undefined): boolean {
  if (frames === undefined) return true;
  if (frames.idle !== frames.depth || frames.depth > MAX_IDLE || frames.shared?.cells.length) return false;
  for (; frames !== undefined; frames = frames.next) if (frames.at & 1) return false;
  return true;
}

/** The request is dropped, and the code that made it gets a `RangeError`. */
export function overflow(suspension: Suspension): void {
  suspension.why = THROW;
  suspension.scope = undefined;
  suspension.argument = tooDeep();
}

/** Turns the frames that the twins have saved, outermost first, into a list that goes on with `top`. */
export function link(suspension: Suspension, top: Frame | undefined): void {
  for (let frame = suspension.frames, inner: Frame | undefined; frame !== undefined; frame = inner) {
    inner = frame.next;
    const { at } = frame;
    if (top === undefined) {
      frame.idle = at < 0 ? 1 : 0;
      frame.guards = at > 0 && (at & 1) === 1;
    } else {
      if (at < 0 && top.idle >= MAX_IDLE && isSpare(frame, top)) continue;
      frame.idle = at < 0 ? top.idle + 1 : 0;
      frame.guards = top.guards === true || (at > 0 && (at & 1) === 1);
      frame.depth = top.depth + 1;
      if (frame.shared !== undefined) frame.shared.next = top.shared;
      else frame.shared = top.shared;
    }
    frame.next = top;
    top = frame;
  }
  suspension.frames = top;
  if (top !== undefined && top.depth > MAX_FRAMES) overflow(suspension);
  else if (suspension.inner !== undefined && suspension.inner.lift === SEAM) closeSeam(suspension);
}

/** A seam with nothing to do outside it is taken out, or a loop of shallow handlers would gain one in every round. */
function closeSeam(suspension: Suspension): void {
  if (!isIdle(suspension.frames)) return;
  suspension.frames = suspension.inner!.frames;
  suspension.inner = suspension.inner!.inner;
}

/** A native throw is slow, so a frame that cannot catch is entered only to add its line to the trace. */
const mustSee = ({ at, twin }: Frame, error: unknown): boolean =>
  (at > 0 && (at & 1) === 1) || (twin !== undefined && wantsCaller(error));

/**
 * Gives `value` to each of `frames` in turn, as an exception if `threw`. It returns or throws what the last one does. If
 * one suspends, the rest are linked under what that has saved. A frame is taken off before anything is called, so the
 * loop ends even if every call overflows the native stack.
 */
export function runFrames(frames: Frame | undefined, value: unknown, threw: boolean): unknown {
  const { depth } = R;
  while (frames !== undefined) {
    const frame: Frame = frames;
    const { twin, at, a, b, c, d } = frame;
    frames = frame.next;
    try {
      if (threw === true) {
        if (!mustSee(frame, value)) continue;
        threw = false;
        if (twin === undefined) value = (b as Fn)(value, c);
        else suspend(HANDED, undefined, undefined, 0, value);
      } else if (at < 0) {
        if (at & 1) value = undefined;
        continue;
      } else if (twin === undefined) value = (a as Fn)(value, c);
      if (twin !== undefined) {
        R.at = at;
        value = twin.call(
          frame.self,
          a === PENDING ? value : a,
          b === PENDING ? value : b,
          c === PENDING ? value : c,
          d === PENDING ? value : d,
        );
      }
    } catch (error) {
      R.paused = undefined;
      R.at = 0;
      value = error;
      threw = true;
    }
    R.depth = depth;
    if (R.paused !== undefined) return (link(R.paused, frames), PENDING);
  }
  if (threw === true) throw value;
  return value;
}
