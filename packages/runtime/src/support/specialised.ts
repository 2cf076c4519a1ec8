// What the optimiser's code needs. It inlines the clauses of a known handler, but the handler is still installed as
// any other, so code that the optimiser did not see finds it.
import { abortTo, leave } from "../abort";
import { infoOf, isFixed, routeOf } from "../effect";
import { MAX_FRAMES, tooDeep } from "../errors";
import { inScope, pin, prepare, type Prepared, runDirect, runHandler } from "../forms";
import { runHandled } from "../machine/forms";
import { MAX_DEPTH, save, suspend } from "../machine/frames";
import { drive, endHandler, pushLayer } from "../machine/run";
import { type Abort, type Action, CONTROL, type Evidence, type Fn, type Frame, OTHER, OWN, PLAIN, type Scope, type Suspension } from "../model";
import { capabilitiesOf, handlerScope, moveScope, newHandler, newScope, resolve, runnerFor } from "../scope";
import { apply, type Maker, R } from "../state";

/** An effect from another file, one of its operations, and whether that must be `"multi"`. */
type Assumption = [effect: unknown, name: string, multi: boolean];
type SetUp = (scope: Scope) => Fn | undefined;

function evidenceFor(scope: Scope, name: string): Evidence | undefined {
  let evidence = scope.evidence;
  while (evidence && evidence.operation.name !== name) evidence = evidence.next;
  return evidence;
}

const holds = (scope: Scope, assumptions: Assumption[] | undefined): boolean =>
  !assumptions ||
  assumptions.every(([effect, name, multi]) => {
    const operation = evidenceFor(scope, name)?.operation;
    return operation && !Array.isArray(effect) && operation.effect === infoOf(effect) && (operation.multi || !multi);
  });

/**
 * Takes the arguments of a `handle`, whose `body` is the general form, or `null` where the compiler is sure of
 * everything. `runDirect` takes the result, so that this frame is off the stack while the body runs.
 */
export function specialised(effects: unknown, body: Fn | null, clauses: object, setUp: SetUp, assumptions?: Assumption[]): Prepared {
  const scope = handlerScope(effects, body ?? setUp, clauses, false);
  if (!scope.handler!.captures) return prepare(scope, (holds(scope, assumptions) && setUp(scope)) || body!);
  // A clause that the compiler could not read is a control clause. Its handler goes inside one that handles nothing.
  const empty = newScope(R.scope, newHandler([], {}, false), undefined);
  return prepare(empty, () => runHandler(moveScope(scope, empty), body!));
}

/** For control clauses that run as plain and abort clauses do. */
export function specialisedInPlace(effects: unknown, body: Fn | null, clauses: object, setUp: SetUp, assumptions?: Assumption[]): unknown {
  const scope = handlerScope(effects, body ?? setUp, clauses, false);
  return holds(scope, assumptions) ? runDirect(prepare(scope, setUp(scope)!)) : runHandler(scope, body!);
}

export function provide(scope: Scope, inlined: Record<string, Fn>): void {
  for (let evidence = scope.evidence; evidence; evidence = evidence.next) {
    const { name } = evidence.operation;
    if (evidence.kind === PLAIN && Object.hasOwn(inlined, name)) evidence.run = inlined[name];
  }
}

export const runnerOf = (scope: Scope, name: string): Fn => runnerFor(evidenceFor(scope, name)!);

export const clausesOf = (scope: Scope): object => scope.handler!.clauses;

export function stepOutside(scope: Scope): Scope {
  const inside = R.scope;
  R.scope = scope.parent!;
  return inside;
}

export function stepBack(inside: Scope): void {
  R.scope = inside;
}

export const isInside = (scope: Scope): boolean => R.scope !== scope.parent;

export const outside = (scope: Scope, clause: Fn, args: unknown[]): unknown => inScope(scope.parent!, clause, undefined, args);

/** `pin` for an inlined clause, which may not have switched the scope. */
export function pinOutside(scope: Scope, target: Record<string, Maker>, name: string): Fn {
  const route = isFixed(target) && routeOf(target[name]);
  const found = route && (outside(scope, resolve, [route]) as Evidence);
  if (found && found.kind !== OTHER && !scope.parks) return runnerFor(found);
  return (...args: unknown[]) => outside(scope, () => pin(target, name)(...args), []);
}

/** A control clause that never resumes is an abort whose first argument nobody reads. */
export function beginAbort(scope: Scope, name: string, args: unknown[]): Abort {
  const evidence = evidenceFor(scope, name)!;
  return abortTo(evidence, evidence.kind === CONTROL ? [undefined, ...args] : args);
}

export const pendingAbort = (scope: Scope): Abort | undefined => scope.handler!.abort;

export function unwind(abort: Abort): never {
  throw abort;
}

function withInPlace(effects: unknown, body: Fn, clauses: object, inPlace: Record<string, Fn>): Scope {
  const scope = handlerScope(effects, body, clauses, false);
  for (let evidence = scope.evidence; evidence; evidence = evidence.next) {
    const { name } = evidence.operation;
    // Even the first resumption of a `"multi"` operation resets cells, which takes a capture.
    if (Object.hasOwn(inPlace, name) && !evidence.operation.multi) evidence.inPlace = inPlace[name];
  }
  return scope;
}

/** `handle`, with a form of some control clauses that returns what they would resume with. */
export const handleInPlace = (effects: unknown, body: Fn, clauses: object, inPlace: Record<string, Fn>): unknown =>
  runHandler(withInPlace(effects, body, clauses, inPlace), body);

export const handleInPlaceTwin = (effects: unknown, body: Fn, clauses: object, inPlace: Record<string, Fn>): unknown =>
  suspend(runHandled, withInPlace(effects, body, clauses, inPlace), body, undefined);

// Under `specialisedControl` the body passes continuations, and returns the answer of the whole `handle`. To the
// machine it is all one twin outside the handler, which is in force between `enterBody` and `leaveBody` with no layer.

/** A continuation: its code, the next one, and its variables. A closure would cost twice as much to make and call. */
interface Continue {
  run(self: Continue, value: unknown): unknown;
  k: Continue | undefined;
  a: unknown;
  b: unknown;
  c: unknown;
}

/** With more than three variables, `c` is an array of the rest. */
export const then = (run: Continue["run"], k: Continue | undefined, a?: unknown, b?: unknown, c?: unknown): Continue => ({ run, k, a, b, c });

const finish: Continue["run"] = ({ a: scope }, value) => endBody(scope as Scope, value, false);
const callNow: Continue["run"] = ({ a: fn, b: args }) => apply(fn as Fn, undefined, args as unknown[]);

type Resume = (k: Continue, value: unknown) => unknown;

export function enterBody(scope: Scope): number {
  scope.handler!.active++;
  R.scope = scope;
  return R.depth;
}

export function leaveBody(scope: Scope): void {
  scope.handler!.active--;
  R.scope = scope.parent!;
}

export function resetDepth(depth: number): void {
  R.depth = depth;
}

function endBody(scope: Scope, outcome: unknown, threw: boolean): unknown {
  R.scope = scope.parent!;
  const abort = leave(scope.handler!, outcome, threw);
  if (threw && !abort) throw outcome;
  return endHandler(scope.handler!, abort, outcome);
}

/** An exception from a clause has left the body already. */
export function failBody(scope: Scope, error: unknown): unknown {
  if (R.scope !== scope) throw error;
  return endBody(scope, error, true);
}

export function specialisedControl(effects: unknown, body: Fn | null, clauses: object, setUp: SetUp, assumptions?: Assumption[]): unknown {
  const scope = handlerScope(effects, body ?? setUp, clauses, false);
  if (!holds(scope, assumptions)) return runHandler(scope, body!);
  scope.handler!.layerless = true;
  const [resume, start, ...depth] = setUp(scope) as unknown as [Resume, Fn, number?];
  const args = [then(finish, undefined, scope), ...depth, ...capabilitiesOf(scope.handler!)];
  return drive(resumeNow, resume, then(callNow, undefined, start, args), undefined);
}

export const spent = (): boolean => ++R.depth > MAX_DEPTH;

const resumeNow: Action<Resume, Continue, undefined> = (_machine, resume, k) => resume(k, undefined);

/** Goes on with `fn(...args)` once the native stack has unwound. `depth` counts the calls that wait in its `k`. */
export function goOnLater(scope: Scope, resume: Resume, depth: number, fn: Fn, ...args: unknown[]): unknown {
  if (depth > MAX_FRAMES) throw tooDeep();
  leaveBody(scope);
  return suspend(resumeNow, resume, then(callNow, undefined, fn, args), undefined);
}

/** The frame of a `k`, at the bottom of its handler's layer. The copies need no layer, so it takes that away. */
function backToCopies(this: Frame): unknown {
  R.reentering = 0;
  if (R.throwing) {
    R.throwing = 0;
    throw this.v;
  }
  const machine = R.machine!;
  const { frames, below, scope } = machine.layers!;
  machine.frames = frames;
  machine.layers = below;
  leaveBody(scope);
  return (this.a as Resume)(this.b as Continue, this.v);
}

const goGeneral: Action<Scope, Suspension, undefined> = (machine, scope, suspension) => {
  pushLayer(machine, scope, OWN);
  R.paused = 1;
  return suspension;
};

/** Follows a call from a copy to a function that is not one. If that is suspending, the handler gets its layer. */
export function proceed(result: unknown, paused: number, k: Continue, scope: Scope, resume: Resume): unknown {
  if (!paused) return k.run(k, result);
  leaveBody(scope);
  return suspend(goGeneral, scope, save(result as Suspension, backToCopies, 2, resume, k), undefined);
}
