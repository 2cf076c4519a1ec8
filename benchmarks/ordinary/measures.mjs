import { gzipSync } from "node:zlib";
import { minifySync } from "rolldown/utils";

export const gzipped = (code) => gzipSync(code, { level: 9 }).length;

export function minified(code) {
  const result = minifySync("input.cjs", code, { mangle: { toplevel: true } });
  if (result.errors.length > 0) throw new Error(`The minifier refused the code: ${result.errors[0].message}`);
  return result.code;
}

/** The least CPU time of each task in milliseconds, taking turns. The first round warms them up. */
export function leastTimes(tasks, rounds) {
  const least = tasks.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    tasks.forEach((task, index) => {
      const before = process.cpuUsage();
      task();
      const { user, system } = process.cpuUsage(before);
      least[index] = Math.min(least[index], (user + system) / 1000);
    });
  }
  return least;
}

export const geometricMean = (values) => Math.exp(values.reduce((sum, n) => sum + Math.log(n), 0) / values.length);
