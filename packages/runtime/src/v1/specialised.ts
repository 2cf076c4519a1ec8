// For stored output that has inlined the clauses of a known handler. The handler is installed as any other, so code that
// was not specialised finds it.
import { abortTo } from "../abort";
import { infoOf } from "../effect";
import { handle, runDirect as runBody, runHandler } from "../forms";
import { handleTwin } from "../machine/forms";
import { CAPTURES, CONTROL, type Fn, type Handler } from "../model";
import { handlerScope } from "../clauses";
import { clauseOf, emptyScope, inScope, placeOf } from "../scope";
import { type Maker, R } from "../state";
import { pin } from "./sites";
import { open, ReturnTicket, Ticket } from "./ticket";

/** An effect from another file, one of its operations, and whether that must be `"multi"`. */
export type Assumption = [effect: unknown, name: string, multi: boolean];
export type SetUp = (scope: Ticket) => Fn | undefined;

export const holds = (handler: Handler, assumptions: Assumption[] | undefined): boolean =>
  !assumptions ||
  assumptions.every(([effect, name, multi]) => {
    const [scope, index] = placeOf(handler, name) ?? [];
    const isIt = scope && !Array.isArray(effect) && scope.effect === infoOf(effect);
    return isIt && (scope.effect!.operations[index!].multi || !multi);
  });

/** A `handle` that has been checked and is ready to run. */
interface Prepared {
  scope: Ticket;
  body: Fn;
}

export const runDirect = ({ scope, body }: Prepared): unknown => runBody(open(scope).handler, body);

/** Takes the arguments of a `handle`, whose `body` is the general form, or `null` where the compiler was sure of everything. */
export function specialised(
  effects: unknown,
  body: Fn | null,
  clauses: object,
  setUp: SetUp,
  assumptions?: Assumption[],
): Prepared {
  const handler = handlerScope(effects, body ?? setUp, clauses, 0);
  const scope = new Ticket(handler);
  if ((handler.kind & CAPTURES) === 0) return { scope, body: (holds(handler, assumptions) && setUp(scope)) || body! };
  // A clause that the compiler could not read is a control clause. Its handler goes inside one that handles nothing.
  return { scope: new Ticket(emptyScope(R.scope)), body: () => (handle as Fn)(effects, body, clauses) };
}

/** For control clauses that run as plain and abort clauses do. */
export function specialisedInPlace(
  effects: unknown,
  body: Fn | null,
  clauses: object,
  setUp: SetUp,
  assumptions?: Assumption[],
): unknown {
  const handler = handlerScope(effects, body ?? setUp, clauses, 0);
  return holds(handler, assumptions) ? runBody(handler, setUp(new Ticket(handler))!) : runHandler(handler, body!);
}

/** It offers faster forms of the plain clauses. A look-up calls the clauses as they were written, which means the same. */
export function provide(_scope: Ticket, _inlined: Record<string, Fn>): void {}

export const clausesOf = (scope: Ticket): object => open(scope).clauses;

export function runnerOf(ticket: Ticket, name: string): Fn {
  const { outside, clauses } = open(ticket);
  return (...args) => inScope(outside, clauses[name] as Fn, clauses, args);
}

export function stepOutside(scope: Ticket): Ticket {
  const inside = new ReturnTicket(R.scope);
  R.scope = open(scope).outside;
  return inside;
}

export function stepBack(inside: Ticket): void {
  R.scope = ReturnTicket.open(inside);
}

export const isInside = (scope: Ticket): boolean => R.scope !== open(scope).outside;

export const outside = (scope: Ticket, clause: Fn, args: unknown[]): unknown =>
  inScope(open(scope).outside, clause, undefined, args);

/** `pin` for an inlined clause, which may not have switched the scope. */
export function pinOutside(scope: Ticket, target: Record<string, Maker>, name: string): Fn {
  const run = pin(target, name);
  return (...args) => outside(scope, run, args);
}

/** A control clause that never resumes is an abort whose first argument nobody reads. */
export function beginAbort(ticket: Ticket, name: string, args: unknown[]): Error {
  const clause = clauseOf(open(ticket), name)!;
  return abortTo(open(ticket), clause, clause.kind === CONTROL ? [undefined, ...args] : args);
}

export const pendingAbort = (scope: Ticket): Error | undefined => open(scope).handler.abort?.error;

export function unwind(abort: Error): never {
  throw abort;
}

/** These also get faster forms of some control clauses, which they do without. */
export const handleInPlace = (effects: unknown, body: Fn, clauses: object): unknown =>
  (handle as Fn)(effects, body, clauses);

export const handleInPlaceTwin = handleTwin;
