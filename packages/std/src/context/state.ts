import { effect, type Effect, handle, type Op, perform } from "effc";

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
}

/** A variable that is bound by `run`, for everything that its body calls. */
export const state = <T>(name = "State"): State<T> => {
  const State = effect<StateOperations<T>>(name, { get: "once", set: "once" });
  return {
    effect: State,
    get: () => perform(State.get()),
    set: (value) => perform(State.set(value)),
    update: (change) => {
      const value = change(perform(State.get()));
      perform(State.set(value));
      return value;
    },
    // The two differ in where the value lives: a resumption resets a local variable, and never an object.
    run: (initial, body) => {
      let current = initial;
      const result = handle(State, () => body(), { get: () => current, set: (value) => void (current = value) });
      return [result, current];
    },
    runShared: (initial, body) => {
      const box = { current: initial };
      const result = handle(State, () => body(), {
        get: () => box.current,
        set: (value) => void (box.current = value),
      });
      return [result, box.current];
    },
  };
};
