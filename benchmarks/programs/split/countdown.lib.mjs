import { effect, perform } from "effc";

export const State = effect("State", { get: "once", set: "once" });

export function countdown() {
  for (let i = perform(State.get()); i !== 0; i = perform(State.get())) perform(State.set(i - 1));
  return perform(State.get());
}
