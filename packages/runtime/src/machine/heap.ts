// Lists of frames on the heap: how they are put together, and how they are run.
import { keepLink, KEEPS_LINK } from "../async/links";
import { MAX_FRAMES, tooDeep } from "../errors";
import { ANSWER, BOUNCE, type Fn, type Frame, HANDED, PROMISED, SEAM, type Suspension, THROW } from "../model";
import { BOTTOM, PENDING, R } from "../state";
import { wantsCaller } from "../trace";
import { suspend } from "./frames";

/** Frames with nothing left to do are kept only for stack traces, so a longer run of them is cut. */
const MAX_IDLE = 12;

/** Whether nothing but a line in a stack trace would be lost with `frame`, on top of `top`. */
function isSpare(frame: Frame, top: Frame): boolean {
  if (frame.idle === BOUNCE || (frame.shared !== undefined && frame.shared.cells.length > 0)) return false;
  if ((frame.at & 1) === 0) return true;
  // It drops the answer, so one of those below must do that too.
  for (let below = top, left = MAX_IDLE; left > 0; below = below.next, left--) if (below.at & 1) return true;
  return false;
}

/** Whether `frames` would only pass an answer on. */
function isIdle(frames: Frame): boolean {
  if (frames.idle !== frames.depth || frames.depth > MAX_IDLE || frames.shared?.cells.length) return false;
  for (; frames !== BOTTOM; frames = frames.next) if (frames.at & 1) return false;
  return true;
}

/** The request is dropped, and the code that made it gets a `RangeError`. */
function overflow(suspension: Suspension): void {
  suspension.why = THROW;
  suspension.scope = undefined;
  suspension.argument = tooDeep();
}

type Shared = NonNullable<Frame["shared"]>;

/** Puts `frame` on `top`, and gives the new top. */
function push(frame: Frame, top: Frame): Frame {
  const { at, shared } = frame;
  if (at < 0 && top.idle >= MAX_IDLE && isSpare(frame, top)) return top;
  frame.idle = at < 0 ? top.idle + 1 : 0;
  frame.guards = top.guards === true || (at > 0 && (at & 1) === 1);
  frame.depth = top.depth + 1;
  frame.next = top;
  if (top.shared !== undefined) frame.shared = shared === undefined ? top.shared : join(shared, top.shared);
  return frame;
}

/** Entries with no cells are left out of the list, or each capture of a deep stack of generators would walk them all. */
function join(shared: Shared, below: Shared): Shared {
  shared.single ||= below.single;
  shared.next = below.cells.length > 0 ? below : below.next;
  return shared;
}

/** Turns the frames that the twins have saved, outermost first, into a list that goes on with `top`. */
export function link(suspension: Suspension, top: Frame): void {
  for (let frame = suspension.frames; frame !== BOTTOM; ) {
    const inner = frame.next;
    top = push(frame, top);
    frame = inner;
  }
  suspension.frames = top;
  if (top.depth > MAX_FRAMES || suspension.inner !== undefined || suspension.why === PROMISED) finishLink(suspension);
}

function finishLink(suspension: Suspension): void {
  if (suspension.why === PROMISED) passPromise(suspension);
  else if (suspension.frames.depth > MAX_FRAMES) overflow(suspension);
  else if (suspension.inner!.lift === SEAM) closeSeam(suspension);
}

/** A promise goes past the frames that would only return it. Any other frame has to be run. */
function passPromise(suspension: Suspension): void {
  let { frames } = suspension;
  while (frames.at < 0 && (frames.at & 1) === 0) frames = frames.next;
  suspension.frames = frames;
  if (frames === BOTTOM) return;
  if (frames.twin === undefined && frames.c === KEEPS_LINK) keepLink();
  suspension.why = ANSWER;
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

function callAgain({ twin, at, self, a, b, c, d, e, f }: Frame, value: unknown): unknown {
  if (a === PENDING) a = value;
  else if (b === PENDING) b = value;
  else if (c === PENDING) c = value;
  else if (d === PENDING) d = value;
  else if (e === PENDING) e = value;
  else if (f === PENDING) f = value;
  R.at = at;
  return self === undefined ? twin!(a, b, c, d, e, f) : twin!.call(self, a, b, c, d, e, f);
}

export function enterFrame(frame: Frame, value: unknown): unknown {
  const { at } = frame;
  if (at < 0) return at & 1 ? undefined : value;
  return frame.twin !== undefined ? callAgain(frame, value) : (frame.a as Fn).call(undefined, value, frame.c);
}

function throwInto(frame: Frame, error: unknown): unknown {
  if (frame.twin === undefined) return (frame.b as Fn).call(undefined, error, frame.c);
  suspend(HANDED, undefined, undefined, 0, error);
  return callAgain(frame, error);
}

/**
 * Gives `value` to each of `frames` in turn, as an exception if `threw`. It returns or throws what the last one does. If
 * one suspends, the rest are linked under what that has saved. A frame is taken off before anything is called, so the
 * loop ends even if every call overflows the native stack.
 */
export function runFrames(frames: Frame, value: unknown, threw: boolean): unknown {
  const { depth } = R;
  while (frames !== BOTTOM) {
    const frame: Frame = frames;
    frames = frame.next;
    try {
      if (threw === false) value = enterFrame(frame, value);
      else if (mustSee(frame, value)) {
        threw = false;
        value = throwInto(frame, value);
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
