import { effect, handle, perform } from "effc";

const Emit = effect("Emit", { emit: "once" });

function range(low, high) {
  for (let i = low; i <= high; i++) perform(Emit.emit(i));
}

export default function run(n) {
  let sum = 0;
  handle(Emit, () => range(0, n), {
    emit(value) {
      sum += value;
    },
  });
  return sum;
}
