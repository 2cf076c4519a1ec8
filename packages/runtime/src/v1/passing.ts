// For stored output whose body passes continuations, and returns the answer of the whole `handle`. To the runtime it is
// all one twin outside the handler, which is in force between `enterBody` and `leaveBody` with no layer.
import { MAX_FRAMES, sealed, tooDeep, usedUp } from "../errors";
import { runHandler } from "../forms";
import { captureFor } from "../machine/forms";
import { afterwards, later, MAX_DEPTH } from "../machine/frames";
import { link } from "../machine/heap";
import { endHandler, enterLayer, leaveLayer } from "../machine/layers";
import { drive } from "../machine/run";
import { ANSWER, type Clause, type Fn, type Operation, OWN, type Scope, SEAL } from "../model";
import { handlerScope } from "../clauses";
import { capabilitiesOf, clauseOf, moveScope } from "../scope";
import { type LazyTwin, stampNew, twinOf } from "../stamps";
import { apply, BOTTOM, R } from "../state";
import { addWaiting, finishCallers, replaceCallers } from "./passing-trace";
import { type Assumption, holds, type SetUp } from "./specialised";
import { open, Ticket } from "./ticket";

/** A continuation: its code, the next one, and its variables. */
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

const finish: Continue["run"] = (_, value) => endBody(value, false);
const callNow: Continue["run"] = ({ a: fn, b: args }) => apply(fn as Fn, undefined, args as unknown[]);

type Resume = (k: Continue, value: unknown) => unknown;

export function enterBody(ticket: Ticket): Ticket {
  const scope = open(ticket);
  R.scope = scope.outside;
  enterLayer(scope, OWN);
  return ticket;
}

/** The scope to enter for a continuation that may be resumed anywhere. */
export const movedHere = (ticket: Ticket): Ticket =>
  open(ticket).outside === R.scope ? ticket : new Ticket(moveScope(open(ticket), R.scope));

/** Marks the handlers whose bodies pass continuations, since `leaveBody` must leave no other scope. */
const layerless = /* @__PURE__ */ new WeakSet<object>();

/** The scope in force, which is about to be left. */
function bodyScope(): Scope {
  const { scope } = R;
  if (scope.handler.within & SEAL && !layerless.has(scope.handler)) throw sealed();
  return scope;
}

export function leaveBody(): void {
  const { handler, outside } = bodyScope();
  handler.active--;
  R.scope = outside;
}

// A clause that runs nobody else's code does not leave the body. Whoever enters that from outside puts things back.

export const isOutside = (scope: Ticket): boolean => R.scope !== open(scope);

export function visitBody(scope: Ticket, resume: Resume, k: Continue, value: unknown): unknown {
  enterBody(scope);
  try {
    return resume(k, value);
  } finally {
    if (!isOutside(scope)) leaveBody();
  }
}

/** Such a clause may do arithmetic on what `resume` gives. On anything but a number that could call a `valueOf`. */
export function numberOrLeave(answer: unknown, scope: Ticket): unknown {
  if (typeof answer !== "number" && !isOutside(scope)) leaveBody();
  return answer;
}

export const depthNow = (): number => R.depth;

export function atDepth(answer: unknown, depth: number): unknown {
  R.depth = depth | 0;
  return answer;
}

function endBody(outcome: unknown, threw: boolean): unknown {
  const { handler } = R.scope;
  leaveBody();
  return endHandler(handler, outcome, threw);
}

/** Gives the stack of an error from a copy the callers that wait in `k`. One from a clause is left alone. */
export function traced(error: unknown, k: Continue, scope: Ticket): unknown {
  if (R.scope.handler === open(scope).handler) replaceCallers(error, k, traced);
  return error;
}

/** An exception from a clause has left the body already. */
export function failBody(scope: Ticket, error: unknown): unknown {
  finishCallers(error, failBody);
  if (isOutside(scope)) throw error;
  return endBody(error, true);
}

export function specialisedControl(
  effects: unknown,
  body: Fn | null,
  clauses: object,
  setUp: SetUp,
  assumptions?: Assumption[],
): unknown {
  const handler = handlerScope(effects, body ?? setUp, clauses, 0);
  if (!holds(handler, assumptions)) return runHandler(handler, body!);
  if (handler.within & SEAL) layerless.add(handler);
  const [resume, start, ...depth] = setUp(new Ticket(handler)) as unknown as [Resume, Fn, number?];
  const args = [continuation(finish, undefined), ...depth, ...capabilitiesOf(handler)];
  return drive(resume, continuation(callNow, undefined, start, args), undefined, undefined);
}

export const spent = (): boolean => ++R.depth > MAX_DEPTH;

/** Goes on with `fn(...args)` once the native stack has unwound. `depth` counts the calls that wait in its `k`. */
export function goOnLater(resume: Resume, depth: number, fn: Fn, ...args: unknown[]): unknown {
  if (depth > MAX_FRAMES) throw tooDeep();
  leaveBody();
  return later(ANSWER, () => resume(continuation(callNow, undefined, fn, args), undefined));
}

const ONCE = { operation: { multi: false } } as Clause;

/** The frame of a `k`, at the bottom of its handler's layer. The copies need no layer, so it captures that away. */
const backToCopies = (value: unknown, [resume, k]: [Resume, Continue]): unknown =>
  captureFor(bodyScope(), ONCE, ({ scope, abort }) => {
    scope!.handler.abort = abort;
    return resume(k, value);
  });

function throwPastCopies(error: unknown, [, k]: [Resume, Continue]): never {
  addWaiting(error, k);
  throw error;
}

/** Follows a call from a copy to a function that is not one. If that is suspending, the handler gets its layer. */
export function proceed(result: unknown, paused: boolean, k: Continue, resume: Resume): unknown {
  if (!paused) return k.run(k, result);
  const { scope } = R;
  leaveBody();
  afterwards(backToCopies, throwPastCopies, [resume, k]);
  link(R.paused!, BOTTOM);
  return leaveLayer(scope, OWN, undefined, false);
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
  const resume = (value: unknown): unknown => drive(held.resume, take(held), value, undefined);
  resume.throw = (error: unknown): never => {
    take(held);
    throw error;
  };
  resume.discard = (): void => void take(held);
  return stampNew(resume, held);
}

/** A function that runs the clause for `name` on a `k`. With `single`, it may be resumed once, as a generator may. */
export function handingOver(scope: Ticket, name: string, resume: Resume, single: boolean): Fn {
  const { operation, run: written, self } = clauseOf(open(scope), name)!;
  const run = twinOf(written) ?? written;
  const reusable = operation.multi && !single;
  return (k: Continue, ...args: unknown[]): unknown => {
    leaveBody();
    return run.call(self, resumeFor({ operation, k, resume, reusable, twin: undefined, makeTwin }), ...args);
  };
}
