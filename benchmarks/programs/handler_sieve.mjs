import { effect, handle, perform } from "effc";

const Prime = effect("Prime", { prime: "once" });

function primes(from, n, sum) {
  for (let i = from; i < n; i++) {
    if (!perform(Prime.prime(i))) continue;
    return handle(Prime, () => primes(i + 1, n, sum + i), {
      prime: (candidate) => (candidate % i === 0 ? false : perform(Prime.prime(candidate))),
    });
  }
  return sum;
}

export default function run(n) {
  return handle(Prime, () => primes(2, n, 0), { prime: () => true });
}
