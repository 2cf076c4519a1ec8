// What the optimiser's code needs. It inlines the clauses of a known handler, but the handler is still installed as
// any other, so code that the optimiser did not see finds it.
import { abortTo } from "../abort";
import { infoOf, isFixed, routeOf } from "../effect";
import { inScope, pin, prepare, type Prepared, runDirect, runHandler } from "../forms";
import { runHandled } from "../machine/forms";
import { suspend } from "../machine/frames";
import { type Abort, CONTROL, type Evidence, type Fn, OTHER, PLAIN, type Scope } from "../model";
import { handlerScope, moveScope, newHandler, newScope, resolve, runnerFor } from "../scope";
import { type Maker, R } from "../state";

/** An effect from another file, one of its operations, and whether that must be `"multi"`. */
export type Assumption = [effect: unknown, name: string, multi: boolean];
export type SetUp = (scope: Scope) => Fn | undefined;

export function evidenceFor(scope: Scope, name: string): Evidence | undefined {
  let evidence = scope.evidence;
  while (evidence && evidence.operation.name !== name) evidence = evidence.next;
  return evidence;
}

export const holds = (scope: Scope, assumptions: Assumption[] | undefined): boolean =>
  !assumptions ||
  assumptions.every(([effect, name, multi]) => {
    const operation = evidenceFor(scope, name)?.operation;
    return operation && !Array.isArray(effect) && operation.effect === infoOf(effect) && (operation.multi || !multi);
  });

/**
 * Takes the arguments of a `handle`, whose `body` is the general form, or `null` where the compiler is sure of
 * everything. `runDirect` takes the result, so that this frame is off the stack while the body runs.
 */
export function specialised(
  effects: unknown,
  body: Fn | null,
  clauses: object,
  setUp: SetUp,
  assumptions?: Assumption[],
): Prepared {
  const scope = handlerScope(effects, body ?? setUp, clauses, false);
  if (!scope.handler!.captures) return prepare(scope, (holds(scope, assumptions) && setUp(scope)) || body!);
  // A clause that the compiler could not read is a control clause. Its handler goes inside one that handles nothing.
  const empty = newScope(R.scope, newHandler([], {}, false), undefined);
  return prepare(empty, () => runHandler(moveScope(scope, empty), body!));
}

/** For control clauses that run as plain and abort clauses do. */
export function specialisedInPlace(
  effects: unknown,
  body: Fn | null,
  clauses: object,
  setUp: SetUp,
  assumptions?: Assumption[],
): unknown {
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

export const outside = (scope: Scope, clause: Fn, args: unknown[]): unknown =>
  inScope(scope.parent!, clause, undefined, args);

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
