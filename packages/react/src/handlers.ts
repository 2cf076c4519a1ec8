import { handleLingering } from "@effc/internal";
import type { Clauses } from "effc";
import { createElement, useContext, useInsertionEffect, useMemo } from "react";
import type { DependencyList, ReactElement, ReactNode } from "react";
import type { Effects } from "../../runtime/src/types";
import { expected } from "./errors";
import { type Provider, Providers } from "./providers";
import { type Lifetime, mount } from "./services";

/** The result of a callback or a task. A provider cannot know its type, so it can only pass it on, or give nothing. */
interface Outcome {
  readonly "effc.outcome": unknown;
}

type Operations<L> = L extends { readonly "effc.effect": infer E }
  ? E
  : L extends readonly [infer First, ...infer Rest]
    ? Operations<First> & Operations<Rest>
    : unknown;

interface WithClauses<L> {
  /** An effect or a list of them, as for `handle`. */
  effect: L;
  /** As for `handle`, but with no `return` clause. An abort or control clause ends only the call that reached it. */
  clauses: NoInfer<Clauses<Operations<L>, Outcome | void>> & { return?: never };
  with?: never;
}

interface WithFunction {
  /** A function that runs its argument under handlers, such as `User.as(ada)`, `withServices` or a `chain`. */
  with: (body: () => Outcome) => Outcome | void;
  effect?: never;
  clauses?: never;
}

type Props<L> = (WithClauses<L> | WithFunction) & {
  /** When one of these changes, the tasks below start again and the services are built anew. */
  deps?: DependencyList;
  children?: ReactNode;
};

const installerOf = (effect: unknown, clauses: unknown, wrapper: unknown): Provider["install"] => {
  if (wrapper === undefined) {
    if (Object(effect) !== effect) throw expected("<Handlers>", "`effect` and `clauses`, or else `with`", effect);
    if (Object(clauses) !== clauses) throw expected("<Handlers>", "an object as `clauses`", clauses);
    return (body) => handleLingering(effect, body, clauses as object);
  }
  if (typeof wrapper !== "function") throw expected("<Handlers>", "a function as `with`, as in User.as(ada)", wrapper);
  if (effect === undefined && clauses === undefined) return wrapper as Provider["install"];
  throw new TypeError("<Handlers> takes `effect` and `clauses`, or `with`, but not both. Nest two of them instead.");
};

/** Supplies handlers to `useHandled` and `useTask` in the components below it. An inner one is asked first. */
export const Handlers = <L extends Effects>(props: Props<L>): ReactElement => {
  const { effect, clauses, with: wrapper, deps = [], children } = props;
  if (!Array.isArray(deps)) throw expected("<Handlers>", "an array as `deps`", deps);
  const outer = useContext(Providers);
  const lifetime = useMemo((): Lifetime => ({ isMounted: false, kept: undefined }), [outer.at(-1)?.lifetime, ...deps]);
  // This kind of effect runs before those of the children, and StrictMode does not repeat it.
  useInsertionEffect(() => mount(lifetime), [lifetime]);
  const value = useMemo(
    () => [...outer, { install: installerOf(effect, clauses, wrapper), lifetime }],
    [outer, effect, clauses, wrapper, lifetime],
  );
  return createElement(Providers.Provider, { value }, children);
};
