// Exact inference: a search in which each branch carries the product of its weights.
import { effect, handle, type Op, perform } from "effc";
import { checkIterable, expected, StdError } from "../errors";
import { choose, fail } from "./engine";
import { forEachResult } from "./search";
import { common } from "../shared";

interface Weight {
  scale(factor: number): Op<void>;
}
const Weight = /* @__PURE__ */ common("Weight", () => effect<Weight>("Inference", { scale: "once" }));

/** `mantissa * 2 ** exponent`. The product of a few thousand likelihoods is too small for one number. */
type Mass = { mantissa: number; exponent: number };

const times = ({ mantissa, exponent }: Mass, factor: number): Mass => {
  const product = mantissa * factor;
  const shift = Math.max(-1000, Math.min(1000, Math.round(Math.log2(product))));
  return { mantissa: product / 2 ** shift, exponent: exponent + shift };
};

const plus = (a: Mass, b: Mass): Mass =>
  a.exponent < b.exponent
    ? plus(b, a)
    : { mantissa: a.mantissa + b.mantissa * 2 ** (b.exponent - a.exponent), exponent: a.exponent };

const checkWeight = (who: string, weight: number): number => {
  if (!Number.isFinite(weight) || weight < 0) throw expected(who, "a weight of 0 or more", weight);
  return weight;
};

/** Keeps only the branches where `evidence` is true. A number is a likelihood, by which the branch is weighted. */
export const observe = (evidence: boolean | number): void => {
  const weight = checkWeight("observe", typeof evidence === "boolean" ? Number(evidence) : evidence);
  if (weight === 0) fail();
  perform(Weight.scale(weight));
};

/** One of the values, with a chance in proportion to its weight. */
export const sample = <T>(weighted: Iterable<readonly [value: T, weight: number]>): T => {
  checkIterable("sample", weighted);
  const pairs = [...weighted];
  let total = 0;
  for (const pair of pairs) total += checkWeight("sample", pair?.[1]);
  if (total === 0) throw new RangeError("sample needs a value whose weight is above 0");
  const [value, weight] = choose(pairs);
  observe(weight / total);
  return value;
};

/** True with the given probability. */
export const flip = (probability = 0.5): boolean => {
  if (!(probability >= 0 && probability <= 1)) throw expected("flip", "a probability from 0 to 1", probability);
  return sample([
    [true, probability],
    [false, 1 - probability],
  ]);
};

const weighed = <A>(model: () => A): [A, Mass] => {
  let mass: Mass = { mantissa: 1, exponent: 0 };
  const value = handle(Weight, () => model(), { scale: (factor) => void (mass = times(mass, factor)) });
  return [value, mass];
};

/** The probability of each result of `model`, given what it observes. Results with the same `key` count as one. */
export const infer = <A>(model: () => A, { key }: { key?: (result: A) => unknown } = {}): Map<A, number> => {
  const found = new Map<unknown, [A, Mass]>();
  forEachResult(
    () => weighed(model),
    ([value, mass]) => {
      const id = key ? key(value) : value;
      const earlier = found.get(id);
      found.set(id, earlier ? [earlier[0], plus(earlier[1], mass)] : [value, mass]);
    },
  );
  if (found.size === 0) throw new StdError("EFFC_IMPOSSIBLE", "No outcome of the model agrees with what it observes");
  const results = [...found.values()];
  const total = results.map(([, mass]) => mass).reduce(plus);
  return new Map(
    results.map(([value, mass]) => [value, (mass.mantissa / total.mantissa) * 2 ** (mass.exponent - total.exponent)]),
  );
};
