// Which divisions are in force. Each call into one is a scope among the handlers', so the effect runtime takes it
// wherever it takes them: across `await`, into a captured continuation, and back out for a clause.
import { refuseChanges } from "./builtins/writes";
import type { Division } from "./division";
import { forgetSuspension, R, runHandled, type Scope, sealScope } from "./handlers";
import type { Mirror } from "./membrane/mirror";
import type { Denial } from "./violation";

const NONE: readonly Call[] = [];

export class Call {
  /** The first denial, which the boundary throws again. */
  denial: Denial | undefined = undefined;
  /** Whether the boundary has done that. */
  hasThrown = false;
  /** The copies that it has been lent, to be compared when it ends. */
  lent: Set<Mirror> | undefined = undefined;
  /** Whether the boundary is still on the stack. */
  running = true;
  /** Whether the promise that it returned has yet to settle. */
  pending = false;
  /** Whether a callback or a wrapper holds on to it. */
  kept = false;
  /** The scope that it was entered with, and the calls in force there. */
  scope: Scope | undefined = undefined;
  chain: readonly Call[] = NONE;
  /** The caller's suspension, which the runtime may be in the middle of when it touches a wrapper. */
  paused: typeof R.paused = undefined;

  /** With `visiting`, that call has called out: the code that runs is a lender's, on the lender's own objects. */
  constructor(
    readonly division: Division,
    readonly visiting: Call | undefined,
  ) {}

  /** For the runtime's list of what is in force. */
  get name(): string {
    return `enclosure ${this.division.name}`;
  }
}

export const callOf = (scope: Scope): Call | undefined => (scope.effect instanceof Call ? scope.effect : undefined);

let seen: Scope | undefined;
let inForce = NONE;

function look(): readonly Call[] {
  let found: Call[] | undefined;
  for (let scope: Scope | undefined = (seen = R.scope); scope; scope = scope.parent) {
    const call = callOf(scope);
    if (call) (found ??= []).push(call);
  }
  return (inForce = found ?? NONE);
}

/** The calls in force, innermost first. Each of their divisions must allow an access. */
export function calls(): readonly Call[] {
  const { scope } = R;
  if (scope.parent === undefined) return NONE;
  const call = scope.effect as object as Call | undefined;
  return call?.scope === scope ? call.chain : scope === seen ? inForce : look();
}

/** The scope in force, for a callback to run in later. */
export function keepScope(): Scope {
  for (const call of calls()) (call.visiting ?? call).kept = true;
  return R.scope;
}

export const isConfined = (): boolean => calls() !== NONE;

/** The call into `division` that is in force, if there is one. */
export function callInto(division: Division): Call | undefined {
  for (const call of calls()) if (call.division === division) return call.visiting ?? call;
  return undefined;
}

/** The scope of `call` inside `parent`. Calls back and forth across one boundary do not pile up. */
export function scopeOf(call: Call, parent: Scope): Scope {
  if (callOf(parent)?.division === call.division) parent = parent.parent!;
  return sealScope(parent, call);
}

/** Puts a call into `division` in force. The caller puts the old scope back, and then calls `endCall`. */
export function beginCall(division: Division): Call {
  const outside = R.scope;
  refuseChanges();
  let call = division.spare;
  if (call !== undefined && !call.running && call.scope!.parent === outside && call.denial === undefined)
    call.running = true;
  else {
    const outer = calls();
    call = new Call(division, undefined);
    call.scope = scopeOf(call, outside);
    call.chain = [call, ...(call.scope.parent === outside ? outer : outer.slice(1))];
    division.spare = call;
  }
  call.paused = R.paused;
  R.paused = undefined;
  R.scope = call.scope!;
  return call;
}

export function endCall(call: Call): void {
  forgetSuspension();
  R.paused = call.paused;
  call.running = false;
  const { division } = call;
  if ((call.kept || call.pending || call.hasThrown || call.lent !== undefined) && division.spare === call)
    division.spare = undefined;
}

export function within<T>(scope: Scope, run: () => T): T {
  const { scope: outside, paused } = R;
  R.scope = scope;
  forgetSuspension();
  try {
    return run();
  } finally {
    forgetSuspension();
    R.paused = paused;
    R.scope = outside;
  }
}

/** `within`, for a twin: a continuation that is captured inside `run` carries `call` with it. */
export const withinTwin = (call: Call, run: () => unknown): unknown => runHandled(sealScope(R.scope, call), run);

function rootScope(): Scope {
  let { scope } = R;
  while (scope.parent) scope = scope.parent;
  return scope;
}

/** For the work of Node's loader and of this library. `run` must not call anything that enclosed code supplied. */
export function asRoot<T>(run: () => T): T {
  refuseChanges();
  return within(rootScope(), run);
}

/** The scope of whoever made the innermost call into `division`. */
export function callerOf(division: Division): Scope {
  let scope: Scope | undefined = R.scope;
  while (scope && callOf(scope)?.division !== division) scope = scope.parent;
  return scope?.parent ?? R.scope;
}
