// countdown, with a class instance that has a public field as its handler.
import { effect, handle, perform } from "effc";

const State = effect("State", { get: "once", set: "once" });

function countdown() {
  for (let i = perform(State.get()); i !== 0; i = perform(State.get())) perform(State.set(i - 1));
  return perform(State.get());
}

class Cell {
  value = 0;
  constructor(value) {
    this.value = value;
  }
  get() {
    return this.value;
  }
  set(value) {
    this.value = value;
  }
}

export default function run(n) {
  return handle(State, countdown, new Cell(n));
}
