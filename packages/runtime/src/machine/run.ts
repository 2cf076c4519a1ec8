// Where direct code enters a twin, and the machine below it: a trampoline that holds layers on the heap. It starts only
// when the twins return to direct code with a suspension, which is when the native stack was deep.
import { abortTo } from "../abort";
import { MAX_FRAMES, tooDeep, uncapturable } from "../errors";
import { ABORT, type Fn, type Frame, OWN, REQUEST, type Scope, type Suspension, THROW } from "../model";
import { apply, BOTTOM, R } from "../state";
import { addCallers, MAX_CALLERS } from "../trace";
import { argumentsOf } from "./frames";
import { link, runFrames } from "./heap";
import { enterLayer, leaveLayer } from "./layers";

/** A call of `runLayer` that has moved to the heap, with the frames that wait outside it. */
interface Layer {
  scope: Scope;
  lift: number;
  outside: Scope;
  frames: Frame;
  below: Layer | undefined;
  /** What it and those below count for, against `MAX_FRAMES`. */
  size: number;
}

/** A handler with its clauses takes about as much memory as this many frames. */
const LAYER_SIZE = 4;

/** The request has passed every layer, so its handler lies beyond direct code. */
function refusal({ scope, clause, count, argument }: Suspension): unknown {
  try {
    if (clause!.kind === ABORT) return abortTo(scope!, clause!, argumentsOf(count, argument));
    return uncapturable(scope!, clause!, runMachine);
  } catch (error) {
    return error;
  }
}

/**
 * Takes over the suspension of a twin that has just returned, and runs until nothing is left. For an async function,
 * or any caller that `takes` a request which has passed every layer, it also returns with that in `R.paused`.
 */
export function runMachine(takes?: (request: Suspension) => boolean): unknown {
  let layers: Layer | undefined;
  let value: unknown;
  let threw = false;
  link(R.paused!, BOTTOM);
  for (;;) {
    const suspension: Suspension | undefined = R.paused;
    const ending: Layer | undefined = suspension === undefined || suspension.why === REQUEST ? layers : undefined;
    if (ending === undefined && suspension === undefined) break;
    R.depth = 0;
    try {
      if (ending !== undefined) {
        // The layer is taken off before anything is called, so the loop ends even if every call overflows the stack.
        layers = ending.below;
        if (ending.lift === OWN) ending.scope.handler.active--;
        R.now.scope = ending.outside;
        try {
          value = leaveLayer(ending.scope, ending.lift, value, threw);
          threw = false;
        } catch (error) {
          R.paused = undefined;
          value = error;
          threw = true;
        }
        if (R.paused !== undefined) link(R.paused, ending.frames);
        else value = runFrames(ending.frames, value, threw);
      } else {
        const { why, argument, inner } = suspension!;
        if (why === REQUEST && takes?.(suspension!)) return undefined;
        R.paused = undefined;
        let { frames } = suspension!;
        for (let segment = inner; segment !== undefined; frames = segment.frames, segment = segment.inner) {
          const { lift, abort } = segment;
          const outside = R.now.scope;
          const size: number = (layers?.size ?? 0) + frames.depth + LAYER_SIZE;
          layers = { scope: enterLayer(segment.scope, lift), lift, outside, frames, below: layers, size };
          if (abort !== undefined) segment.scope.handler.abort = abort;
        }
        if (layers !== undefined && layers.size > MAX_FRAMES) value = runFrames(frames, tooDeep(), true);
        else if (why === REQUEST) value = runFrames(frames, refusal(suspension!), true);
        else value = runFrames(frames, argument, why === THROW);
      }
      threw = false;
    } catch (error) {
      R.paused = undefined;
      value = error;
      threw = true;
    }
  }
  if (!threw) return value;
  addCallers(value, MAX_CALLERS, runMachine);
  throw value;
}

/** Runs `twin(x, y, z)` for direct code. No continuation can be captured through this call. */
export function drive<X, Y, Z>(twin: (x: X, y: Y, z: Z) => unknown, x: X, y: Y, z: Z): unknown {
  const { depth } = R;
  R.depth = 0;
  R.level++;
  try {
    const value = twin(x, y, z);
    return R.paused === undefined ? value : runMachine();
  } catch (error) {
    R.paused = undefined;
    throw error;
  } finally {
    R.depth = depth;
    R.level--;
  }
}

/** Calls a twin for direct code. */
export const enter = (twin: Fn, self: unknown, args: ArrayLike<unknown>): unknown => drive(apply, twin, self, args);
