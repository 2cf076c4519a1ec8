import { handle } from "effc";
import { Emit, range } from "./iterator.lib.mjs";

export default function run(n) {
  let sum = 0;
  handle(Emit, () => range(0, n), {
    emit(value) {
      sum += value;
    },
  });
  return sum;
}
