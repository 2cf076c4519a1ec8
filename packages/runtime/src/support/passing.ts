// Under `specialisedControl` the body passes continuations, and returns the answer of the whole `handle`. To the
// machine it is all one twin outside the handler, which is in force between `enterBody` and `leaveBody` with no layer.
import { leave } from "../abort";
import { MAX_FRAMES, tooDeep } from "../errors";
import { runHandler } from "../forms";
import { usedUp } from "../machine/continuation";
import { afterwards, MAX_DEPTH, suspend } from "../machine/frames";
import { drive, endHandler, pushLayer, raise, takeOver } from "../machine/run";
import { type Action, type Fn, type Operation, OWN, type Scope, type Suspension } from "../model";
import { capabilitiesOf, handlerScope, moveScope } from "../scope";
import { apply, R as registers, type LazyTwin, twinLater, twinOf } from "../state";
import { addCallers, finishCallers, replaceCallers } from "./passing-trace";
import { type Assumption, evidenceFor, holds, type SetUp } from "./specialised";

// The engine folds a constant of this file into the code, and not an import.
const R = registers;

/** A continuation: its code, the next one, and its variables. A closure would cost twice as much to make and call. */
export interface Continue {
  run(self: Continue, value: unknown): unknown;
  k: Continue | undefined;
  a: unknown;
  b: unknown;
  c: unknown;
}

/** With more than three variables, `c` is an array of the rest. */
export const continuation = (
  run: Continue["run"],
  k: Continue | undefined,
  a?: unknown,
  b?: unknown,
  c?: unknown,
): Continue => ({ run, k, a, b, c });

const finish: Continue["run"] = (_, value) => endBody(R.scope, value, false);
const callNow: Continue["run"] = ({ a: fn, b: args }) => apply(fn as Fn, undefined, args as unknown[]);

type Resume = (k: Continue, value: unknown) => unknown;

export function enterBody(scope: Scope): Scope {
  scope.handler!.active++;
  return (R.scope = scope);
}

/** The scope to enter for a continuation that may be resumed anywhere. */
export const movedHere = (scope: Scope): Scope => moveScope(scope, R.scope);

export function leaveBody(): void {
  const { handler, parent } = R.scope;
  handler!.active--;
  R.scope = parent!;
}

// Inert clauses do not leave the body. Whoever enters it from outside puts things back, unless that has been done.

export const isOutside = (scope: Scope): boolean => R.scope !== scope;

export function visitBody(scope: Scope, resume: Resume, k: Continue, value: unknown): unknown {
  enterBody(scope);
  try {
    return resume(k, value);
  } finally {
    if (R.scope === scope) leaveBody();
  }
}

/** A clause is inert only on numbers. */
export const numberOrLeave = (answer: unknown, scope: Scope): unknown =>
  typeof answer === "number" ? answer : leaveFor(answer, scope);

function leaveFor(answer: unknown, scope: Scope): unknown {
  if (R.scope === scope) leaveBody();
  return answer;
}

export const depthNow = (): number => R.depth;

export function atDepth(answer: unknown, depth: number): unknown {
  R.depth = depth;
  return answer;
}

function endBody(scope: Scope, outcome: unknown, threw: boolean): unknown {
  R.scope = scope.parent!;
  const abort = leave(scope.handler!, outcome, threw);
  if (threw && !abort) throw outcome;
  return endHandler(scope.handler!, abort, outcome);
}

/** Gives the stack of an error from a copy the callers that wait in `k`. One from a clause is left alone. */
export function traced(error: unknown, k: Continue, scope: Scope): unknown {
  if (R.scope.handler === scope.handler) replaceCallers(error, k, traced);
  return error;
}

/** An exception from a clause has left the body already. */
export function failBody(scope: Scope, error: unknown): unknown {
  finishCallers(error, failBody);
  if (R.scope !== scope) throw error;
  return endBody(scope, error, true);
}

export function specialisedControl(
  effects: unknown,
  body: Fn | null,
  clauses: object,
  setUp: SetUp,
  assumptions?: Assumption[],
): unknown {
  const scope = handlerScope(effects, body ?? setUp, clauses, false);
  if (!holds(scope, assumptions)) return runHandler(scope, body!);
  scope.handler!.layerless = true;
  const [resume, start, ...depth] = setUp(scope) as unknown as [Resume, Fn, number?];
  const args = [continuation(finish, undefined), ...depth, ...capabilitiesOf(scope.handler!)];
  return drive(resumeNow, resume, continuation(callNow, undefined, start, args), undefined);
}

export const spent = (): boolean => ++R.depth > MAX_DEPTH;

const resumeNow: Action<Resume, Continue, undefined> = (_machine, resume, k) => resume(k, undefined);

/** Goes on with `fn(...args)` once the native stack has unwound. `depth` counts the calls that wait in its `k`. */
export function goOnLater(resume: Resume, depth: number, fn: Fn, ...args: unknown[]): unknown {
  if (depth > MAX_FRAMES) throw tooDeep();
  leaveBody();
  return suspend(resumeNow, resume, continuation(callNow, undefined, fn, args), undefined);
}

/** The frame of a `k`, at the bottom of its handler's layer. The copies need no layer, so it takes that away. */
function backToCopies(value: unknown, [resume, k]: [Resume, Continue]): unknown {
  const machine = R.machine!;
  const { frames, below } = machine.layers!;
  machine.frames = frames;
  machine.layers = below;
  leaveBody();
  return resume(k, value);
}

function throwPastCopies(error: unknown, [, k]: [Resume, Continue]): unknown {
  addCallers(error, k);
  return raise(R.machine!, error);
}

const goGeneral: Action<Scope, Suspension, undefined> = (machine, scope, suspension) => {
  pushLayer(machine, scope, OWN);
  R.paused = suspension;
};

/** Follows a call from a copy to a function that is not one. If that is suspending, the handler gets its layer. */
export function proceed(result: unknown, paused: boolean, k: Continue, resume: Resume): unknown {
  if (!paused) return k.run(k, result);
  const { scope } = R;
  leaveBody();
  afterwards(backToCopies, throwPastCopies, [resume, k]);
  return suspend(goGeneral, scope, R.paused!, undefined);
}

/** What stands behind the `resume` of a clause that lets it escape. */
interface Held extends LazyTwin {
  operation: Operation;
  k: Continue | undefined;
  resume: Resume;
  reusable: boolean;
}

function take(held: Held): Continue {
  const { k } = held;
  if (k === undefined) throw usedUp(held.operation);
  if (held.reusable === false) held.k = undefined;
  return k;
}

function makeTwin(this: Held): Fn {
  return (value: unknown) => this.resume(take(this), value);
}

/** The copies have no `try`, so there is nothing in `k` to catch an exception or to unwind. */
function resumeFor(held: Held): Fn {
  const resume = (value: unknown): unknown => {
    const result = held.resume(take(held), value);
    return R.paused !== undefined ? drive(takeOver, result, undefined, undefined) : result;
  };
  resume.throw = (error: unknown): never => {
    take(held);
    throw error;
  };
  resume.discard = (): void => void take(held);
  return twinLater(resume, held);
}

/** A function that runs the clause for `name` on a `k`. With `single`, it may be resumed once, as a generator may. */
export function handingOver(scope: Scope, name: string, resume: Resume, single: boolean): Fn {
  const { operation, clause, self } = evidenceFor(scope, name)!;
  const run = twinOf(clause) ?? clause;
  const reusable = operation.multi && !single;
  return (k: Continue, ...args: unknown[]): unknown => {
    leaveBody();
    return run.call(self, resumeFor({ operation, k, resume, reusable, twin: undefined, makeTwin }), ...args);
  };
}
