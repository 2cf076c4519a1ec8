import { effect, handle, perform, type Op } from "effc";

interface Amb { flip(): Op<boolean>; fail(): Op<never> }
const Amb = effect<Amb>("Amb", { flip: "multi", fail: "once" });

const toss = () => (perform(Amb.flip()) ? "heads" : "tails"); // no star, no async, no wrapper

const outcomes = handle(Amb, () => [[1, 2].map(toss).join("-")], {
  flip: { control: (resume) => [...resume(true), ...resume(false)] },
  fail: { abort: () => [] },
});
console.log(outcomes); // [ 'heads-heads', 'heads-tails', 'tails-heads', 'tails-tails' ]
