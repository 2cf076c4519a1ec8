// Each performs `count` times at the given size, and gives the mean answer, which is 1.
import { effect, handle, perform } from "effc";
import { Tick, ticks, ticksBelow } from "./performer.mjs";

const Other = effect("Other", { other: "once" });

function answering(body) {
  return handle(Tick, body, { tick: () => 1 });
}

/** Every continuation leaves the handler, so each perform really captures and resumes. */
function suspending(body) {
  let step = handle(Tick, body, {
    tick: { control: (resume) => ({ resume }) },
    return: (sum) => ({ sum }),
  });
  while (step.resume) step = step.resume(1);
  return step.sum;
}

function underOthers(handlers, body) {
  return handlers === 0 ? body() : handle(Other, () => underOthers(handlers - 1, body), { other: () => 0 });
}

function underForwarders(handlers, body) {
  if (handlers === 0) return body();
  return handle(Tick, () => underForwarders(handlers - 1, body), { tick: () => perform(Tick.tick()) });
}

export const depth_plain = (size, count) => answering(() => ticksBelow(size, count)) / count;
export const depth_control = (size, count) => suspending(() => ticksBelow(size, count)) / count;
export const handlers_plain = (size, count) => answering(() => underOthers(size - 1, () => ticks(count))) / count;
export const handlers_control = (size, count) => suspending(() => underOthers(size - 1, () => ticks(count))) / count;
export const handlers_forward = (size, count) => answering(() => underForwarders(size - 1, () => ticks(count))) / count;
