import { effect, handle, perform } from "effc";

const Operator = effect("Operator", { apply: "once" });

const mix = (x, y) => Math.abs(x - 503 * y + 37) % 1009;

function loop(n, initial) {
  for (let i = n; i > 0; i--) perform(Operator.apply(i));
  return initial;
}

function round(n, initial) {
  return handle(Operator, () => loop(n, initial), {
    apply: { control: (resume, x) => mix(x, resume()) },
  });
}

export default function run(n) {
  let result = 0;
  for (let i = 0; i < 1000; i++) result = round(n, result);
  return result;
}
