// Races contestants: a fresh process for each run, taking turns, every result checked, ratios taken within a round.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";

const CHILD = join(import.meta.dirname, "child.mjs");
const TIMEOUT_MS = 180_000;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function whyItFailed({ error, signal, status, stderr }) {
  if (error) return error.code === "ETIMEDOUT" ? `took over ${TIMEOUT_MS / 1000} s` : error.message;
  return stderr.match(/^(\w*Error\b|FATAL ERROR).*/m)?.[0] ?? (signal ? `ended by ${signal}` : `exit code ${status}`);
}

/** One run. Gives `{ result, wall, cpu, peakMb }`, or `{ error }`. */
export function runOnce({ file, export: name = "default", args = [], nodeFlags = [], env, steadyMs }) {
  const job = JSON.stringify({ url: pathToFileURL(file).href, export: name, args, steadyMs });
  const child = spawnSync(process.execPath, [...nodeFlags, CHILD, job], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    encoding: "utf8",
    env: { ...process.env, ...env },
    timeout: TIMEOUT_MS,
  });
  return child.status === 0 && child.output[3] ? JSON.parse(child.output[3]) : { error: whyItFailed(child) };
}

/** Shows what is running on a terminal, on a line that the next output replaces. */
export function progress(text) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

function summarise({ times, peaks, result, error }, baseline) {
  if (error) return { error };
  const ratios = times.slice(0, baseline.times.length).map((time, round) => time / baseline.times[round]);
  return { ms: median(times), ratio: baseline.error ? undefined : median(ratios), peakMb: median(peaks), times, result };
}

/**
 * @param contestants `{ name, file, export?, args?, nodeFlags?, env? }` each; the first is the baseline. One that
 *   comes with an `error` (it did not compile, say) is reported and not run. One with `steadyMs` is also passed a
 *   count, which grows until a call takes that long; its time is for one of that count, once warm.
 * @param options the runner's options, and `expected`: the result of every run (else the first run's), and `label`.
 * @returns by name, `{ ms, ratio, peakMb, times, result }` or `{ error }`. An error also fails the whole run.
 */
export function race(contestants, { runs = 5, budgetMs = Infinity, clock = "wall", expected, label = "" } = {}) {
  const entries = contestants.map((contestant) => ({ contestant, times: [], peaks: [], error: contestant.error }));
  const [baseline, ...rivals] = entries;
  const hasTimeLeft = ({ times, error }) => !error && times.reduce((a, b) => a + b, 0) < budgetMs;

  for (let round = 0; round < runs; round++) {
    const due = rivals.filter(hasTimeLeft);
    // A ratio needs the baseline of its own round, so the baseline runs for as long as anyone does.
    if (hasTimeLeft(baseline) || (due.length > 0 && !baseline.error)) due.unshift(baseline);
    for (const entry of round % 2 === 0 ? due : due.reverse()) {
      progress(`${label} ${entry.contestant.name}, run ${round + 1}`);
      const sample = runOnce(entry.contestant);
      if (expected === undefined) expected = sample.result;
      if (sample.error) entry.error = sample.error;
      else if (!isDeepStrictEqual(sample.result, expected)) {
        entry.error = `gave ${JSON.stringify(sample.result)}, not ${JSON.stringify(expected)}`;
      } else {
        entry.times.push(sample[clock]);
        entry.peaks.push(sample.peakMb);
        entry.result = sample.result;
      }
    }
  }

  progress("");
  for (const { contestant, error } of entries.filter((entry) => entry.error)) {
    console.error(`${label} ${contestant.name} failed: ${error}`.trim());
    process.exitCode = 1;
  }
  return Object.fromEntries(entries.map((entry) => [entry.contestant.name, summarise(entry, baseline)]));
}
