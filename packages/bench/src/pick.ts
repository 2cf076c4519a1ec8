// Which strategy to recommend. A setting holds for a whole file, so one is picked for all its functions.
import { isTimed, type FunctionResults, type Results } from "./results";
import { labelOf, STRATEGIES, type Strategy } from "./strategies";

/** Processes differ by more than the error within one shows, so a smaller gain is not trusted. */
const LEAST_GAIN = 0.1;

const mean = (values: number[]) => values.reduce((a, b) => a + b, 0) / values.length;

/** Geometric mean time, so that a slow function does not outvote the rest; none if any function failed. */
function score(functions: FunctionResults[], strategy: Strategy) {
  const rows = functions.map(({ rows }) => rows.find((row) => labelOf(row) === labelOf(strategy))!);
  if (rows[0].sameCodeAs || !rows.every(isTimed)) return [];
  const time = Math.exp(mean(rows.map(({ ms }) => Math.log(ms))));
  return [{ strategy, time, error: mean(rows.map(({ errorPercent }) => errorPercent / 100)) }];
}

export function pick(functions: FunctionResults[]): Results["pick"] {
  if (functions.length === 0 || functions.some(({ status }) => status !== "agree")) return null;
  const scores = STRATEGIES.flatMap((strategy) => score(functions, strategy));
  if (scores.length === 0) return null;
  const fastest = scores.reduce((a, b) => (b.time < a.time ? b : a));
  // Of those that cannot be told from the fastest, the first listed is nearest to the defaults.
  const chosen = scores.find(({ time, error }) => time / fastest.time - 1 <= Math.max(LEAST_GAIN, error + fastest.error))!;

  const [standard] = STRATEGIES;
  if (chosen.strategy === standard) return { ...standard, why: "it is the default, and nothing else is clearly faster" };
  if (scores[0].strategy !== standard) return { ...chosen.strategy, why: "it is the fastest that runs every function" };
  return { ...chosen.strategy, why: `it is ${(scores[0].time / chosen.time).toFixed(2)} times as fast as the default` };
}
