// iterator, with its state in an object that the clauses close over.
import { effect, handle, perform } from "effc";

const Emit = effect("Emit", { emit: "once" });

function range(low, high) {
  for (let i = low; i <= high; i++) perform(Emit.emit(i));
}

export default function run(n) {
  const total = { sum: 0 };
  handle(Emit, () => range(0, n), {
    emit(value) {
      total.sum += value;
    },
  });
  return total.sum;
}
