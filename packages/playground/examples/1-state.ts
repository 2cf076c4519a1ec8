// State: a plain clause runs in place.
import { effect, handle, perform, type Op } from "effc";

interface Counter { next(): Op<number> }
const Counter = effect<Counter>("Counter", { next: "once" });

function label(name: string) {
  return `${perform(Counter.next())}. ${name}`;
}

function numbered(names: string[]) {
  let count = 0;
  return handle(Counter, () => names.map(label), {
    next: () => ++count,
  });
}

console.log(numbered(["perform", "handle", "resume"]).join("\n"));
