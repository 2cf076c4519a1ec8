// `handleAsync`. Nothing is captured across an `await`: the async function that performs waits for a promise, which
// `resume` settles. That is why it is one-shot.
import { leave, newAbort } from "../abort";
import { inScope } from "../forms";
import { ANSWER, DISCARD, THROW, usedUp } from "../machine/continuation";
import { applyTwin } from "../machine/frames";
import { newMachine, raise, runMachine } from "../machine/run";
import type { Evidence, Fn, Machine, Scope } from "../model";
import { capabilitiesOf, handlerScope } from "../scope";
import { R } from "../state";
import type { HandleAsync } from "../types";

/** Runs `machine` in `scope`, and tells whoever waits for it if it ends. */
function advance(machine: Machine, scope: Scope, step: () => unknown): void {
  machine.parked = false;
  const value = inScope(scope, runMachine as Fn, undefined, [machine, step]);
  if (!machine.parked) machine.finish!(value, machine.threw);
}

/** Calls `fn` as an async function would, so that it may perform the control operations of a `handleAsync`. */
function callAsync(scope: Scope, fn: Fn, self: unknown, args: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const machine = newMachine((value, threw) => (threw ? reject(value) : resolve(value)));
    machine.base = scope;
    advance(machine, scope, () => applyTwin(fn, self, args));
  });
}

type Exit = () => unknown;

/** Hands each exit from the body to whoever entered it last. Exits of concurrent tasks wait their turn. */
class Door {
  #waiting: ((result: unknown) => void)[] = [];
  #exits: Exit[] = [];

  enter(): Promise<unknown> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  leave(exit?: Exit): void {
    if (exit) this.#exits.push(exit);
    while (this.#waiting.length > 0 && this.#exits.length > 0) this.#waiting.pop()!(this.#exits.shift()!());
  }
}

/**
 * The body goes on inside the handlers of whoever resumes it. A timer or an event has none, and then the body keeps
 * those that it had, as it does across any `await`.
 */
function moveUnder(scope: Scope, parent: Scope): void {
  for (let outer: Scope | undefined = parent; outer; outer = outer.parent) if (outer === scope) return;
  if (parent.parent) scope.parent = parent;
}

function resumeFor(door: Door, machine: Machine, { operation, scope }: Evidence): Fn {
  const inside = R.scope;
  const handler = scope.handler!;
  let used = false;
  const proceed = (value: unknown, how: number): Promise<unknown> => {
    if (used) throw usedUp(operation);
    used = true;
    moveUnder(scope, R.scope);
    const result = door.enter();
    // A later microtask, so that a clause that resumes at once does not grow the native stack.
    void Promise.resolve().then(() => {
      if (how === DISCARD) value = handler.abort = newAbort(handler, undefined, undefined, []);
      advance(machine, inside, () => (how === ANSWER ? value : raise(machine, value)));
      door.leave();
    });
    return result;
  };
  return Object.assign((value: unknown) => proceed(value, ANSWER), {
    throw: (error: unknown) => proceed(error, THROW),
    discard: () => proceed(undefined, DISCARD).then(() => {}),
  });
}

/** `handle` for a body that awaits. Abort and control clauses may be async, and `resume` returns a promise. */
export const handleAsync = ((effects: unknown, body: Fn, clauses: unknown): Promise<unknown> => {
  const scope = handlerScope(effects, body, clauses, false);
  const handler = scope.handler!;
  const door = new Door();
  const result = door.enter();
  scope.parks ||= handler.captures;
  handler.active++;

  handler.park = (machine, evidence, args) => {
    const resume = resumeFor(door, machine, evidence);
    machine.parked = true;
    door.leave(() => callAsync(scope.parent!, evidence.clause, evidence.self, [resume, ...args]));
  };

  const end = (outcome: unknown, threw: boolean): void => {
    const abort = leave(handler, outcome, threw);
    const last = handler.clauses.return as Fn | undefined;
    door.leave(() => {
      if (abort) return abort.clause && callAsync(scope.parent!, abort.clause, abort.self, abort.args);
      if (threw) return Promise.reject(outcome);
      return last ? callAsync(scope.parent!, last, clauses, [outcome]) : outcome;
    });
  };
  callAsync(scope, body, undefined, capabilitiesOf(handler)).then(
    (value) => end(value, false),
    (error: unknown) => end(error, true),
  );
  return result;
}) as HandleAsync;
