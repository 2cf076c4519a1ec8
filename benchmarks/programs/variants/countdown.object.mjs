// countdown, with its state in an object that the clauses close over.
import { effect, handle, perform } from "effc";

const State = effect("State", { get: "once", set: "once" });

function countdown() {
  for (let i = perform(State.get()); i !== 0; i = perform(State.get())) perform(State.set(i - 1));
  return perform(State.get());
}

export default function run(n) {
  const state = { value: n };
  return handle(State, countdown, {
    get() {
      return state.value;
    },
    set(value) {
      state.value = value;
    },
  });
}
