// iterator, with its state in a property of the clauses.
import { effect, handle, perform } from "effc";

const Emit = effect("Emit", { emit: "once" });

function range(low, high) {
  for (let i = low; i <= high; i++) perform(Emit.emit(i));
}

export default function run(n) {
  return handle(Emit, () => range(0, n), {
    value: 0,
    emit(value) {
      this.value += value;
    },
    return() {
      return this.value;
    },
  });
}
