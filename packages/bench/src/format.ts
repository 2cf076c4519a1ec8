// The words and figures that the table and the chart share.
import { isTimed, type FunctionResults, type Results, type Row } from "./results";
import { labelOf } from "./strategies";

function scaled(value: number, units: string[]): string {
  const step = Math.min(units.length - 1, Math.max(0, Math.floor(Math.log10(value) / 3)));
  return `${Number((value / 1000 ** step).toPrecision(3))} ${units[step]}`;
}

const duration = (ms: number) => scaled(ms * 1e6, ["ns", "µs", "ms", "s"]);
const size = (bytes: number) => scaled(bytes, ["B", "kB", "MB", "GB"]);

export const HEADINGS = ["strategy", "time per call", "error", "relative", "allocated", "peak memory", "output size"];

/** One cell for each heading, or for a failure two: the strategy and what went wrong. */
export function cells(row: Row, { rows }: FunctionResults): string[] {
  if (!isTimed(row)) {
    return [labelOf(row), row.code === "EFFC_MULTI_UNSUPPORTED" ? "cannot resume a continuation twice" : row.error];
  }
  const fastest = Math.min(...rows.filter(isTimed).map(({ ms }) => ms));
  return [
    labelOf(row),
    duration(row.ms),
    `±${row.errorPercent.toFixed(1)}%`,
    `${(row.ms / fastest).toFixed(2)}×`,
    size(row.allocatedBytes),
    size(row.peakBytes),
    size(row.outputBytes),
  ];
}

export function verdict({ status, rows }: FunctionResults): string[] {
  const timed = rows.filter(isTimed);
  switch (status) {
    case "agree":
      return [`The results agree: ${timed[0].result}`];
    case "failed":
      return [timed.length > 0 ? "It fails under some strategies." : "It fails under every strategy."];
    case "varies":
      return ["The result changes from run to run, so it cannot be checked. Leave the clock and randomness out of it."];
    case "disagree":
      return [
        "The results DISAGREE:",
        ...timed.map((row) => `  ${labelOf(row)}: ${row.result} (${row.resultHash.slice(0, 8)})`),
      ];
  }
}

const NOISY_PERCENT = 10;

function cautions({ functions, skipped }: Results): string[] {
  const lines = skipped.map(({ name, why }) => `Skipped ${name}: ${why}.`);
  for (const row of functions[0].rows) {
    if (row.sameCodeAs) lines.push(`"${labelOf(row)}" is the same code as "${labelOf(row.sameCodeAs)}".`);
  }
  if (functions.some(({ rows }) => rows.some((row) => isTimed(row) && row.errorPercent > NOISY_PERCENT))) {
    lines.push(`Some errors are over ${NOISY_PERCENT}%. Raise --time, or run this on a quieter machine.`);
  }
  return lines;
}

export function advice(results: Results): string[] {
  const { pick } = results;
  const lines = cautions(results);
  if (!pick) return [...lines, "No pick: that takes a strategy under which every function runs, with results that agree."];
  const setting = `{ backend: "${pick.backend}"${pick.optimise ? "" : ", optimise: false"} }`;
  return [...lines, `Pick ${labelOf(pick)}: ${pick.why}.`, `In effc.config or the plugin's options: ${setting}`];
}
