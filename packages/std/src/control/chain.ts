import { checkFunction } from "../errors";

/** A handler as a function of its body, which leaves the body's result as it is. */
export type Wrapper = <A>(body: () => A) => A;

/** A handler that turns a body's `A` into a `B`. */
type Handler<A, B> = (body: () => A) => B;

// The innermost comes first because `tsc` infers from left to right: the other way round, generic handlers would not fit.
interface Chain {
  (...handlers: Wrapper[]): Wrapper;
  <A, B, C>(inner: Handler<A, B>, outer: Handler<B, C>): Handler<A, C>;
  <A, B, C, D>(inner: Handler<A, B>, middle: Handler<B, C>, outer: Handler<C, D>): Handler<A, D>;
  <A, B, C, D, E>(
    inner: Handler<A, B>,
    second: Handler<B, C>,
    third: Handler<C, D>,
    outer: Handler<D, E>,
  ): Handler<A, E>;
}

const nest = (handlers: Handler<unknown, unknown>[], count: number, body: () => unknown): unknown =>
  count === 0 ? body() : handlers[count - 1](() => nest(handlers, count - 1, body));

/** One handler from several, in the order in which a request meets them: `chain(f, g)(body)` is `g(() => f(body))`. */
export const chain = ((...handlers: Handler<unknown, unknown>[]) => {
  for (const handler of handlers) checkFunction("chain", handler);
  return (body: () => unknown) => nest(handlers, handlers.length, body);
}) as Chain;
