import { effect, handle, type Op, perform } from "effc";
import { checkFunction, expected } from "../errors";
import { type Cleanup, notAsync, thenCleanUp } from "./cleanup";
import type { State } from "./state";

interface Transaction {
  onRollback(undo: Cleanup): Op<void>;
}
/** Outside any transaction nothing rolls back, so there is nothing to remember. */
const Transaction = /* @__PURE__ */ effect<Transaction>(
  "Transaction",
  { onRollback: "once" },
  { onRollback: () => {} },
);

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the states may hold values of different types
type AnyState = State<any>;

/** Keeps the writes to each state from `index` on until `body` has returned. */
const buffered = <A>(states: readonly AnyState[], index: number, body: () => A): A => {
  if (index === states.length) return notAsync("transaction", body());
  const State = states[index].effect;
  let written: { value: unknown } | undefined;
  const result = handle(State, () => buffered(states, index + 1, body), {
    get: () => (written ? written.value : perform(State.get())),
    set: (value) => void (written = { value }),
  });
  if (written) perform(State.set(written.value));
  return result;
};

/** Runs `body`. Its writes to `states` take effect together if it returns, and not at all if it ends any other way. */
export const transaction = <A>(states: readonly AnyState[], body: () => A): A => {
  if (!Array.isArray(states) || !states.every((state) => state?.effect?.set)) {
    throw expected("transaction", "an array of states", states);
  }
  const undos: Cleanup[] = [];
  return thenCleanUp(() => {
    const result = handle(Transaction, () => buffered(states, 0, body), {
      onRollback: (undo) => void undos.push(undo),
    });
    // A transaction around this one may still fail.
    for (const undo of undos.splice(0)) perform(Transaction.onRollback(undo));
    return result;
  }, undos);
};

/** Runs `undo` if the nearest transaction, or one around it, rolls back. The latest runs first. */
export const onRollback = (undo: () => unknown): void => {
  checkFunction("onRollback", undo);
  perform(Transaction.onRollback(undo));
};
