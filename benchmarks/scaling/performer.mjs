// In a module apart from the handlers, so that the compiler cannot resolve them and the general cost is what is timed.
import { effect, perform } from "effc";

export const Tick = effect("Tick", { tick: "once" });

export function ticks(count) {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += perform(Tick.tick());
  return sum;
}

/** Not a tail call: every frame is still there while `ticks` runs. */
export function ticksBelow(depth, count) {
  return depth === 1 ? ticks(count) : Math.abs(ticksBelow(depth - 1, count));
}
