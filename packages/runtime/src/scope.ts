// Handlers, the scopes that they make, and the look-up of an operation in them.
import { abortTo } from "./abort";
import { infoOf } from "./effect";
import { barrier, escaped, expected, MAX_FRAMES, nameOf, tooDeep, unhandled } from "./errors";
import { ABORT, CONTROL, OTHER, PLAIN } from "./model";
import type { EffectInfo, Evidence, Fn, Handler, Operation, Route, Scope } from "./model";
import { apply, isObject, R } from "./state";
import { frameInTheWay } from "./trace";

function runPlain(this: Evidence, ...args: unknown[]): unknown {
  const inside = R.scope;
  R.scope = this.scope.parent!;
  try {
    return apply(this.clause, this.self, args);
  } finally {
    R.scope = inside;
  }
}

function runAbort(this: Evidence, ...args: unknown[]): never {
  throw abortTo(this, args);
}

/** Direct code cannot be captured. */
function runControl(this: Evidence): never {
  throw uncapturable(this);
}

export const uncapturable = ({ operation, scope }: Evidence): Error =>
  scope.handler!.active ? barrier(operation, frameInTheWay()) : escaped(operation);

function runOther(this: Evidence, ...args: unknown[]): unknown {
  return apply(this.clause, this.self, args);
}

/** `run` as a function of its own. An inlined clause is an arrow, which needs no `this` and is faster to call as it is. */
export function runnerFor(evidence: Pick<Evidence, "run">): Fn {
  const { run } = evidence;
  return "prototype" in run ? run.bind(evidence) : run;
}

export function newScope(parent: Scope, handler: Handler | undefined, masked: EffectInfo | undefined): Scope {
  if (parent.depth > MAX_FRAMES) throw tooDeep();
  return { parent, handler, masked, evidence: undefined, depth: parent.depth + 1, parks: parent.parks };
}

function addEvidence(scope: Scope, run: Fn, kind: number, operation: Operation, clause: Fn, self: unknown): void {
  scope.evidence = {
    run,
    kind,
    operation,
    scope,
    clause,
    self,
    inPlace: undefined,
    twin: undefined,
    next: scope.evidence,
  };
}

/** An operation named `toString` is not handled by the method that every object inherits. */
function clauseIn(clauses: Record<string, unknown> | undefined, name: string): unknown {
  const clause = clauses?.[name];
  return clause === (Object.prototype as Record<string, unknown>)[name] ? undefined : clause;
}

function addClause(scope: Scope, handler: Handler, operation: Operation): void {
  const clause = clauseIn(handler.clauses, operation.name);
  if (clause === undefined) return;
  if (typeof clause === "function")
    return addEvidence(scope, runPlain, PLAIN, operation, clause as Fn, handler.clauses);
  const { abort, control } = (clause ?? {}) as { abort?: Fn; control?: Fn };
  if (typeof abort === "function" && !control) return addEvidence(scope, runAbort, ABORT, operation, abort, clause);
  if (typeof control !== "function" || abort) {
    throw expected(`a function, { abort } or { control } as the clause for ${nameOf(operation)}`, clause);
  }
  handler.captures = true;
  addEvidence(scope, runControl, CONTROL, operation, control, clause);
}

function infosOf(effects: unknown): EffectInfo[] {
  if (!Array.isArray(effects)) return [infoOf(effects)];
  const infos = effects.map(infoOf);
  const seen = new Map<string, Operation>();
  for (const operation of infos.flatMap((info) => info.operations)) {
    const other = seen.get(operation.name);
    if (other) throw new TypeError(`${nameOf(other)} and ${nameOf(operation)} share a name. Nest two handles instead.`);
    seen.set(operation.name, operation);
  }
  return infos;
}

export const newHandler = (effects: EffectInfo[], clauses: object, shallow: boolean): Handler => ({
  effects,
  clauses: clauses as Handler["clauses"],
  shallow,
  captures: false,
  active: 0,
  abort: undefined,
  layerless: false,
  park: undefined,
});

export function checkBody(body: unknown): Fn {
  if (typeof body !== "function") throw expected("a function as the body", body);
  return body as Fn;
}

/** Checks the arguments of a `handle`, and makes its scope inside the current one. */
export function handlerScope(effects: unknown, body: unknown, clauses: unknown, shallow: boolean): Scope {
  const infos = infosOf(effects);
  checkBody(body);
  if (!isObject(clauses)) throw expected("an object of clauses", clauses);
  const handler = newHandler(infos, clauses, shallow);
  const last = handler.clauses.return;
  if (last !== undefined && typeof last !== "function") throw expected("a function as the return clause", last);
  const scope = newScope(R.scope, handler, undefined);
  for (const effect of infos) for (const operation of effect.operations) addClause(scope, handler, operation);
  return scope;
}

export const capabilitiesOf = (handler: Handler): object[] =>
  handler.effects.map((effect) => new effect.Capability(handler));

/** The same handler or mask inside `parent`, for a continuation that is resumed somewhere else. */
export function moveScope(scope: Scope, parent: Scope): Scope {
  if (scope.parent === parent) return scope;
  const moved = newScope(parent, scope.handler, scope.masked);
  for (let e = scope.evidence; e; e = e.next) moved.evidence = { ...e, scope: moved, next: moved.evidence };
  return moved;
}

function search({ operation, owner }: Route): Evidence {
  const { effect } = operation;
  let scope: Scope | undefined = R.scope;
  while (owner && scope && scope.handler !== owner) scope = scope.parent;
  const fail = scope ? unhandled : escaped;
  for (let skip = 0; scope; scope = scope.parent) {
    if (scope.masked === effect) skip++;
    else if (skip === 0) {
      for (let e = scope.evidence; e; e = e.next) if (e.operation === operation) return e;
    } else if (scope.handler?.effects.includes(effect)) skip--;
  }
  return noHandler(operation, fail);
}

/** The error waits until the operation runs, because its arguments are evaluated after the look-up. */
function noHandler(operation: Operation, fail: (operation: Operation) => Error): Evidence {
  const { defaults } = operation.effect;
  const fallback = fail === unhandled && (clauseIn(defaults, operation.name) as Fn | undefined);
  const refuse = (): never => {
    throw fail(operation);
  };
  return {
    run: runOther,
    kind: OTHER,
    operation,
    scope: R.scope,
    clause: fallback || refuse,
    self: defaults,
    inPlace: undefined,
    twin: undefined,
    next: undefined,
  };
}

export function resolve(route: Route): Evidence {
  if (route.scope !== R.scope) {
    // Where the scope changes at every request, as along a chain of handlers, this is quicker than keeping the answer.
    const nearest = R.scope.evidence;
    if (nearest !== undefined && nearest.operation === route.operation && route.owner === undefined) return nearest;
    route.evidence = search(route);
    // The scope of a `handleAsync` moves when it is resumed, so what lies beyond it may change.
    route.scope = R.scope.parks ? undefined : R.scope;
  }
  return route.evidence!;
}
