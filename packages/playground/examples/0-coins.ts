// Coin tosses: one continuation, resumed twice.
import { effect, handle, perform, type Op } from "effc";

interface Amb { flip(): Op<boolean> }
const Amb = effect<Amb>("Amb", { flip: "multi" });

// An ordinary function: no star, no async.
function toss() {
  return perform(Amb.flip()) ? "heads" : "tails";
}

const all = handle(Amb, () => [`${toss()}-${toss()}`], {
  flip: {
    control: (resume) => [...resume(true), ...resume(false)],
  },
});

for (const outcome of all) console.log(outcome);
