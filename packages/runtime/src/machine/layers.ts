// The layers of a continuation, on the native stack. A `handle` in a twin is a native call, and so is a `resume`.
//
// When the twins inside a layer return to suspend, the layer looks at the request. If that is its own, what has been saved
// is the continuation, and the layer calls the clause in its own place. Otherwise it adds itself as a segment and returns
// too. So capturing and resuming cost the layers crossed: frames never change, and are shared.
import { beginAbort, endingAbort } from "../abort";
import { keepLink, linger } from "../async/links";
import { usedUp } from "../errors";
import {
  ABORT,
  ANSWER,
  BOUNCE,
  BOUND,
  CONTROL,
  FIBER,
  KEEPS,
  LINGERS,
  OVER,
  OWN,
  PROMISED,
  REQUEST,
  RESETS,
  RETURNS,
  SEAL,
  SEAM,
  SHALLOW,
  THROW,
  TRUSTED,
} from "../model";
import type { Cell, Clause, Fn, Frame, Handler, Scope, Segment, Suspension } from "../model";
import { noteAbort } from "../pace";
import { callBody, emptyScope, moveScope } from "../scope";
import { apply, BOTTOM, PENDING, enterNew, R } from "../state";
import { addCallers, MAX_CALLERS } from "../trace";
import { applyTwin, argumentsOf, callee, suspend } from "./frames";
import { enterFrame, link, runFrames } from "./heap";
import { resumeFunction } from "./resume";

/** What a layer adds to `R.depth`, for the frames of the runtime. */
const LAYER_DEPTH = 4;
/**
 * Deeper than this, a resumption goes to the heap. It is well short of the limit for calls, so that in a chain of tail
 * resumptions it is the resumption that moves the frames, which drops those with nothing left to do.
 */
const MAX_RESUME_DEPTH = 120;

/** Puts the scope of a layer in force, inside the current one, and gives it. */
export function enterLayer(scope: Scope, lift: number): Scope {
  const { now } = R;
  if (lift === OWN) {
    if (scope.outside !== now.scope) scope = moveScope(scope, now.scope);
    const { handler } = scope;
    handler.active++;
    handler.level = R.level;
    now.scope = scope;
  } else if (lift === BOUND) now.scope = scope;
  else if (lift !== SEAM) {
    let moved: Scope | undefined = now.scope;
    for (let steps = lift; steps > 0; steps--) moved = moved?.parent;
    if (moved?.handler === scope.handler) scope = moved;
    now.scope = scope.outside;
  }
  return scope;
}

function addSegment(suspension: Suspension, scope: Scope, lift: number, abort: Segment["abort"]): unknown {
  const { frames, inner } = suspension;
  if (suspension.why === PROMISED) return suspension.argument;
  suspension.inner = { scope, lift, frames, abort, inner };
  suspension.frames = BOTTOM;
  return PENDING;
}

/** Runs the clause that a `handle` ends with: that of an abort, or else the `return` clause. */
export function endHandler(handler: Handler, outcome: unknown, threw: boolean): unknown {
  if (handler.kind & LINGERS && !threw && outcome instanceof Promise) return linger(handler, outcome);
  const abort = endingAbort(handler, outcome, threw);
  if (abort) return abort.clause && applyTwin(abort.clause.run, abort.clause.self, abort.args);
  if (threw) throw outcome;
  return handler.last ? applyTwin(handler.last, handler.clauses, [outcome]) : outcome;
}

/** The body has returned a promise that nobody else holds. It stays so if the `handle` returns it as it is. */
function endWithPromise(handler: Handler, promise: unknown): unknown {
  if (handler.kind & (LINGERS | FIBER)) keepLink();
  if (handler.kind & LINGERS || handler.abort !== undefined || handler.last !== undefined) R.paused = undefined;
  return endHandler(handler, promise, false);
}

/**
 * What was inside a layer has ended with `outcome`, or is suspending and has been linked. The caller has put back the
 * scope outside the layer, and has counted a handler out.
 */
export function leaveLayer(scope: Scope, lift: number, outcome: unknown, threw: boolean): unknown {
  const suspension = R.paused;
  if (lift !== OWN) {
    if (suspension !== undefined) return addSegment(suspension, scope, lift, undefined);
    if (threw === true) throw outcome;
    return outcome;
  }
  const { handler } = scope;
  const { abort } = handler;
  if (suspension === undefined) return endHandler(handler, outcome, threw);
  if (suspension.why === PROMISED) return endWithPromise(handler, suspension.argument);
  handler.abort = undefined;
  const wanted = suspension.scope;
  // A bound callback may hold the scope that its handler had before a resumption moved it.
  if (wanted === undefined || (wanted !== scope && (wanted.handler !== handler || handler.active > 0)))
    return addSegment(suspension, scope, OWN, abort);
  R.paused = undefined;
  suspension.scope = scope;
  suspension.abort = abort;
  return suspension.clause!.kind === ABORT ? runAbort(suspension) : runControl(suspension);
}

function guards({ frames, inner }: Suspension): boolean {
  for (; inner !== undefined; inner = inner.inner) if (inner.frames.guards === true) return true;
  return frames.guards;
}

/** Unless a `try` has to see an abort, the frames are simply dropped. */
function runAbort(request: Suspension): unknown {
  if (guards(request))
    return unwind(request, request.scope!, request.clause, argumentsOf(request.count, request.argument));
  endAll(request);
  return callAbort(request);
}

/** Notes that the handlers of a continuation which is being dropped have ended. */
function endAll({ scope, inner }: Suspension): void {
  if (scope!.handler.active === 0) scope!.handler.level = OVER;
  for (; inner !== undefined; inner = inner.inner) {
    if (inner.lift === OWN && inner.scope.handler.active === 0) inner.scope.handler.level = OVER;
  }
}

function callAbort({ clause, count, argument }: Suspension): unknown {
  const { twin, self } = clause!;
  if (count < 2) return count === 0 ? twin!.call(self) : twin!.call(self, argument);
  return apply(twin!, self, argument as unknown[]);
}

function unwind({ frames, inner }: Suspension, scope: Scope, clause: Clause | undefined, args: unknown[]): unknown {
  const error = beginAbort(scope.handler, clause, args);
  return runLayer(scope, OWN, frames, inner, error, true);
}

/** Notes what a second resumption needs: the value of each cell, and whether every frame allows one. */
function prepareForReuse(continuation: Suspension): void {
  let cells: unknown[] | undefined;
  let reusable = true;
  for (let part: Suspension | Segment | undefined = continuation; part !== undefined; part = part.inner) {
    const { kind, clauses } = part.scope!;
    if (kind & RESETS && (part as Segment).lift === OWN) (cells ??= []).push(clauses, clauses.v);
    for (let shared = part.frames.shared; shared !== undefined; shared = shared.next) {
      if (shared.single) reusable = false;
      for (const cell of shared.cells) if (cell) (cells ??= []).push(cell, cell.v);
    }
  }
  continuation.cells = cells;
  continuation.reusable = reusable;
}

function runControl(continuation: Suspension): unknown {
  const { count, argument, frames } = continuation;
  const clause = continuation.clause!;
  if (clause.operation.multi === true) {
    if (continuation.inner === undefined && frames.shared === undefined) continuation.reusable = true;
    else prepareForReuse(continuation);
  }
  if (clause.use === RETURNS) return continuation;
  const twin = clause.twin!;
  continuation.argument = undefined;
  const mayBorrow = clause.use !== KEEPS && (clause.use === TRUSTED || (R.now.scope.within & SEAL) === 0);
  const resume = mayBorrow ? continuation : resumeFunction(continuation);
  if (count < 2) return count === 0 ? twin.call(clause.self, resume) : twin.call(clause.self, resume, argument);
  return twin.call(clause.self, resume, ...(argument as unknown[]));
}

/** Runs `body` as a twin, under the new handler or mask `scope`. */
export function runHandled(scope: Handler, body: Fn): unknown {
  const { depth } = R;
  let outcome: unknown;
  let threw = false;
  scope.active = 1;
  scope.level = R.level;
  enterNew(scope);
  R.depth = depth + LAYER_DEPTH;
  try {
    outcome = callBody(callee(body), scope);
    if (R.paused !== undefined) {
      if (R.paused.clause?.kind === ABORT) noteAbort(R.paused.clause.operation.effect.pace);
      link(R.paused, BOTTOM);
    }
  } catch (error) {
    R.paused = undefined;
    outcome = error;
    threw = true;
  }
  scope.active--;
  R.now.scope = scope.outside;
  R.depth = depth + LAYER_DEPTH;
  outcome = leaveLayer(scope, OWN, outcome, threw);
  R.depth = depth;
  return outcome;
}

/** Calls `twin` in a layer that installs nothing: under the `BOUND` scope, or else outside the handler `scope`. */
export function runUnder(scope: Scope, lift: number, twin: Fn, self: unknown, args: unknown[]): unknown {
  const inside = R.now.scope;
  let outcome: unknown;
  R.now.scope = lift === BOUND ? scope : scope.outside;
  try {
    outcome = apply(twin, self, args);
  } finally {
    R.now.scope = inside;
  }
  return R.paused === undefined ? outcome : suspendUnder(scope, lift);
}

/** The end of `runUnder`, for a call that is suspending. */
export function suspendUnder(scope: Scope, lift: number): unknown {
  if (lift !== BOUND) for (let between = R.now.scope; between !== scope; between = between.parent!) lift++;
  link(R.paused!, BOTTOM);
  return addSegment(R.paused!, scope, lift, undefined);
}

/** Installs a layer again, with those inside it, and gives `value` to the innermost frame. */
export function runLayer(
  scope: Scope,
  lift: number,
  frames: Frame,
  inner: Segment | undefined,
  value: unknown,
  threw: boolean,
): unknown {
  const { depth } = R;
  if (depth > MAX_RESUME_DEPTH) return runOnHeap({ scope, lift, frames, abort: undefined, inner }, value, threw);
  const outside = R.now.scope;
  scope = enterLayer(scope, lift);
  R.depth = depth + LAYER_DEPTH;
  try {
    value = inner === undefined ? runFrames(frames, value, threw) : runAround(frames, inner, value, threw);
    threw = false;
  } catch (error) {
    R.paused = undefined;
    value = error;
    threw = true;
  }
  if (lift === OWN) scope.handler.active--;
  R.now.scope = outside;
  if (threw === true) addCallers(value, MAX_CALLERS, runLayer);
  value = leaveLayer(scope, lift, value, threw);
  R.depth = depth;
  return value;
}

function runOnHeap(segment: Segment, value: unknown, threw: boolean): unknown {
  // The handler is out of force until the machine installs it, and an abort that is on its way must wait with it.
  if (segment.lift === OWN) {
    segment.abort = segment.scope.handler.abort;
    segment.scope.handler.abort = undefined;
  }
  suspend(threw ? THROW : ANSWER, undefined, undefined, 0, value);
  R.paused!.inner = segment;
  return PENDING;
}

/** Runs the layers inside `frames`, and then those. */
function runAround(frames: Frame, segment: Segment, value: unknown, threw: boolean): unknown {
  if (segment.abort !== undefined) segment.scope.handler.abort = segment.abort;
  try {
    value = runLayer(segment.scope, segment.lift, segment.frames, segment.inner, value, threw);
  } catch (error) {
    R.paused = undefined;
    return runFrames(frames, error, true);
  }
  if (R.paused === undefined) return runFrames(frames, value, false);
  link(R.paused, frames);
  return PENDING;
}

function resetCells(cells: unknown[]): void {
  for (let at = 0; at < cells.length; at += 2) (cells[at] as Cell).v = cells[at + 1];
}

/** Takes a continuation for one use, and gives the scope of its handler. */
function take(continuation: Suspension): Scope {
  const { scope, cells, abort } = continuation;
  if (scope === undefined) throw usedUp(continuation.clause!.operation);
  if (continuation.reusable === false) {
    continuation.scope = continuation.inner = undefined;
    continuation.frames = BOTTOM;
  }
  if (cells !== undefined) resetCells(cells);
  if (abort !== undefined && (scope.kind & SHALLOW) === 0) scope.handler.abort = abort;
  return scope;
}

function resumeAnyhow(continuation: Suspension, value: unknown, threw: boolean): unknown {
  const { frames, inner } = continuation;
  const scope = take(continuation);
  return cameBack(runLayer(scope, scope.kind & SHALLOW ? SEAM : OWN, frames, inner, value, threw));
}

/** The calls that led to a resumption are no runaway recursion, so from there out a spare frame may be dropped. */
function cameBack(outcome: unknown): unknown {
  if (R.paused !== undefined && R.paused.why === BOUNCE) R.paused.why = ANSWER;
  return outcome;
}

/**
 * The twin of `resume(value)`, or with `threw` of `resume.throw(value)`.
 *
 * Most continuations have one layer, and run until the same handler is asked again. That way is `take`, `runLayer`,
 * `runFrames` and `leaveLayer` written out in one function, because the calls between those took half of its time.
 */
export function resumeTwin(continuation: Suspension, value: unknown, threw: boolean): unknown {
  let { scope, frames } = continuation;
  const { depth, now } = R;
  const isUsual = threw === false && continuation.inner === undefined && continuation.abort === undefined;
  if (!isUsual || scope === undefined || (scope.kind & SHALLOW) !== 0 || depth > MAX_RESUME_DEPTH)
    return resumeAnyhow(continuation, value, threw);
  if (continuation.cells !== undefined) resetCells(continuation.cells);
  if (continuation.reusable === false) {
    continuation.scope = undefined;
    continuation.frames = BOTTOM;
  }
  const outside = now.scope;
  if (scope.outside !== outside) scope = moveScope(scope, outside);
  const { handler } = scope;
  handler.active++;
  handler.level = R.level;
  now.scope = scope;

  let request: Suspension | undefined;
  try {
    while (frames !== BOTTOM) {
      const frame = frames;
      frames = frame.next;
      R.depth = depth + LAYER_DEPTH;
      value = enterFrame(frame, value);
      if ((request = R.paused) !== undefined) break;
    }
  } catch (error) {
    R.paused = undefined;
    R.at = 0;
    handler.active--;
    R.now.scope = outside;
    R.depth = depth;
    return cameBack(runLayer(scope, OWN, frames, undefined, error, true));
  }
  handler.active--;
  R.now.scope = outside;
  R.depth = depth + LAYER_DEPTH;
  const isOwn = request !== undefined && request.scope === scope && handler.abort === undefined;
  if (isOwn && request!.clause!.kind === ABORT && frames.guards === false && dropsFreely(request!)) {
    R.paused = undefined;
    if (handler.active === 0) handler.level = OVER;
    value = callAbort(request!);
  } else {
    if (request !== undefined) link(request, frames);
    if (isOwn && request!.why === REQUEST && request!.clause!.kind === CONTROL) {
      R.paused = undefined;
      value = runControl(request!);
    } else value = leaveLayer(scope, OWN, value, false);
  }
  R.depth = depth;
  return cameBack(value);
}

/** Whether an abort that has not been linked has passed no `try` and no other layer. */
function dropsFreely({ frames, inner }: Suspension): boolean {
  for (; frames !== BOTTOM; frames = frames.next) if (frames.at > 0 && (frames.at & 1) === 1) return false;
  return inner === undefined;
}

/** The twin of `resume.discard()`. Its caller drops the result. */
export function discardTwin(continuation: Suspension): unknown {
  const whole = { ...continuation };
  const scope = take(continuation);
  if (guards(whole)) return unwind(whole, scope.kind & SHALLOW ? emptyScope(R.now.scope) : scope, undefined, []);
  if (whole.abort !== undefined) scope.handler.abort = undefined;
  endAll(whole);
  return undefined;
}
