import { effect, handle, perform } from "effc";

const Amb = effect("Amb", { flip: "multi", fail: "once" });
const MOD = 1000000007;

function choice(n) {
  if (n < 1) return perform(Amb.fail());
  return perform(Amb.flip()) ? n : choice(n - 1);
}

function triple(n, sum) {
  const a = choice(n);
  const b = choice(a - 1);
  const c = choice(b - 1);
  return a + b + c === sum ? { a, b, c } : perform(Amb.fail());
}

function hash({ a, b, c }) {
  return (53 * a + 2809 * b + 148877 * c) % MOD;
}

export default function run(n) {
  return handle(Amb, () => hash(triple(n, n)), {
    flip: { control: (resume) => (resume(true) + resume(false)) % MOD },
    fail: { abort: () => 0 },
  });
}
