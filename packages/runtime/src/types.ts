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

/** `Resumed` is what `resume` returns, and `Result` what an abort or control clause may. */
type ClauseTable<E, Resumed, Result = unknown> = {
  [K in keyof E]:
    | Plain<E[K]>
    | { abort: (...args: Arguments<E[K]>) => Result; control?: never }
    | { control: (resume: Resume<Answer<E[K]>, Resumed>, ...args: Arguments<E[K]>) => Result; abort?: never };
};

/** One clause for each operation of `E`, for a `handle` that returns `R`. */
export type Clauses<E, R> = ClauseTable<E, R, R>;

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

/** The clauses as written, which may carry state of their own for their methods to reach through `this`. */
type Written<L, C, S> = C & {
  [K in keyof S]?: K extends keyof Handled<L> | "return" ? unknown : S[K];
} & ThisType<S & { [K in keyof Handled<L>]: Plain<Handled<L>[K]> }>;

type IsAny<T> = 0 extends 1 & T ? true : false;
type Known<T> = IsAny<T> extends true ? never : [T] extends [any[]] ? (IsAny<T[number]> extends true ? never : T) : T;
type ResultOf<Clause> = Clause extends { abort: (...args: any[]) => infer R }
  ? R
  : Clause extends { control: (...args: any[]) => infer R }
    ? Known<R>
    : never;
/** What the abort and control clauses of `C` return. */
type Results<L, C> = ResultOf<C[keyof C & keyof Handled<L>]>;
type Returned<C> = C extends { return: (...args: any[]) => infer R } ? R : never;

/** `Main`, and those of `More` that it does not cover. */
type Or<Main, More> = Main | (More extends Main ? never : More);
/** `R` is the type that the caller asks for, if it asks. Otherwise it is the type that the clauses give. */
type Asked<R, Given> = IsAny<R> extends true ? Given : [Given] extends [R] ? R : Given;

// TypeScript reads the clauses from the first to the last, so it cannot tell `resume` what a later `return` clause
// gives. With such a clause `resume` returns the type that the call's context asks for, or else `any`.

export interface Handle {
  <
    L extends Effects,
    A,
    C extends ClauseTable<Handled<L>, R> & { return: (value: A) => unknown },
    R = any,
    S = unknown,
  >(
    effects: L,
    body: Body<L, A>,
    clauses: Written<L, C, S>,
  ): Asked<R, NoInfer<Or<Returned<C>, Results<L, C>>>>;
  <L extends Effects, A, C extends ClauseTable<Handled<L>, A> & { return?: undefined }, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: Written<L, C, S>,
  ): Or<A, NoInfer<Results<L, C>>>;
}

export interface HandleShallow {
  <L extends Effects, A, C extends ClauseTable<Handled<L>, A> & { return: (value: A) => unknown }, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: Written<L, C, S>,
  ): NoInfer<Or<Returned<C>, Results<L, C>>>;
  <L extends Effects, A, C extends ClauseTable<Handled<L>, A> & { return?: undefined }, S = unknown>(
    effects: L,
    body: Body<L, A>,
    clauses: Written<L, C, S>,
  ): Or<A, NoInfer<Results<L, C>>>;
}

type Later<T> = T | PromiseLike<T>;

export interface HandleAsync {
  <
    L extends Effects,
    A,
    C extends ClauseTable<Handled<L>, Promise<R>> & { return: (value: A) => unknown },
    R = any,
    S = unknown,
  >(
    effects: L,
    body: Body<L, Later<A>>,
    clauses: Written<L, C, S>,
  ): Promise<Asked<R, NoInfer<Or<Awaited<Returned<C>>, Awaited<Results<L, C>>>>>>;
  <L extends Effects, A, C extends ClauseTable<Handled<L>, Promise<A>> & { return?: undefined }, S = unknown>(
    effects: L,
    body: Body<L, Later<A>>,
    clauses: Written<L, C, S>,
  ): Promise<Or<A, NoInfer<Awaited<Results<L, C>>>>>;
}
