// Capturing and resuming. Both cost the number of layers crossed: frames never change, so they are shared.
import { newAbort } from "../abort";
import { multiUnsupported, resumedTwice } from "../errors";
import { BOUND, OWN } from "../model";
import type { Abort, Action, Cell, Evidence, Fn, Frame, Layer, Machine, Operation, Scope } from "../model";
import { moveScope, newHandler, newScope } from "../scope";
import { R, type Resumable, resumable, twin, twinOf } from "../state";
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

interface Continuation extends Resumable {
  operation: Operation;
  /** The handler's own layer first. Gone once a continuation that cannot be used again has been used. */
  segments: Segment | undefined;
  /** If it can be used again: each cell with its value at the `perform`. */
  cells: [Cell, unknown][] | undefined;
}

export const ANSWER = 0;
export const THROW = 1;
export const DISCARD = 2;

function prepareForReuse(continuation: Continuation): void {
  const cells: [Cell, unknown][] = [];
  for (let segment = continuation.segments; segment; segment = segment.inner) {
    for (let shared = segment.frames?.shared; shared; shared = shared.next) {
      if (shared.single) return;
      for (const cell of shared.cells) if (cell) cells.push([cell, cell.v]);
    }
  }
  continuation.cells = cells;
}

/** Takes everything up to and including `target` off the machine. */
export function capture(machine: Machine, target: Layer, operation: Operation): Continuation {
  let segments: Segment | undefined;
  let { frames } = machine;
  for (let layer = machine.layers!; ; layer = layer.below!) {
    const { scope, lift } = layer;
    const handler = lift === OWN ? scope.handler : undefined;
    segments = { scope, lift, frames, abort: handler?.abort, inner: segments };
    if (handler) {
      handler.active--;
      handler.abort = undefined;
    }
    frames = layer.frames;
    if (layer === target) break;
  }
  machine.frames = frames;
  machine.layers = target.below;
  R.scope = target.below ? target.below.scope : machine.base;
  const continuation: Continuation = { operation, segments, cells: undefined, twin: undefined, makeTwin };
  if (operation.multi) prepareForReuse(continuation);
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

function reinstall(machine: Machine, segment: Segment): void {
  pushLayer(machine, scopeFor(machine, segment), segment.lift);
  if (segment.abort) segment.scope.handler!.abort = segment.abort;
}

/** A shallow handler leaves only a seam between two lists of frames, and none if the outer list has nothing to do. */
function reinstallShallow(machine: Machine, how: number): void {
  const { frames } = machine;
  if (how === DISCARD) pushLayer(machine, newScope(R.scope, newHandler([], {}, false), undefined), OWN);
  else if (frames && (frames.idle !== 2 * frames.depth || frames.shared?.cells.length)) pushLayer(machine, R.scope, 0);
}

export const resumeOn: Action<Continuation, unknown, number> = (machine, continuation, value, how) => {
  const { segments } = continuation;
  if (continuation.cells) for (const [cell, saved] of continuation.cells) cell.v = saved;
  else continuation.segments = undefined;

  if (segments!.scope.handler!.shallow) reinstallShallow(machine, how);
  else reinstall(machine, segments!);
  const { handler } = R.scope;
  machine.frames = segments!.frames;
  for (let segment = segments!.inner; segment; segment = segment.inner) {
    reinstall(machine, segment);
    machine.frames = segment.frames;
  }
  if (how === ANSWER) return value;
  return raise(machine, how === THROW ? value : (handler!.abort = newAbort(handler!, undefined, undefined, [])));
};

export const usedUp = (operation: Operation): Error => (operation.multi ? multiUnsupported : resumedTwice)(operation);

function usable(continuation: Continuation): Continuation {
  if (!continuation.segments) throw usedUp(continuation.operation);
  return continuation;
}

type Resume = Fn & { throw: Fn; discard: Fn };

function resumeFor(continuation: Continuation): Fn {
  const resume = (value: unknown): unknown => drive(resumeOn, usable(continuation), value, ANSWER);
  resume.throw = (error: unknown): unknown => drive(resumeOn, usable(continuation), error, THROW);
  resume.discard = (): void => void drive(resumeOn, usable(continuation), undefined, DISCARD);
  return resumable(resume, continuation);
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
  if (typeof continuation !== "object" || !("segments" in continuation) || method.name !== "") return method;
  return twin(method, (error: unknown) =>
    name === "throw"
      ? suspend(resumeOn, usable(continuation), error, THROW)
      : andThen(suspend(resumeOn, usable(continuation), undefined, DISCARD), () => undefined),
  );
}

/** Runs a control clause, outside its handler, on the continuation up to `target`. */
export function control(machine: Machine, target: Layer, evidence: Evidence, args: unknown[]): unknown {
  const { operation, clause, self } = evidence;
  const resume = resumeFor(capture(machine, target, operation));
  const run = (evidence.twin ??= twinOf(clause) ?? clause);
  return args.length === 1 ? run.call(self, resume, args[0]) : run.call(self, resume, ...args);
}
