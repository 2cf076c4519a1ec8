import { effect, handle, perform } from "effc";

const Emit = effect("Emit", { emit: "once" });

function countTo(last) {
  for (let n = 1; n <= last; n++) perform(Emit.emit(n));
}

export const numbersTo = (last) =>
  handle(Emit, () => countTo(last), {
    emit: { control: (resume, n) => [n, ...resume()] },
    return: () => [],
  });
