import { effect, handle, perform } from "effc";

const Abort = effect("Abort", { done: "once" });

function product(xs) {
  if (xs === null) return 1;
  if (xs.head === 0) return perform(Abort.done(0));
  return xs.head * product(xs.tail);
}

function runProduct(xs) {
  return handle(Abort, () => product(xs), { done: { abort: (result) => result } });
}

export default function run(n) {
  let list = null;
  for (let i = 0; i <= 1000; i++) list = { head: i, tail: list };
  let sum = 0;
  for (let i = 0; i < n; i++) sum += runProduct(list);
  return sum;
}
