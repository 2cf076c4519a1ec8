// What one perform costs as the stack below its handler, or the number of handlers in force, grows.
import { join } from "node:path";
import { LARGE_STACK } from "../effects/programs.mjs";
import { cell, checkContestants, chosen, compile, race } from "../harness/index.mjs";

const SIZES = [1, 10, 100, 1000];
const STEADY_MS = 40;
const USUAL_RUNS = 3;

const TABLES = {
  "Nanoseconds per perform, by the number of calls between it and its handler": [
    { name: "depth_plain", label: "plain clause", contestants: ["auto"] },
    { name: "depth_control", label: "capture and resume", contestants: ["cps", "generator", "hand-gen"] },
  ],
  "Nanoseconds per perform, by the number of handlers in force": [
    { name: "handlers_plain", label: "plain clause, past handlers of another effect", contestants: ["auto"] },
    { name: "handlers_control", label: "capture and resume across them all", contestants: ["cps", "generator"] },
    { name: "handlers_forward", label: "each plain clause asks the next", contestants: ["auto"] },
  ],
};

async function contestant(name, program) {
  const code =
    name === "hand-gen"
      ? { file: join(import.meta.dirname, "generators.mjs") }
      : await compile(join(import.meta.dirname, "programs.mjs"), { backend: name });
  return { name, ...code, export: program, nodeFlags: LARGE_STACK };
}

async function measure({ name, label, contestants }, options) {
  const names = contestants.filter((each) => chosen(each, options.contestants));
  const entrants = await Promise.all(names.map((each) => contestant(each, name)));
  const series = names.map((each) => ({ program: name, label, contestant: each, points: [] }));
  if (names.length === 0) return series;
  const runs = options.budgetMs === Infinity ? options.runs : Math.min(options.runs, USUAL_RUNS);
  for (const size of SIZES) {
    const sized = entrants.map((each) => ({ ...each, args: [size], steadyMs: options.small ? 0 : STEADY_MS }));
    const outcomes = race(sized, { ...options, runs, expected: 1, label: `${name} ${size}` });
    for (const { contestant, points } of series) {
      const { ms, error } = outcomes[contestant];
      points.push(error ? { size, error } : { size, ns: ms * 1e6 });
    }
  }
  return series;
}

export default async function scaling(options) {
  checkContestants(options, ["auto", "cps", "generator", "hand-gen"]);
  const results = [];
  for (const [title, programs] of Object.entries(TABLES)) {
    const series = [];
    for (const program of programs.filter(({ name }) => chosen(name, options.only))) {
      series.push(...(await measure(program, options)));
    }
    options.report({
      title,
      columns: ["", "lowering", ...SIZES.map((size) => size.toLocaleString("en-US"))],
      rows: series.map(({ label, contestant, points }) => [label, contestant, ...points.map((point) => cell(point, "ns"))]),
    });
    results.push(...series);
  }
  return results;
}
