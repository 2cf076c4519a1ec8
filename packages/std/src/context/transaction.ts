import { effect, handle, type Op, perform } from "effc";
import { checkFunction, expected } from "../errors";
import { common } from "../shared";
import { type Cleanup, newRegion, thenCleanUp } from "./cleanup";
import type { State } from "./state";

interface Transaction {
  onRollback(undo: Cleanup): Op<void>;
}
/** Outside any transaction nothing rolls back, so there is nothing to remember. */
const Transaction = /* @__PURE__ */ common("Transaction", () =>
  effect<Transaction>("Transaction", { onRollback: "once" }, { onRollback: () => {} }),
);

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the states may hold values of different types
type AnyState = State<any>;

/** Runs `body` with its writes to each state from `index` on held back. `commits` gets the ways to let them through. */
const buffered = <A>(states: readonly AnyState[], index: number, commits: (() => void)[], body: () => A): A => {
  if (index === states.length) return body();
  const State = states[index].effect;
  let written: { value: unknown } | undefined;
  commits[states.length - 1 - index] = () => written && perform(State.set(written.value));
  return handle(State, () => buffered(states, index + 1, commits, body), {
    get: () => (written ? written.value : perform(State.get())),
    set: (value) => void (written = { value }),
  });
};

/** Runs `body`. Its writes to `states` take effect together if it returns, and not at all if it ends any other way. */
export const transaction = <A>(states: readonly AnyState[], body: () => A): A => {
  if (!Array.isArray(states) || !states.every((state) => state?.effect?.set)) {
    throw expected("transaction", "an array of states", states);
  }
  const region = newRegion();
  const commits: (() => void)[] = [];
  const commit = (): void => {
    for (const write of commits) write();
    // A transaction around this one may still fail.
    for (const undo of region.cleanups.splice(0)) perform(Transaction.onRollback(undo));
  };
  const onRollback = (undo: Cleanup): void => void region.cleanups.push(undo);
  return thenCleanUp(() => handle(Transaction, () => buffered(states, 0, commits, body), { onRollback }), region, commit);
};

/** Runs `undo` if the nearest transaction, or one around it, rolls back. The latest runs first. */
export const onRollback = (undo: () => unknown): void => {
  checkFunction("onRollback", undo);
  perform(Transaction.onRollback(undo));
};
