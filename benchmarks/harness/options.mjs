import { parseArgs } from "node:util";

const DEFAULT_SUITES = ["effects", "workloads", "ordinary"];
const DEFAULT_RUNS = 5;
const BUDGET_MS = 3000;

export class UsageError extends Error {}

export const usage = (suites) => `Usage: npm run bench -- [suite... | all] [options]

Suites: ${suites.join(", ")} (default: ${DEFAULT_SUITES.join(", ")})

  --only a,b          only these programs
  --contestants a,b   only these contestants, beside the baseline
  --runs N            exactly N runs each (default: ${DEFAULT_RUNS}, or as many as fill ${BUDGET_MS / 1000} s)
  --requests N        how many requests the server suite watches the heap over (default: a million)
  --small             small inputs: checks results, but the times mean little
  --cpu               compare CPU time, which is steadier than the clock on a busy machine
  --json              print one JSON document in place of tables
  --write-docs        rewrite these suites' tables in docs/benchmarks.md, and the chart after peers
  --chart             redraw docs/benchmarks.svg from this run of peers`;

const FLAGS = {
  only: { type: "string" },
  contestants: { type: "string" },
  runs: { type: "string" },
  requests: { type: "string" },
  ...Object.fromEntries(["small", "cpu", "json", "write-docs", "chart", "help"].map((name) => [name, { type: "boolean" }])),
};

function parse(args) {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(error.message);
  }
}

export function parseOptions(args, known) {
  const { values, positionals } = parse(args);
  const unknown = positionals.find((name) => name !== "all" && !known.includes(name));
  if (unknown) throw new UsageError(`There is no suite "${unknown}".`);
  for (const name of ["runs", "requests"]) {
    if (!/^[1-9]\d*$/.test(values[name] ?? "1")) throw new UsageError(`--${name} takes a whole number from 1.`);
  }
  if ((values["write-docs"] || values.chart) && (values.small || values.only || values.contestants)) {
    throw new UsageError("Published figures come from whole runs: leave out --small, --only and --contestants.");
  }

  const defaults = values.chart ? ["peers"] : DEFAULT_SUITES.filter((name) => known.includes(name));
  const suites = positionals.includes("all") ? known : positionals.length > 0 ? positionals : defaults;
  if (values.chart && !suites.includes("peers")) throw new UsageError("--chart draws the peers suite: name it too.");
  return {
    suites,
    only: values.only?.split(","),
    contestants: values.contestants?.split(","),
    runs: values.runs ? Number(values.runs) : values.small ? 1 : DEFAULT_RUNS,
    budgetMs: values.runs ? Infinity : BUDGET_MS,
    requests: values.requests && Number(values.requests),
    clock: values.cpu ? "cpu" : "wall",
    small: values.small ?? false,
    json: values.json ?? false,
    writeDocs: values["write-docs"] ?? false,
    chart: values.chart ?? values["write-docs"] ?? false,
    help: values.help ?? false,
  };
}

/** A misspelt contestant would otherwise give a table of dashes. With several suites, each knows only its own. */
export function checkContestants({ contestants = [], suites }, known) {
  const unknown = suites.length === 1 && contestants.find((name) => !known.includes(name));
  if (unknown) throw new UsageError(`There is no contestant "${unknown}". They are ${known.join(", ")}.`);
}

/** Whether a name passes `--only` or `--contestants`. */
export const chosen = (name, filter) => filter === undefined || filter.includes(name);
