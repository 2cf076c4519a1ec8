import { effect, perform } from "effc";

export const Emit = effect("Emit", { emit: "once" });

export function range(low, high) {
  for (let i = low; i <= high; i++) perform(Emit.emit(i));
}
