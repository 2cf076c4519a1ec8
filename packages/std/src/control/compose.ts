import { checkFunction } from "../errors";

/** A handler as a function of its body, which leaves the body's result as it is. */
export type Wrapper = <A>(body: () => A) => A;

/** A handler that turns a body's `A` into a `B`. */
type Handler<A, B> = (body: () => A) => B;

interface Compose {
  (...handlers: Wrapper[]): Wrapper;
  <A, B, C>(outer: Handler<B, C>, inner: Handler<A, B>): Handler<A, C>;
  <A, B, C, D>(outer: Handler<C, D>, middle: Handler<B, C>, inner: Handler<A, B>): Handler<A, D>;
  <A, B, C, D, E>(outer: Handler<D, E>, second: Handler<C, D>, third: Handler<B, C>, inner: Handler<A, B>): Handler<A, E>;
}

const nest = (handlers: Handler<unknown, unknown>[], index: number, body: () => unknown): unknown =>
  index === handlers.length ? body() : handlers[index](() => nest(handlers, index + 1, body));

/** One handler from several, the outermost first: `compose(f, g)(body)` is `f(() => g(body))`. */
export const compose = ((...handlers: Handler<unknown, unknown>[]) => {
  for (const handler of handlers) checkFunction("compose", handler);
  return (body: () => unknown) => nest(handlers, 0, body);
}) as Compose;
