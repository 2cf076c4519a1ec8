// Handlers for `effc/std`, which are cheaper than those of `handle` because they are trusted: their clauses are read once,
// their bodies get no capability, and their control clauses get the continuation's record and no function.
import { infoOf, routeOf } from "./effect";
import { performDirect, runHandler } from "./forms";
import { innermost } from "./look-up";
import { deliver } from "./machine/forms";
import { discardTwin, resumeTwin, runHandled } from "./machine/layers";
import { discarding } from "./machine/resume";
import { drive } from "./machine/run";
import {
  type Cell,
  CONTROL,
  type EffectInfo,
  type Fn,
  type Handler,
  HOLDS_VALUE,
  LINGERS,
  RESETS,
  RETURNS,
  type Scope,
  type Suspension,
  TRUSTED,
} from "./model";
import { handlerScope } from "./clauses";
import { checkBody, newScope } from "./scope";
import { stampNew, twinOf } from "./stamps";
import { R } from "./state";

/** A suspended body that waits for a `T`, up to a handler that gives an `A`. */
export interface Continuation<T = unknown, A = unknown> {
  readonly "effc.continuation": (answer: T) => A;
  /** After `SUSPENDS`. */
  argument: unknown;
}

/** A handler that can be installed any number of times. */
export type Prepared = Pick<Handler, "effect" | "kind" | "clauses" | "table" | "last">;

/** A control clause whose result is the continuation, with the request's one `argument`. It is the cheapest: it is not called. */
export const SUSPENDS = { control: (): void => {} };

function trust(handler: Handler): Handler {
  for (let scope: Scope = handler; scope !== handler.outside; scope = scope.parent!) {
    for (const clause of scope.table ?? []) {
      if (clause === undefined || clause.kind !== CONTROL) continue;
      clause.twin = twinOf(clause.run) ?? clause.run;
      clause.use = clause.run === SUSPENDS.control ? RETURNS : TRUSTED;
    }
  }
  return handler;
}

/** With `lingers`, a body that returns a promise is handled until that settles, and the result is a promise too. */
export function prepare(effect: unknown, written: object, lingers = false): Prepared {
  const { kind, clauses, table, last } = trust(handlerScope(effect, prepare, written, lingers ? LINGERS : 0));
  return { effect: infoOf(effect), kind, clauses, table, last };
}

function scopeFor({ effect, kind, clauses, table, last }: Prepared): Handler {
  const scope = newScope(R.now.scope, effect, kind, clauses, table);
  scope.last = last;
  return scope;
}

export const withTwin = <F extends Fn>(direct: F, twin: Fn): F => stampNew(direct, twin) as F;

/** Runs `body` under a prepared handler of one effect. */
export const install = /* @__PURE__ */ withTwin(
  <A>(prepared: Prepared, body: () => unknown): A => runHandler(scopeFor(prepared), checkBody(body)) as A,
  (prepared: Prepared, body: Fn) => runHandled(scopeFor(prepared), checkBody(body)),
);

/** `handle`, but its control clauses get a `Continuation`. */
export const delimit = /* @__PURE__ */ withTwin(
  <A>(effect: unknown, body: (capability: never) => unknown, clauses: object): A =>
    runHandler(trust(handlerScope(effect, body, clauses, 0)), body as Fn) as A,
  (effect: unknown, body: Fn, clauses: object) => runHandled(trust(handlerScope(effect, body, clauses, 0)), body),
);

/** `handle` that lingers, as with `prepare`. */
export const handleLingering = /* @__PURE__ */ withTwin(
  <A>(effect: unknown, body: (capability: never) => unknown, clauses: object): A =>
    runHandler(handlerScope(effect, body, clauses, LINGERS), body as Fn) as A,
  (effect: unknown, body: Fn, clauses: object) => runHandled(handlerScope(effect, body, clauses, LINGERS), body),
);

const asRecord = (continuation: unknown): Suspension => continuation as Suspension;

export const resumeWith = /* @__PURE__ */ withTwin(
  <T, A>(continuation: Continuation<T, A>, value: T, threw: boolean): A =>
    drive(resumeTwin, asRecord(continuation), value, threw) as A,
  resumeTwin,
);

export const discard = /* @__PURE__ */ withTwin(
  (continuation: Continuation<never, unknown>): void =>
    void drive(discardTwin, asRecord(continuation), undefined, undefined),
  discarding,
);

/** `discard`, but it gives the result of a control clause that a `finally` reaches on the way. */
export const unwind = /* @__PURE__ */ withTwin(
  <A>(continuation: Continuation<never, A>): A | undefined =>
    drive(discardTwin, asRecord(continuation), undefined, undefined) as A,
  discardTwin,
);

/** Has the `EFFC_UNHANDLED` of an effect advise `call`, in place of `handle`. */
export function advise(effect: unknown, call: string): void {
  infoOf(effect).handledBy = call;
}

/** The clauses of a reader or a state. */
class Variable implements Cell {
  constructor(public v: unknown) {}
  get(): unknown {
    return this.v;
  }
  set(value: unknown): void {
    this.v = value;
  }
}

export const variable = <T>(value: T): { v: T } => new Variable(value) as { v: T };

const holder = (effect: unknown, cell: Cell, resets: boolean): Handler =>
  newScope(R.now.scope, infoOf(effect), resets ? HOLDS_VALUE | RESETS : HOLDS_VALUE, cell, undefined);

/** Runs `body` with the `get` and `set` of `effect` served by a `variable`. A `"multi"` resumption `resets` it, or not. */
export const provide = /* @__PURE__ */ withTwin(
  <A>(effect: unknown, cell: Cell, resets: boolean, body: () => A): A =>
    runHandler(holder(effect, cell, resets), checkBody(body)) as A,
  (effect: unknown, cell: Cell, resets: boolean, body: Fn) => runHandled(holder(effect, cell, resets), checkBody(body)),
);

const holds = (scope: Scope | undefined): scope is Scope => scope !== undefined && (scope.kind & HOLDS_VALUE) !== 0;

/** A function that performs the `get` operation `maker`, and goes straight to a variable that serves it. */
export function getter<T>(maker: Fn): () => T {
  const route = routeOf(maker)!;
  const { effect } = route;
  const get = (): T => {
    const scope = innermost(R.now.scope, effect);
    return (holds(scope) ? scope.clauses.v : performDirect(route, [], get)) as T;
  };
  return withTwin(get, () => {
    const scope = innermost(R.now.scope, effect);
    return holds(scope) ? scope.clauses.v : deliver(route, 0, undefined, get);
  });
}

/** As `getter`, for `set`. */
export function setter<T>(maker: Fn): (value: T) => void {
  const route = routeOf(maker)!;
  const { effect } = route;
  const set = (value: T): void => {
    const scope = innermost(R.now.scope, effect);
    return (holds(scope) ? void (scope.clauses.v = value) : performDirect(route, [value], set)) as void;
  };
  return withTwin(set, (value: T) => {
    const scope = innermost(R.now.scope, effect);
    return holds(scope) ? void (scope.clauses.v = value) : deliver(route, 1, value, set);
  });
}

/** Reading `clauses` gives those of the innermost handler of `effect`. It is a getter, which a twin calls at no cost. */
export class Watch<C> {
  readonly #effect: EffectInfo;
  constructor(effect: unknown) {
    this.#effect = infoOf(effect);
  }
  get clauses(): C | undefined {
    return innermost(R.now.scope, this.#effect)?.clauses as C | undefined;
  }
}

/** Reading `cell` gives what the innermost handler of `effect` was given by `provide`, or else `undefined`. */
export class Provided<C extends Cell> {
  private readonly effect: Scope["effect"];
  constructor(effect: unknown) {
    this.effect = infoOf(effect);
  }
  get cell(): C | undefined {
    const { effect } = this;
    let scope: Scope | undefined = R.now.scope;
    // `innermost` is quick for two scopes. A search adds two, and what is provided around one is read on every branch.
    if (scope.effect !== effect && scope.parent !== undefined) scope = scope.parent;
    scope = innermost(scope, effect!);
    return holds(scope) ? (scope.clauses as object as C) : undefined;
  }
}
