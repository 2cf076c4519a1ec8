/* eslint-disable @typescript-eslint/no-explicit-any -- `any` marks a result that nothing has inferred yet */

/** A request, as a value. It does nothing until it is given to `perform`, which returns a `T`. */
export interface Op<T> {
  readonly "effc.answer": T;
  /**
   * Not there at run time. It makes `tsc` reject a request that is tested in a condition with no `perform`.
   * @deprecated
   */
  readonly then: (never: (value: "call perform() on this request") => never) => never;
}

/** An effect whose operations are the methods of `E`. */
export type Effect<E> = E & { readonly "effc.effect": E };

/** The operations of `E`, tied to one handler. */
export type Capability<E> = E & { readonly "effc.capability": E };

/** The suspended body of a `handle`. `T` is the answer that it waits for, `R` what the `handle` returns. */
export interface Resume<T, R> {
  (answer: T): R;
  /** Continues by throwing at the `perform`. */
  throw(error: unknown): R;
  /** Unwinds the suspended body, running its `finally` blocks. */
  discard(): void;
}

type Signature = (...args: any[]) => Op<unknown>;
type Arguments<F> = F extends (...args: infer A) => unknown ? A : never;
type Answer<F> = F extends (...args: any[]) => { readonly "effc.answer": infer T } ? T : never;
type Plain<F> = (...args: Arguments<F>) => Answer<F>;

/** `Resumed` is what `resume` returns, `Controlled` and `Aborted` what those two kinds of clause may return. */
type ClauseTable<E, Resumed, Controlled, Aborted> = {
  [K in keyof E]:
    | Plain<E[K]>
    | { abort: (...args: Arguments<E[K]>) => Aborted; control?: never }
    | { control: (resume: Resume<Answer<E[K]>, Resumed>, ...args: Arguments<E[K]>) => Controlled; abort?: never };
};

/** One clause for each operation of `E`, for a `handle` that returns `R`. */
export type Clauses<E, R> = ClauseTable<E, R, R, R>;

export type Operations<E> = { [K in keyof E]: Signature };
export type Modes<E> = { readonly [K in keyof E]: "once" | "multi" };
export type Defaults<E> = { [K in keyof E]?: Plain<E[K]> };

export type AnyEffect = { readonly "effc.effect": unknown };
export type Effects = AnyEffect | readonly [] | readonly AnyEffect[];
type Merge<L> = L extends readonly [{ readonly "effc.effect": infer E }, ...infer Rest] ? E & Merge<Rest> : unknown;
type Handled<L> = L extends { readonly "effc.effect": infer E } ? E : Merge<L>;
type Capabilities<L> = L extends { readonly "effc.effect": infer E }
  ? [Capability<E>]
  : L extends readonly AnyEffect[]
    ? { -readonly [I in keyof L]: Capability<Handled<L[I]>> }
    : never;
type Body<L, A> = (...capabilities: NoInfer<Capabilities<L>>) => A;

/** Lets a clauses object carry state of its own, `S`, which its methods reach through `this`. */
type WithState<S> = S & ThisType<S>;

/** `R`, unless a control clause stood before the `return` clause and left it open: then what that returns. */
type Mapped<R, M> = 0 extends 1 & R ? M : R;
/** `R`, and those results of abort clauses that it does not cover. */
type Or<R, X> = R | (X extends R ? never : X);

type Returning<L, A, R, M, X, S> = ClauseTable<Handled<L>, NoInfer<Or<R, X>>, NoInfer<R | X>, X> & {
  return: (value: A) => R & M;
} & WithState<S>;

export interface Handle {
  <L extends Effects, A, M, R = any, X = never, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: Returning<L, A, R, M, X, S>,
  ): Or<Mapped<R, M>, NoInfer<X>>;
  <L extends Effects, A, X = never, C = never, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: ClauseTable<Handled<L>, NoInfer<Or<A, X>>, C, X> & { return?: undefined } & WithState<S>,
  ): Or<A, NoInfer<X | C>>;
}

export interface HandleShallow {
  <L extends Effects, A, M, X = never, C = never, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: ClauseTable<Handled<L>, NoInfer<A>, C, X> & { return: (value: A) => M } & WithState<S>,
  ): Or<M, NoInfer<X | C>>;
  <L extends Effects, A, X = never, C = never, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: ClauseTable<Handled<L>, NoInfer<A>, C, X> & { return?: undefined } & WithState<S>,
  ): Or<A, NoInfer<X | C>>;
}

type Later<T> = T | PromiseLike<T>;

export interface HandleAsync {
  <L extends Effects, A, M, R = any, X = never, S = unknown>(
    effects: L,
    body: Body<L, Later<A>>,
    clauses: ClauseTable<Handled<L>, NoInfer<Promise<Or<R, X>>>, NoInfer<Later<R | X>>, Later<X>> & {
      return: (value: A) => Later<R & M>;
    } & WithState<S>,
  ): Promise<Or<Mapped<R, M>, NoInfer<X>>>;
  <L extends Effects, A, X = never, C = never, S = unknown>(
    effects: L,
    body: Body<L, Later<A>>,
    clauses: ClauseTable<Handled<L>, NoInfer<Promise<Or<A, X>>>, Later<C>, Later<X>> & {
      return?: undefined;
    } & WithState<S>,
  ): Promise<Or<A, NoInfer<X | C>>>;
}
