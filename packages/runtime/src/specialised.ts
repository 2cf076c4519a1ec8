// What the optimiser's copies need. The handler is installed as any other, so code that was not copied finds it, and the
// body as it was written is there to fall back on.
import { beginAbort } from "./abort";
import { MAX_FRAMES, sealed, tooDeep, usedUp } from "./errors";
import { runDirect, runHandler } from "./forms";
import { later, MAX_DEPTH } from "./machine/frames";
import { endHandler } from "./machine/layers";
import { drive } from "./machine/run";
import { ANSWER, type Fn, type Handler, type Scope, SEAL } from "./model";
import { handlerScope } from "./clauses";
import { capabilitiesOf, clauseOf, moveScope, scopesOf } from "./scope";
import { type LazyTwin, stampNew } from "./stamps";
import { enterNew, R } from "./state";
import { addCallers, addLines, dropCallers, MAX_CALLERS, stackHere, wantsCaller } from "./trace";

function isAllPlain(handler: Scope): boolean {
  for (let scope = handler; scope !== handler.outside; scope = scope.parent!)
    if (scope.table !== undefined) return false;
  return true;
}

/** `handle`, with a direct `copy` of the body. If the compiler could not read the clauses, the copy `needsPlain` ones. */
export function specialised(effects: unknown, body: Fn, clauses: unknown, copy?: Fn, needsPlain?: boolean): unknown {
  const handler = handlerScope(effects, body, clauses, 0);
  if (copy === undefined || (handler.within & SEAL) !== 0 || (needsPlain === true && !isAllPlain(handler)))
    return runHandler(handler, body);
  return runDirect(handler, (...capabilities) => copy(handler, ...capabilities));
}

/** Starts an abort that the copies carry out by returning, and gives what they return. */
export function abort(handler: Handler, name: string, args: unknown[]): Handler {
  if ((R.now.scope.within & SEAL) !== 0) throw sealed();
  beginAbort(handler, clauseOf(handler, name), args);
  return handler;
}

// Copies that pass their continuation return the answer of the whole `handle`. To the rest of the runtime they are one
// twin outside the handler, which is in force from `pass` to `leave` with no layer.

/** What the copies hand on. The compiler adds a copy of each control clause. */
interface Passing {
  scope: Handler;
  /** The registers, which code in an enclosure cannot get, and so cannot put on an object of its own. */
  issuer: unknown;
  body: Fn | undefined;
  /** Calls `here` at the place of the call with this site id. */
  where(site: number): string[];
}

/** A continuation: its code, the call that it waits for, the next one, and its variables. A closure would cost twice as much. */
interface Continuation {
  run(handler: Passing, self: Continuation, value: unknown): unknown;
  site: number;
  k: Continuation | undefined;
  a: unknown;
  b: unknown;
  c: unknown;
}

/** With more than three variables, `c` is an array of the rest. */
export const continuation = (
  run: Continuation["run"],
  site: number,
  k: Continuation | undefined,
  a?: unknown,
  b?: unknown,
  c?: unknown,
): Continuation => ({ run, site, k, a, b, c });

export function leave({ scope, issuer }: Passing): void {
  if (issuer !== R) throw sealed();
  R.now.scope = scope.outside;
  scope.active = 0;
}

/** The same copies, under a handler like their own but inside the current ones. */
function movedHere(handler: Passing): Passing {
  const scope = moveScope(handler.scope, R.now.scope) as Handler;
  for (const each of scopesOf(scope)) each.handler = scope;
  scope.last = handler.scope.last;
  return { ...handler, scope };
}

const finish: Continuation["run"] = (handler, _, value) => (leave(handler), endHandler(handler.scope, value, false));

const callNow: Continuation["run"] = (handler, { a: fn, b: args }) => (fn as Fn)(handler, ...(args as unknown[]));

/** The error that `traced` has seen, until it leaves the body. */
let tracing: unknown;

function fail(handler: Passing, error: unknown): unknown {
  tracing = undefined;
  // An exception from a clause has left the body already.
  if (R.now.scope !== handler.scope) throw error;
  leave(handler);
  addCallers(error, 1, pass);
  return endHandler(handler.scope, error, true);
}

/** Runs `k` inside the handler, and gives what the `handle` would. */
export function pass(handler: Passing, k: Continuation, value?: unknown): unknown {
  const { depth } = R;
  if (depth > MAX_DEPTH) return later(ANSWER, () => pass(handler, k, value));
  if (handler.issuer !== R) throw sealed();
  const { now } = R;
  if (handler.scope.outside !== now.scope) handler = movedHere(handler);
  const { scope } = handler;
  now.scope = scope;
  scope.active = 1;
  R.depth = depth + 2;
  try {
    value = k.run(handler, k, value);
  } catch (error) {
    value = fail(handler, error);
  }
  R.depth = depth;
  return value;
}

/** The stamp on a `resume` that a clause may keep. */
interface Kept extends LazyTwin {
  handler: Passing;
  k: Continuation | undefined;
  name: string;
  isReusable: boolean;
}

const raise: Continuation["run"] = (handler, { k }, error) => {
  throw traced(error, handler, k!);
};

function take(kept: Kept): Continuation {
  const { k } = kept;
  if (k === undefined) throw usedUp(clauseOf(kept.handler.scope, kept.name).operation);
  if (kept.isReusable === false) kept.k = undefined;
  return k;
}

function resumeKept(kept: Kept, value: unknown, threw: boolean): unknown {
  const k = take(kept);
  kept.handler.scope.level = R.level;
  return pass(kept.handler, threw === true ? continuation(raise, -1, k) : k, value);
}

function makeTwin(this: Kept): Fn {
  return (value: unknown) => resumeKept(this, value, false);
}

/** `k` as the function that the clause for the operation `name` expects. The copies have no `finally` to run. */
export function keep(handler: Passing, k: Continuation, name: string, isReusable: boolean): Fn {
  const kept: Kept = { twin: undefined, makeTwin, handler, k, name, isReusable };
  const resume = (value: unknown): unknown => drive(resumeKept, kept, value, false);
  resume.throw = (error: unknown): unknown => drive(resumeKept, kept, error, true);
  resume.discard = (): void => void take(kept);
  return stampNew(resume, kept);
}

export const spent = (): boolean => ++R.depth > MAX_DEPTH;

let pauses = 0;

/** Goes on with `fn(handler, k, ...args)` once the native stack has unwound. */
export function goOn(fn: Fn, handler: Passing, k: Continuation, ...args: unknown[]): unknown {
  // Counting the calls that wait takes a walk, so it is seldom done.
  if (++pauses % 1024 === 0) {
    let count = 0;
    for (let waiting = k.k; waiting !== undefined; waiting = waiting.k) if (++count > MAX_FRAMES) throw tooDeep();
  }
  leave(handler);
  return later(ANSWER, () => pass(handler, continuation(callNow, -1, undefined, fn, [k, ...args])));
}

/** `handle`, with `copies` that pass continuations. */
export function passing(effects: unknown, body: Fn, clauses: unknown, copies: Passing): unknown {
  const handler = handlerScope(effects, body, clauses, 0);
  if (copies.body === undefined || (handler.within & SEAL) !== 0) return runHandler(handler, body);
  copies.scope = handler;
  copies.issuer = R;
  handler.level = R.level + 1;
  enterNew(handler.outside);
  const args = [continuation(finish, -1, undefined), ...capabilitiesOf(handler)];
  try {
    return drive(pass, copies, continuation(callNow, -1, undefined, copies.body, args), undefined);
  } catch (error) {
    addCallers(error, MAX_CALLERS, passing);
    throw error;
  }
}

export const here = (): string[] => stackHere(1, here);

/** The native stack holds all that has run since the last resumption, returns included. The real callers wait in `k`. */
export function traced(error: unknown, handler: Passing, k: Continuation): unknown {
  if (error === tracing || R.now.scope !== handler.scope || !wantsCaller(error)) return error;
  tracing = error;
  const lines: string[] = [];
  for (let count = 0; k.k !== undefined && count < MAX_CALLERS; k = k.k, count++) lines.push(...handler.where(k.site));
  if (dropCallers(error, traced)) addLines(error, lines);
  return error;
}
