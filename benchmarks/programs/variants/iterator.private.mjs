// iterator, with a class instance that has a private field as its handler.
import { effect, handle, perform } from "effc";

const Emit = effect("Emit", { emit: "once" });

function range(low, high) {
  for (let i = low; i <= high; i++) perform(Emit.emit(i));
}

class Total {
  #sum = 0;
  emit(value) {
    this.#sum += value;
  }
  get sum() {
    return this.#sum;
  }
}

export default function run(n) {
  const total = new Total();
  handle(Emit, () => range(0, n), total);
  return total.sum;
}
