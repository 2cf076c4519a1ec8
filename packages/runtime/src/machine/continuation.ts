// Capturing and resuming. Both cost the number of layers crossed: frames never change, so they are shared.
import { newAbort } from "../abort";
import { multiUnsupported, resumedTwice } from "../errors";
import { BOUND, OWN } from "../model";
import type { Abort, Action, Cell, Fn, Frame, Handler, Layer, Machine, Operation, Scope } from "../model";
import { moveScope, newHandler, newScope } from "../scope";
import { type LazyTwin, R, twin, twinLater } from "../state";
import { andThen, suspend } from "./frames";
import { drive, pushLayer, raise } from "./run";

/** A captured layer, with the frames inside it. */
interface Segment {
  scope: Scope;
  lift: number;
  frames: Frame | undefined;
  abort: Abort | undefined;
  inner: Segment | undefined;
}

/** Most continuations have only their handler's own layer, so that is no record of its own. */
interface Continuation extends LazyTwin {
  operation: Operation;
  /** Gone, with the frames, once a continuation that cannot be used again has been used. */
  scope: Scope | undefined;
  frames: Frame | undefined;
  abort: Abort | undefined;
  inner: Segment | undefined;
  /** If it can be used again: each cell with its value at the `perform`. */
  cells: [Cell, unknown][] | undefined;
}

export const ANSWER = 0;
export const THROW = 1;
export const DISCARD = 2;

function prepareForReuse(continuation: Continuation): void {
  const cells: [Cell, unknown][] = [];
  for (let part: Continuation | Segment | undefined = continuation; part !== undefined; part = part.inner) {
    for (let shared = part.frames?.shared; shared !== undefined; shared = shared.next) {
      if (shared.single) return;
      for (const cell of shared.cells) if (cell) cells.push([cell, cell.v]);
    }
  }
  continuation.cells = cells;
}

/** Takes `handler` out of force, and gives the abort that was on its way to it. */
function withdraw(handler: Handler | undefined): Abort | undefined {
  if (handler === undefined) return;
  const { abort } = handler;
  handler.active--;
  if (abort !== undefined) handler.abort = undefined;
  return abort;
}

/** Takes everything up to and including `target` off the machine. */
export function capture(machine: Machine, target: Layer, operation: Operation): Continuation {
  let inner: Segment | undefined;
  let { frames } = machine;
  for (let layer = machine.layers!; layer !== target; layer = layer.below!) {
    const { scope, lift } = layer;
    inner = { scope, lift, frames, abort: lift === OWN ? withdraw(scope.handler) : undefined, inner };
    frames = layer.frames;
  }
  const { scope, below } = target;
  machine.frames = target.frames;
  machine.layers = below;
  R.scope = below === undefined ? machine.base : below.scope;
  const abort = withdraw(scope.handler);
  const continuation = { operation, scope, frames, abort, inner, cells: undefined, twin: undefined, makeTwin };
  if (operation.multi === true) prepareForReuse(continuation);
  return continuation;
}

function scopeFor(machine: Machine, { scope, lift }: Segment): Scope {
  if (lift === OWN) return moveScope(scope, R.scope);
  if (lift === BOUND) return scope;
  if (lift === 0) return R.scope;
  let layer = machine.layers!;
  for (let skipped = 1; skipped < lift; skipped++) layer = layer.below!;
  return layer.scope.parent!;
}

function reinstallInner(machine: Machine, segment: Segment | undefined): void {
  for (; segment !== undefined; segment = segment.inner) {
    pushLayer(machine, scopeFor(machine, segment), segment.lift);
    if (segment.abort !== undefined) segment.scope.handler!.abort = segment.abort;
    machine.frames = segment.frames;
  }
}

/** A shallow handler leaves only a seam between two lists of frames, and none if the outer list has nothing to do. */
function reinstallShallow(machine: Machine, how: number): void {
  const { frames } = machine;
  if (how === DISCARD) pushLayer(machine, newScope(R.scope, newHandler([], {}, false), undefined), OWN);
  else if (frames && (frames.idle !== 2 * frames.depth || frames.shared?.cells.length)) pushLayer(machine, R.scope, 0);
}

export const resumeOn: Action<Continuation, unknown, number> = (machine, continuation, value, how) => {
  const { scope, frames, abort, inner, cells } = continuation;
  if (cells === undefined) continuation.scope = continuation.frames = continuation.inner = undefined;
  else for (const [cell, saved] of cells) cell.v = saved;

  if (scope!.handler!.shallow === true) reinstallShallow(machine, how);
  else {
    pushLayer(machine, moveScope(scope!, R.scope), OWN);
    if (abort !== undefined) scope!.handler!.abort = abort;
  }
  const { handler } = R.scope;
  machine.frames = frames;
  if (inner !== undefined) reinstallInner(machine, inner);
  if (how === ANSWER) return value;
  return raise(machine, how === THROW ? value : (handler!.abort = newAbort(handler!, undefined, undefined, [])));
};

export const usedUp = (operation: Operation): Error => (operation.multi ? multiUnsupported : resumedTwice)(operation);

function usable(continuation: Continuation): Continuation {
  if (continuation.scope === undefined) throw usedUp(continuation.operation);
  return continuation;
}

type Resume = Fn & { throw: Fn; discard: Fn };

export function resumeFor(continuation: Continuation): Fn {
  const resume = (value: unknown): unknown => drive(resumeOn, usable(continuation), value, ANSWER);
  resume.throw = (error: unknown): unknown => drive(resumeOn, usable(continuation), error, THROW);
  resume.discard = (): void => void drive(resumeOn, usable(continuation), undefined, DISCARD);
  return twinLater(resume, continuation);
}

function makeTwin(this: Continuation): Fn {
  return (value: unknown) => suspend(resumeOn, usable(this), value, ANSWER);
}

/**
 * Reads `target.throw` or `target.discard` for a call from a twin. Those of a `resume` get their twins here, since
 * few clauses use them and every capture would pay.
 */
export function resumeMethod(target: Resume, name: "throw" | "discard"): Fn {
  const method = target[name];
  const continuation = typeof target === "function" && (R.twins.get(target) as Continuation | Fn | undefined);
  // One with a name is the user's replacement.
  if (typeof continuation !== "object" || !("inner" in continuation) || method.name !== "") return method;
  return twin(method, (error: unknown) =>
    name === "throw"
      ? suspend(resumeOn, usable(continuation), error, THROW)
      : andThen(suspend(resumeOn, usable(continuation), undefined, DISCARD), () => undefined),
  );
}
