// What the scheduler of `effc/std` needs: a handler for each fiber, a way for an async function to wait as a fiber does,
// and the host's stores from one turn to the next.
import { beginAbort } from "./abort";
import { abortOf } from "./unwinding";
import { callLinked, insist, rejoin as rejoinTwin } from "./async/links";
import type { Finish } from "./async/park";
import { hideFromReports } from "./async/reports";
import { around, hooks } from "./async/storage";
import type { Progress } from "./async/progress";
import { infoOf } from "./effect";
import { escaped, uncapturable } from "./errors";
import { type Continuation, prepare, SUSPENDS, withTwin } from "./library";
import { innermost } from "./look-up";
import { callBack, suspend } from "./machine/frames";
import { runHandled, runUnder } from "./machine/layers";
import { drive } from "./machine/run";
import {
  type Abort,
  BOUND,
  CAPTURES,
  CONTROL,
  FIBER,
  type Fn,
  type Handler,
  type Host,
  HOSTS,
  PARKS,
  REQUEST,
  type Scope,
} from "./model";
import { emptyScope, inScope, newClause, newScope } from "./scope";
import { twinOf } from "./stamps";
import { R } from "./state";

/** Everything about fibers, given the effect whose one operation suspends one. `F` is the scheduler's record of a fiber. */
export class Fibers<F extends Host & { guest: unknown }> {
  private readonly effect;
  private readonly table;
  /** `returned` is called on a fiber, with the result of its body. */
  constructor(
    effect: unknown,
    private readonly returned: (this: F, value: unknown) => void,
  ) {
    this.effect = infoOf(effect);
    this.table = prepare(effect, { suspend: SUSPENDS }).table!;
  }

  /** The innermost fiber that this code was started in, whether or not that is running. */
  get owner(): F | undefined {
    return innermost(R.now.scope, this.effect)?.clauses as F | undefined;
  }

  /** The handlers in force, unless the innermost is a fiber's own. */
  get added(): object | undefined {
    return R.now.scope.effect === this.effect ? undefined : R.now.scope;
  }

  /** The call of an async function that is running, if any. */
  get task(): Progress | undefined {
    return R.task as Progress | undefined;
  }

  private handlerOf(fiber: F, hosts: boolean): Handler {
    const kind = CAPTURES | FIBER | (hosts ? HOSTS | PARKS : 0);
    const handler = newScope(R.now.scope, this.effect, kind, fiber, this.table);
    handler.last = this.returned as Fn;
    return handler;
  }

  /** Runs `body` as `fiber`, until it suspends. With `hosts`, the async functions that it calls may wait too. */
  readonly start = withTwin(
    (fiber: F, hosts: boolean, body: () => unknown): Continuation | undefined =>
      drive(runHandled, this.handlerOf(fiber, hosts), body, undefined) as Continuation | undefined,
    (fiber: F, hosts: boolean, body: Fn) => runHandled(this.handlerOf(fiber, hosts), body),
  );

  /** Suspends the innermost fiber. Whoever entered it gets its continuation, with `argument`. */
  private readonly suspend: (argument: unknown) => unknown = withTwin(
    (): never => {
      throw this.barrier(this.suspend);
    },
    (argument: unknown) => {
      const scope = innermost(R.now.scope, this.effect)!;
      if (scope.handler.level !== R.level) throw this.barrier(this.suspend);
      return suspend(REQUEST, this.table[0], scope, 1, argument);
    },
  );

  /** `suspend`, or `park` for a guest. It is written here so that it adds no frame to the fiber, and no line to a trace. */
  suspender<X>(park: (fiber: F, argument?: X) => unknown): (fiber: F, argument?: X) => unknown {
    const suspendTwin = twinOf(this.suspend)!;
    return withTwin(
      (fiber: F, argument?: X) => (fiber.guest === undefined ? this.suspend(argument) : park(fiber, argument)),
      (fiber: F, argument?: X) =>
        fiber.guest === undefined ? suspendTwin(argument) : callBack(park as Fn, undefined, [fiber, argument]),
    );
  }

  /**
   * A function that does what `general` does. Where `usual` gives an argument for `suspend`, its twin goes straight there,
   * with no frame of its own and none of the checks that a twin makes after each call.
   */
  shortened<X, A>(general: (x: X) => A, usual: (fiber: F, x: X) => unknown): (x: X) => A {
    const { effect } = this;
    const [clause] = this.table;
    const direct = Object.defineProperty((x: X) => general(x), "name", { value: general.name });
    return withTwin(direct, (x: X) => {
      const scope = innermost(R.now.scope, effect);
      if (scope !== undefined && scope.handler.level === R.level && R.task === undefined) {
        const argument = usual(scope.clauses as object as F, x);
        if (argument !== undefined) return suspend(REQUEST, clause, scope, 1, argument);
      }
      return callBack(general as Fn, undefined, [x]);
    });
  }

  /** As `suspend`, but it does nothing where a barrier is in the way. */
  readonly suspendIfAble: (argument: unknown) => unknown = withTwin(
    (): void => {},
    (argument: unknown) => {
      const scope = innermost(R.now.scope, this.effect)!;
      return scope.handler.level === R.level ? suspend(REQUEST, this.table[0], scope, 1, argument) : undefined;
    },
  );

  /** Suspends the call that the running async function has made. `parked` is given the way to go on with it. */
  readonly park: (parked: (proceed: Finish) => void) => unknown = withTwin(
    (): never => {
      throw this.barrier(this.park);
    },
    (parked: (proceed: Finish) => void) => {
      const clause = newClause(CONTROL, this.effect.operations[0], parked, undefined);
      clause.park = (_request, proceed) => parked(proceed);
      const unreachable = emptyScope(R.now.scope);
      unreachable.active = 1;
      return suspend(REQUEST, clause, unreachable, 0, undefined);
    },
  );

  private barrier(above: Fn): Error {
    return uncapturable({ handler: { active: 1 } } as Scope, this.table[0]!, above);
  }
}

/** The handlers in force, for `under`. */
export const handlers = {
  get now(): object {
    return R.now.scope;
  },
};

/** Calls `fn(argument)` under handlers that were saved. */
export const under = /* @__PURE__ */ withTwin(
  <X, A>(saved: object, fn: (argument: X) => A, argument: X): A =>
    inScope(saved as Scope, fn, undefined, [argument]) as A,
  (saved: Scope, fn: Fn, argument: unknown) =>
    runUnder(saved, BOUND, callBack as Fn, undefined, [fn, undefined, [argument]]),
);

/** Calls `fn(argument)` under handlers that were saved, and gives what it throws, even an abort. */
export function thrownUnder<X>(saved: object, fn: (argument: X) => void, argument: X): [unknown] | undefined {
  const { scope, task } = R;
  R.now.scope = saved as Scope;
  R.task = undefined;
  try {
    fn(argument);
    return undefined;
  } catch (error) {
    return [error];
  } finally {
    R.now.scope = scope;
    R.task = task;
  }
}

/** The host's stores as they are now. A browser has none. */
export interface Stores {
  runInAsyncScope<A extends unknown[], R>(fn: (...args: A) => R, self?: unknown, ...args: A): R;
}
const KEPT = { requireManualDestroy: true };
export const stores = {
  get now(): Stores | undefined {
    return hooks && new hooks.AsyncResource("effc", KEPT);
  },
  /** Whether `enterWith` has been called since this was last read. */
  get haveChanged(): boolean {
    return R.hasEntered === true && !(R.hasEntered = false);
  },
};

/** Calls `fn(argument)` with stores that were saved. */
export const withStores = /* @__PURE__ */ withTwin(
  <X>(saved: Stores, fn: (argument: X) => void, argument: X): void => {
    if (R.isAmbient) saved.runInAsyncScope(inScope, undefined, R.now.scope, fn, undefined, [argument]);
    else saved.runInAsyncScope(fn, undefined, argument);
  },
  (saved: Stores, fn: Fn, argument: unknown) =>
    around(
      (step) => saved.runInAsyncScope(step),
      () => callBack(fn, undefined, [argument]),
    ),
);

/** Calls `body`. If that returns the promise of an async call which nobody else holds, `takeLink` then gives the call. */
export const linked = /* @__PURE__ */ withTwin(
  <X extends unknown[], A>(body: (...args: X) => A, ...args: X): A => body(...args),
  callLinked,
);

/** Gives `promise` back, with the link that was kept for it, to an `await` or a `return`. */
export const rejoin = /* @__PURE__ */ withTwin(<P extends object>(promise: P): P => promise, rejoinTwin);

/** Gives `promise` back to an `await` or a `return`, which a cancellation then does not cut short. */
export const awaitedToEnd = /* @__PURE__ */ withTwin(<P extends object>(promise: P): P => promise, insist);

/** What is thrown in the async functions of `fiber`, to cancel them. */
export function cancellation(fiber: Host): Error {
  hideFromReports();
  return beginAbort(newScope(R.now.scope, undefined, FIBER, fiber, undefined), undefined, []);
}

/** An abort that has left a whole run cannot reach a handler that was inside that. */
export function strayed(error: unknown): unknown {
  const abort: Abort | undefined = abortOf(error);
  hideFromReports();
  return abort?.clause && abort.handler.level < 0 && abort.handler.active === 0
    ? escaped(abort.clause.operation)
    : error;
}
