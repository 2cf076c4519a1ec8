// Multihandlers. Each computation runs under a shallow handler until it returns or makes a request; one function then
// sees where all of them stand.
import { type Effect, handleShallow, type Op, type Resume } from "effc";
import { checkFunction, expected } from "../errors";

type Request<E, A> = {
  [K in keyof E]: E[K] extends (...args: infer Args) => Op<infer T>
    ? { op: K; args: Args; resume: (answer: T) => A }
    : never;
}[keyof E];

/** Where a computation stands. `resume` continues it with no handler, so call that in a computation for `again`. */
export type Standing<E, A> = { op: "return"; value: A } | Request<E, A>;

type AnyEffect = { readonly "effc.effect": unknown };
type Operations<F> = F extends { readonly "effc.effect": infer E } ? E : never;
type Port = readonly [effect: AnyEffect, computation: () => unknown];
type StandingAt<P> = P extends readonly [infer F, () => infer A] ? Standing<Operations<F>, A> : never;
type Standings<P> = { -readonly [I in keyof P]: StandingAt<P[I]> };
type Following<P> = {
  [I in keyof P]: StandingAt<P[I]> | (P[I] extends readonly [unknown, () => infer A] ? () => A : never);
};

/** Asks for another round. Return it. */
export interface Again {
  readonly "effc.again": unknown[];
}

type Open = Set<Resume<unknown, unknown>>;
type Untyped = Effect<Record<string, (...args: unknown[]) => Op<unknown>>>;

const clausesFor = (effect: AnyEffect, open: Open): object => {
  const clauses: Record<string, unknown> = { return: (value: unknown) => ({ op: "return", value }) };
  for (const op of Object.keys(effect)) {
    const control = (rest: Resume<unknown, unknown>, ...args: unknown[]): unknown => {
      open.add(rest);
      return { op, args, resume: (answer: unknown) => (open.delete(rest), rest(answer)) };
    };
    clauses[op] = { control };
  }
  return clauses;
};

const discardAll = (open: Open): void => {
  try {
    for (const rest of open) {
      open.delete(rest);
      rest.discard();
    }
  } finally {
    if (open.size > 0) discardAll(open);
  }
};

/**
 * Handles several computations at once, each for its own effect. `decide` gives the result, or `again(...)` with, for
 * each computation, a function that goes on with it or its standing unchanged. What is left suspended is unwound.
 */
export const multihandle = <const P extends readonly Port[], R>(
  ports: P,
  decide: (standings: Standings<P>, again: (...following: Following<P>) => Again) => R,
): Exclude<R, Again> => {
  if (!Array.isArray(ports) || !ports.every((port) => Array.isArray(port) && typeof port[1] === "function")) {
    throw expected("multihandle", "an array of [effect, computation] pairs", ports);
  }
  checkFunction("multihandle", decide);
  const open: Open = new Set();
  const tables = ports.map(([effect]: Port) => clausesFor(effect, open));
  const advance = (next: unknown, index: number): unknown =>
    typeof next === "function" ? handleShallow(ports[index][0] as Untyped, () => next(), tables[index] as never) : next;
  const again = (...following: unknown[]): Again => {
    if (following.length !== ports.length) throw expected("again", `${ports.length} computations`, following.length);
    return { "effc.again": following };
  };

  try {
    let following: unknown[] | undefined = ports.map(([, computation]: Port) => computation);
    for (;;) {
      const result: R = decide(following.map(advance) as Standings<P>, again as never);
      following = (result as Partial<Again> | undefined)?.["effc.again"];
      if (!following) return result as Exclude<R, Again>;
    }
  } finally {
    discardAll(open);
  }
};
