// Makes the scopes of handlers and masks.
import { infoOf } from "./effect";
import { expected, nameOf } from "./errors";
import { ABORTS, CAPTURES, CONTROL, KEEPS, MASK, PLAIN, SEAL } from "./model";
import type { Clause, EffectInfo, Fn, Handler, Operation, Scope } from "./model";
import { isObject, R } from "./state";

/** The one place that makes a scope, so that all have one shape. Unless it is given a `handler` it is its own. */
export function newScope(
  parent: Scope,
  effect: EffectInfo | undefined,
  kind: number,
  clauses: object,
  table: Scope["table"],
): Handler {
  const scope: Handler = {
    parent,
    outside: parent,
    effect,
    kind,
    within: parent.within | kind,
    clauses: clauses as Scope["clauses"],
    table,
    capability: undefined,
    plainFor: table === undefined && ((parent.within | kind) & SEAL) === 0 ? effect : undefined,
    found: undefined,
    handler: parent.handler,
    active: 0,
    level: 0,
    abort: undefined,
    last: undefined,
  };
  return (scope.handler = scope);
}

const NO_CLAUSES = {};

/** A handler that handles nothing, which an abort can still end at. */
export const emptyScope = (parent: Scope): Handler => newScope(parent, undefined, 0, NO_CLAUSES, undefined);

export const maskScope = (parent: Scope, effect: EffectInfo, kind = 0): Handler =>
  newScope(parent, effect, MASK | kind, NO_CLAUSES, []);

/** What is left of the scope in force without its handlers and masks: the enclosures, which no code can shed. */
export function bareScope(): Scope {
  const seals: Scope[] = [];
  let root = R.now.scope;
  for (; root.parent !== undefined; root = root.parent) if (root.kind & SEAL) seals.push(root);
  return seals.reduceRight((outside, seal) => moveScope(seal, outside), root);
}

export const newClause = (kind: number, operation: Operation, run: Fn, self: unknown): Clause => ({
  kind,
  operation,
  run,
  self,
  twin: undefined,
  use: KEEPS,
  isReady: false,
  park: undefined,
});

/** Stands in a table for every plain clause. */
const PLAIN_CLAUSE = /* @__PURE__ */ newClause(PLAIN, undefined as never, undefined as never, undefined);

/** Gives the entry of a table for what is `written` as the clause of `operation`. */
export type ReadClause = (operation: Operation, written: unknown) => Clause | undefined;

export const readPlain: ReadClause = (operation, written) =>
  typeof written === "function" && written !== operation.inherited ? PLAIN_CLAUSE : undefined;

/** The clause at `index`, which is `written`, is not a plain one. Those before it are. */
function addTable(scope: Scope, index: number, written: unknown, read: ReadClause): void {
  const { operations } = scope.effect!;
  const table = new Array<Clause | undefined>(operations.length);
  for (let at = 0; at < operations.length; at++) {
    const operation = operations[at];
    const clause = at < index ? PLAIN_CLAUSE : read(operation, at > index ? scope.clauses[operation.name] : written);
    if (clause !== undefined && clause.kind !== PLAIN) scope.kind |= clause.kind === CONTROL ? CAPTURES : ABORTS;
    table[at] = clause;
  }
  scope.within |= scope.kind;
  scope.table = table;
  scope.plainFor = undefined;
}

type Clauses = Scope["clauses"];

function effectScope(parent: Scope, effect: EffectInfo, clauses: Clauses, kind: number, read: ReadClause): Handler {
  const scope = newScope(parent, effect, kind, clauses, undefined);
  const { operations } = effect;
  scope.capability = effect.newCapability(effect);
  if ((scope.within & SEAL) !== 0) R.customs!.handler(scope);
  for (let index = 0; index < operations.length; index++) {
    const { name, inherited } = operations[index];
    const written = clauses[name];
    if (typeof written === "function" && (inherited === undefined || written !== inherited)) continue;
    addTable(scope, index, written, read);
    break;
  }
  return scope;
}

/** One scope for each effect. The innermost is the handler of them all. */
function chainOfScopes(outside: Scope, effects: EffectInfo[], clauses: Clauses, kind: number, read: ReadClause) {
  if (effects.length === 0) return newScope(outside, undefined, kind, clauses, undefined);
  let innermost = outside;
  for (const effect of effects) {
    for (let earlier = innermost; earlier !== outside; earlier = earlier.parent!) {
      for (const operation of effect.operations) {
        for (const other of earlier.effect!.operations) {
          if (other.name !== operation.name) continue;
          throw new TypeError(`${nameOf(other)} and ${nameOf(operation)} share a name. Nest two handles instead.`);
        }
      }
    }
    kind = (innermost = effectScope(innermost, effect, clauses, kind, read)).kind;
  }
  for (let scope = innermost; scope !== outside; scope = scope.parent!) {
    scope.outside = outside;
    scope.handler = innermost as Handler;
  }
  return innermost as Handler;
}

export function checkBody(body: unknown): Fn {
  if (typeof body !== "function") throw expected("a function as the body", body);
  return body as Fn;
}

/** Checks the arguments of a `handle`, and makes its scope inside the current one. */
export function checkedScope(
  effects: unknown,
  body: unknown,
  clauses: unknown,
  kind: number,
  read: ReadClause,
): Handler {
  const effect = Array.isArray(effects) ? undefined : infoOf(effects);
  checkBody(body);
  if (!isObject(clauses)) throw expected("an object of clauses", clauses);
  const written = clauses as Clauses;
  const last = written.return;
  if (last !== undefined && typeof last !== "function") throw expected("a function as the return clause", last);
  const handler =
    effect !== undefined
      ? effectScope(R.now.scope, effect, written, kind, read)
      : chainOfScopes(R.now.scope, (effects as unknown[]).map(infoOf), written, kind, read);
  handler.last = last as Fn | undefined;
  return handler;
}

/** The scopes of one `handle`, in the order of its effects. */
export function scopesOf(innermost: Scope): Scope[] {
  const scopes: Scope[] = [];
  for (let scope = innermost; scope !== innermost.outside; scope = scope.parent!) scopes.unshift(scope);
  return scopes;
}

/** The scope of `handler` that has a clause called `name`, and the operation's place in it. */
export function placeOf(handler: Scope, name: string): [Scope, number] | undefined {
  for (let scope = handler; scope !== handler.outside; scope = scope.parent!) {
    const index = scope.effect?.operations.findIndex((operation) => operation.name === name) ?? -1;
    if (index >= 0 && (scope.table === undefined || scope.table[index] !== undefined)) return [scope, index];
  }
  return undefined;
}

/** The abort or control clause called `name`, which `handler` is known to have. */
export function clauseOf(handler: Scope, name: string): Clause {
  const [scope, index] = placeOf(handler, name)!;
  return scope.table![index]!;
}

export const capabilitiesOf = (handler: Scope): object[] =>
  scopesOf(handler).flatMap(({ capability }) => (capability ? [capability] : []));

/** Calls the body of a `handle` or a `mask`. */
export const callBody = (body: Fn, scope: Scope): unknown =>
  scope.parent !== scope.outside
    ? body(...capabilitiesOf(scope))
    : scope.capability === undefined
      ? body()
      : body(scope.capability);

/** The same handler or mask inside `outside`, for a continuation that is resumed somewhere else. */
export function moveScope(scope: Scope, outside: Scope): Scope {
  const parent = scope.parent === scope.outside ? outside : moveScope(scope.parent!, outside);
  const moved = newScope(parent, scope.effect, scope.kind, scope.clauses, scope.table);
  moved.outside = outside;
  moved.capability = scope.capability;
  moved.handler = scope.handler;
  return moved;
}

export function inScope(scope: Scope, fn: Fn, self: unknown, args: unknown[]): unknown {
  const outside = R.now.scope;
  R.now.scope = scope;
  try {
    return Reflect.apply(fn, self, args);
  } finally {
    R.now.scope = outside;
  }
}
