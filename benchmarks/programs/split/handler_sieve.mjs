import { handle } from "effc";
import { isPrime, Prime } from "./handler_sieve.lib.mjs";

function primes(from, n, sum) {
  for (let i = from; i < n; i++) {
    if (!isPrime(i)) continue;
    return handle(Prime, () => primes(i + 1, n, sum + i), {
      prime: (candidate) => (candidate % i === 0 ? false : isPrime(candidate)),
    });
  }
  return sum;
}

export default function run(n) {
  return handle(Prime, () => primes(2, n, 0), { prime: () => true });
}
