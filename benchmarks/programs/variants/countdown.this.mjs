// countdown, with its state in a property of the clauses.
import { effect, handle, perform } from "effc";

const State = effect("State", { get: "once", set: "once" });

function countdown() {
  for (let i = perform(State.get()); i !== 0; i = perform(State.get())) perform(State.set(i - 1));
  return perform(State.get());
}

export default function run(n) {
  return handle(State, countdown, {
    value: n,
    get() {
      return this.value;
    },
    set(value) {
      this.value = value;
    },
  });
}
