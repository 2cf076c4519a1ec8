// effc beside other ways to have effects in JavaScript, each on the programs that it can express.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stackFor } from "../effects/programs.mjs";
import { machine } from "../harness/docs.mjs";
import { cell, checkContestants, chosen, compile, race } from "../harness/index.mjs";
import { drawChart } from "./chart.mjs";
import { buildEffekt, install, VERSIONS } from "./set-up.mjs";

const here = (path) => join(import.meta.dirname, path);

/** Smaller than the suite's large inputs where a library would need minutes for those. */
const INPUTS = {
  countdown: 2_000_000,
  product_early: 3000,
  iterator: 4_000_000,
  parsing_dollars: 3000,
  handler_sieve: 10_000,
  generator: 18,
  nqueens: 12,
  tree_explore: 16,
  triples: 300,
  resume_nontail: 2000,
};
const SMALL_INPUT = 5;

const LIBRARIES = { Effect: "effect", Effection: "effection", "redux-saga": "redux-saga" };
const PACKAGES = { Effekt: "@effekt-lang/effekt", ...LIBRARIES };
const CONTESTANTS = ["effc", ...Object.keys(PACKAGES)];

async function contestantsFor(name, input, filter, hasEffekt) {
  const contestants = [];
  if (chosen("effc", filter)) {
    const compiled = await compile(here(`../programs/${name}.mjs`));
    contestants.push({ name: "effc", ...compiled, nodeFlags: stackFor(name, { compiled: true }) });
  }
  if (hasEffekt) contestants.push({ name: "Effekt", file: here("effekt.mjs"), args: [name, input] });
  for (const [library, module] of Object.entries(LIBRARIES)) {
    const takesPart = chosen(library, filter) && name in (await import(`./${module}.mjs`));
    if (takesPart) contestants.push({ name: library, file: here(`${module}.mjs`), export: name });
  }
  return contestants;
}

export default async function peers(options) {
  checkContestants(options, CONTESTANTS);
  const names = Object.keys(INPUTS).filter((name) => chosen(name, options.only));
  if (names.length === 0) return [];
  install();
  const wantsEffekt = chosen("Effekt", options.contestants);
  const hasEffekt = wantsEffekt && buildEffekt();
  if (wantsEffekt && !hasEffekt) {
    if (options.chart) throw new Error("Published figures include Effekt, whose compiler needs Java on the PATH.");
    console.error("Effekt is left out: its compiler needs Java on the PATH.");
  }

  const results = [];
  for (const name of names) {
    const input = options.small ? SMALL_INPUT : INPUTS[name];
    const hand = { name: "hand", file: here("../baselines/hand-written.mjs"), export: name };
    const rivals = await contestantsFor(name, input, options.contestants, hasEffekt);
    const shared = { args: [input], nodeFlags: stackFor(name, {}), env: { NODE_ENV: "production" } };
    const contestants = [hand, ...rivals].map((each) => ({ ...shared, ...each }));
    results.push({ name, input, outcomes: race(contestants, { ...options, budgetMs: options.budgetMs / 2, label: name }) });
  }

  const versions = Object.entries(PACKAGES).map(([name, module]) => `${name} ${VERSIONS[module]}`).join(", ");
  options.report({
    title: "Time, as a multiple of hand-written JavaScript",
    columns: ["program", "input", "hand-written ms", ...CONTESTANTS],
    rows: results.map(({ name, input, outcomes }) => [
      name,
      input.toLocaleString("en-US"),
      cell(outcomes.hand, "ms"),
      ...CONTESTANTS.map((each) => cell(outcomes[each])),
    ]),
    note: `${versions}.`,
  });
  if (options.chart && !process.exitCode) {
    writeFileSync(here("../../docs/benchmarks.svg"), drawChart(results, CONTESTANTS, [versions, machine()]));
  }
  return results;
}
