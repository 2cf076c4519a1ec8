// Programs that run for long and should hold on to nothing. Each returns `count`.
import { effect, handle, handleShallow, perform } from "effc";

const Tick = effect("Tick", { tick: "once" });

function ticks(count) {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += perform(Tick.tick());
  return sum;
}

/** The continuation leaves the handler, so every perform is a real capture. */
export function loop(count) {
  let step = handle(Tick, () => ticks(count), { tick: { control: (resume) => resume } });
  while (typeof step === "function") step = step(1);
  return step;
}

const again = (body) => handleShallow(Tick, body, { tick: { control: (resume) => again(() => resume(1)) } });

export const shallowChain = (count) => again(() => ticks(count));
