// Typed failure. A `raise` travels outward through plain clauses, which add restarts or pick one, so the stack is
// still whole when the decision is made. Only then does it unwind: to the restart, or to an `attempt`.
import { advise, handleLingering, install, prepare, rejoin } from "@effc/internal";
import { effect, type Effect, handle, mask, type Op, perform } from "effc";
import { checkFunction, expected } from "../errors";

export type Result<T, E> = { ok: true; value: T } | { ok: false; error: E };

/** The decision to take a restart. Return it from the chooser of `recover`. */
export interface Restart {
  readonly take: () => never;
}

/** For each restart's name, the arguments that it takes. */
type Signatures<R> = { [K in keyof R]: unknown[] };
type Offered<R extends Signatures<R>> = { readonly [K in keyof R]?: (...args: R[K]) => Restart };
type Restarts<R extends Signatures<R>, B> = { readonly [K in keyof R]?: (...args: R[K]) => B };

type Tag<E> = E extends { readonly tag: infer T extends PropertyKey } ? T : never;
type Tagged<E, T> = E extends { readonly tag: infer Own } ? (T extends Own ? E : never) : never;
type ByTag<E> = { readonly [T in Tag<E>]?: (error: Tagged<E, T>) => unknown };
type Returned<H> = { [K in keyof H]: H[K] extends (error: never) => infer B ? B : never }[keyof H];

export interface FailureOperations<E, R extends Signatures<R>> {
  raise(error: E, restarts: Offered<R>): Op<Restart>;
}

export interface Failure<E, R extends Signatures<R> = Record<never, never>> {
  /** For a handler of your own. */
  readonly effect: Effect<FailureOperations<E, R>>;
  raise(error: E): never;
  /** Gives the result, or the failure. Exceptions and other failures pass. */
  attempt<A>(body: () => A): Result<A, E>;
  /** `attempt`, for an async body. */
  attemptAsync<A>(body: () => A): Promise<Result<Awaited<A>, E>>;
  /** Gives the result, or after a failure has unwound `body`, that of `fallback`. `body` may be async. */
  catch<A, B>(body: () => A, fallback: (error: E) => B): A | B;
  /** `catch` for the failures whose `tag` has a handler. The others go on outward, with nothing unwound. */
  catchTags<A, H extends ByTag<E>>(
    body: () => A,
    handlers: H & Record<Exclude<keyof H, Tag<E>>, never>,
  ): A extends Promise<infer V> ? Promise<V | Awaited<Returned<H>>> : A | Returned<H>;
  /** Offers ways to go on after a failure in `body`. The one that is taken unwinds `body` and gives the result. */
  restartable<A, B>(body: () => A, restarts: Restarts<R, B>): A | B;
  /** Asks `choose` before anything is unwound. It returns a restart, or `undefined` to pass the failure on. */
  recover<A>(body: () => A, choose: (error: E, restarts: Offered<R>) => Restart | undefined): A;
}

interface Jump {
  to(restart: () => unknown): Op<never>;
}
const Jump = /* @__PURE__ */ effect<Jump>("Restart", { to: "once" });

const AS_RESULT = {
  raise: { abort: (error: unknown): Result<never, unknown> => ({ ok: false, error }) },
  return: (value: unknown): Result<unknown, never> => ({ ok: true, value }),
};

const valueOr = <A, E, B>(result: Result<A, E>, fallback: (error: E) => B): A | B =>
  result.ok ? result.value : fallback(result.error);

const laterValueOr = async <A, E, B>(result: Promise<Result<A, E>>, fallback: (error: E) => B): Promise<A | B> =>
  valueOr(await rejoin(result), fallback);

const offer = (jump: Jump, restarts: object): object => {
  const offered: Record<string, (...args: unknown[]) => Restart> = {};
  for (const [name, restart] of Object.entries(restarts)) {
    offered[name] = (...args) => ({ take: () => perform(jump.to(() => restart(...args))) });
  }
  return offered;
};

/** A kind of failure that carries an `E`. `R` lists its restarts, as in `{ skip: []; use: [value: number] }`. */
export const failure = <E, R extends Signatures<R> = Record<never, never>>(name = "Failure"): Failure<E, R> => {
  const Failure = effect<FailureOperations<E, R>>(name, { raise: "once" });
  advise(Failure, `${name}.attempt(() => ...) or ${name}.catch(...)`);
  const attempting = prepare(Failure, AS_RESULT);
  const lingering = prepare(Failure, AS_RESULT, true);
  const catching: Failure<E, R>["catch"] = (body, fallback) => {
    const result = install<Result<never, E> | Promise<Result<never, E>>>(lingering, body);
    return result instanceof Promise ? (laterValueOr(result, fallback) as never) : valueOr(result, fallback);
  };
  return {
    effect: Failure,
    raise: (error) => {
      const restart = perform(Failure.raise(error, {}));
      if (typeof restart?.take !== "function") throw expected(`${name}.recover`, "a restart or undefined", restart);
      return restart.take();
    },
    attempt: (body) => install(attempting, body),
    attemptAsync: async (body) => {
      checkFunction("attemptAsync", body);
      return rejoin(install<Promise<never>>(lingering, async () => body()));
    },
    catch: catching,
    catchTags: (body, handlers: object) => {
      checkFunction("catchTags", body);
      if (typeof handlers !== "object" || !handlers) throw expected("catchTags", "an object of handlers", handlers);
      for (const [tag, handler] of Object.entries(handlers)) checkFunction(`catchTags' ${tag}`, handler);
      const tagOf = (error: E): string => (error as { tag: string } | undefined)?.tag as string;
      const raise = (error: E, restarts: Offered<R>): Restart => {
        const pass = (): Restart => perform(Failure.raise(error, restarts));
        return Object.hasOwn(handlers, tagOf(error)) ? pass() : mask(Failure, pass);
      };
      return catching(
        () => handle(Failure, () => body(), { raise }),
        (error) => (handlers as Record<string, (error: E) => unknown>)[tagOf(error)](error),
      ) as never;
    },
    restartable: <A, B>(body: () => A, restarts: Restarts<R, B>) => {
      const offering = (jump: Jump): A =>
        handle(Failure, () => body(), {
          raise: (error, inner) => perform(Failure.raise(error, { ...offer(jump, restarts), ...inner })),
        });
      const result = handleLingering<A | B>(Jump, offering, { to: { abort: (restart: () => B) => restart() } });
      return result instanceof Promise ? rejoin(result) : result;
    },
    recover: (body, choose) =>
      handle(Failure, () => body(), {
        raise: (error, restarts) => choose(error, restarts) ?? perform(Failure.raise(error, restarts)),
      }),
  };
};
