import { effect, perform } from "effc";

export const Prime = effect("Prime", { prime: "once" });

export function isPrime(candidate) {
  return perform(Prime.prime(candidate));
}
