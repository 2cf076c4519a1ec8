import { advise, getter, provide, setter, variable } from "@effc/internal";
import { effect, type Effect, type Op } from "effc";

export interface StateOperations<T> {
  get(): Op<T>;
  set(value: T): Op<void>;
}

export interface State<T> {
  /** For a handler of your own. */
  readonly effect: Effect<StateOperations<T>>;
  get(): T;
  set(value: T): void;
  /** Sets the state to `change(state)`, and returns the new state. */
  update(change: (value: T) => T): T;
  /** Gives the result and the final state. A search around this call undoes the changes when it backtracks. */
  run<A>(initial: T, body: () => A): [result: A, state: T];
  /** As `run`, but every branch of a search sees the changes of the branches before it. */
  runShared<A>(initial: T, body: () => A): [result: A, state: T];
  /** As `run`, for an async body: the state is the one that it has when its promise is fulfilled. */
  runAsync<A>(initial: T, body: () => A): Promise<[result: Awaited<A>, state: T]>;
}

/** A variable that is bound by `run`, for everything that its body calls. */
export const state = <T>(name = "State"): State<T> => {
  const State = effect<StateOperations<T>>(name, { get: "once", set: "once" });
  advise(State, `${name}.run(initial, () => ...)`);
  const get = getter<T>(State.get);
  const set = setter<T>(State.set);
  const run = <A>(initial: T, resets: boolean, body: () => A): [A, T] => {
    const current = variable(initial);
    return [provide(State, current, resets, body), current.v];
  };
  return {
    effect: State,
    get,
    set,
    update: (change) => {
      const value = change(get());
      set(value);
      return value;
    },
    run: (initial, body) => run(initial, true, body),
    runShared: (initial, body) => run(initial, false, body),
    runAsync: async (initial, body) => {
      const current = variable(initial);
      return [await provide(State, current, false, async () => body()), current.v];
    },
  };
};
