// The eleven programs under each backend, against hand-written code and hand-written generators.
import { join } from "node:path";
import { cell, checkContestants, chosen, compile, race, verdict } from "../harness/index.mjs";
import { PROGRAMS, SPLIT_TARGET, stackFor, VARIANTS } from "./programs.mjs";

const BACKENDS = ["auto", "cps", "generator"];
const CONTESTANTS = ["hand", ...BACKENDS, "hand-gen", "split"];
const waysOf = (variants) => variants.flatMap(({ ways }) => Object.keys(ways));
const source = (path) => join(import.meta.dirname, "..", path);

async function contestantsFor({ name, multi, pure, split }, filter) {
  const byHand = (file) => ({ file: source(`baselines/${file}`), export: name, nodeFlags: stackFor(name, {}) });
  const compiled = async (folder, backend, stem = name) => ({
    ...(await compile(source(`${folder}/${stem}.mjs`), { backend })),
    nodeFlags: stackFor(name, { compiled: true }),
  });

  const contestants = [{ name: "hand", ...byHand("hand-written.mjs") }];
  for (const backend of BACKENDS) {
    if (!chosen(backend, filter) || (multi && backend === "generator")) continue;
    contestants.push({ name: backend, ...(await compiled("programs", backend)) });
  }
  if (chosen("hand-gen", filter) && !multi && !pure) contestants.push({ name: "hand-gen", ...byHand("generators.mjs") });
  if (chosen("split", filter) && split) contestants.push({ name: "split", ...(await compiled("programs/split", "auto")) });
  for (const way of waysOf(VARIANTS.filter(({ programs }) => programs.includes(name)))) {
    if (!chosen(way, filter)) continue;
    contestants.push({ name: way, ...(await compiled("programs/variants", "auto", `${name}.${way}`)) });
  }
  return contestants;
}

function tables(results, { small }) {
  const judge = (value, limit) => (small ? "–" : verdict(value, limit));
  const having = (contestant) => results.filter(({ outcomes }) => contestant in outcomes);
  return [
    {
      title: "Time, as a multiple of hand-written JavaScript",
      columns: ["program", "hand-written ms", ...BACKENDS, "hand-gen", "target for auto", ""],
      rows: results.map(({ name, target, outcomes }) => [
        name,
        cell(outcomes.hand, "ms"),
        ...[...BACKENDS, "hand-gen"].map((contestant) => cell(outcomes[contestant])),
        target,
        judge(outcomes.auto?.ratio, target),
      ]),
    },
    {
      title: "With the effectful functions in another module, as a multiple of hand-written JavaScript",
      columns: ["program", "auto", "target", ""],
      rows: having("split").map(({ name, outcomes: { split } }) => [
        name,
        cell(split),
        SPLIT_TARGET,
        judge(split.ratio, SPLIT_TARGET),
      ]),
    },
    ...VARIANTS.map(({ title, ways, target: shared }) => ({
      title,
      columns: ["program", "variant", "auto", "target", ""],
      rows: results.flatMap(({ name, target: own, outcomes }) => {
        const target = shared ?? own;
        return Object.keys(ways)
          .filter((way) => way in outcomes)
          .map((way) => [name, ways[way], cell(outcomes[way]), target, judge(outcomes[way].ratio, target)]);
      }),
    })),
    {
      title: "The generator backend, as a multiple of hand-written generators (hand-gen)",
      columns: ["program", "generator", "target", ""],
      rows: having("hand-gen").flatMap(({ name, outcomes }) => {
        const ratio = outcomes.generator?.ratio / outcomes["hand-gen"].ratio;
        return Number.isNaN(ratio) ? [] : [[name, cell({ ratio }), 1, judge(ratio, 1)]];
      }),
    },
    {
      title: "Peak memory of the process, MB",
      columns: ["program", "hand-written", ...CONTESTANTS.slice(1)],
      rows: results.map(({ name, outcomes }) => [name, ...CONTESTANTS.map((each) => cell(outcomes[each], "peakMb"))]),
    },
  ];
}

export default async function effects(options) {
  checkContestants(options, [...CONTESTANTS, ...waysOf(VARIANTS)]);
  const results = [];
  for (const program of PROGRAMS.filter(({ name }) => chosen(name, options.only))) {
    const { name, target } = program;
    const [input, expected] = options.small ? program.small : program.large;
    const contestants = (await contestantsFor(program, options.contestants)).map((each) => ({ ...each, args: [input] }));
    results.push({ name, input, target, outcomes: race(contestants, { ...options, expected, label: name }) });
  }
  for (const table of tables(results, options)) options.report(table);
  return results;
}
