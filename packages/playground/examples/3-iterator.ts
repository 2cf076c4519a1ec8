// Lazy sequence: a continuation outlives its handler.
import { effect, handle, perform, type Op } from "effc";

interface Yield { give(value: number): Op<void> }
const Yield = effect<Yield>("Yield", { give: "once" });

type Step = { value: number; next(): Step } | null;

function lazily(body: () => void): Step {
  return handle(Yield, body, {
    give: {
      control: (resume, value): Step => ({ value, next: () => resume() }),
    },
    return: (): Step => null,
  });
}

function fibonacci() {
  for (let [a, b] = [1, 1]; ; [a, b] = [b, a + b]) {
    perform(Yield.give(a));
  }
}

let step = lazily(fibonacci);
for (; step && step.value < 30; step = step.next()) {
  console.log(step.value);
}
