// What enclosures cost: for one call, for real packages, for a start, and for a program that has none.
import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chosen } from "../harness/index.mjs";
import { progress } from "../harness/measure.mjs";
import { WITH_OBJECTS } from "./confined/workloads.mjs";
import { WORKLOADS } from "./inputs.mjs";

const REGISTER = ["--import", "effc/register"];

/** Runs each contestant, `[flags, file, ...args]`, in turn. Gives its best time, and the ratio of that to the first's. */
function compare(label, contestants, rounds) {
  const samples = contestants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    progress(`${label}, run ${round + 1}`);
    contestants.forEach(([flags, file, ...args], index) => {
      const printed = execFileSync(process.execPath, [...flags, file, ...args.map(String)], {
        cwd: import.meta.dirname,
        encoding: "utf8",
      });
      samples[index].push(JSON.parse(printed));
    });
  }
  progress("");
  if (new Set(samples.flat().map(({ digest }) => digest)).size > 1) throw new Error(`${label}: the results differ.`);
  const best = samples.map((own) => Math.min(...own.map(({ ms }) => ms)));
  return best.map((ms) => ({ ms, ratio: ms / best[0] }));
}

const against = (ratio, limit) => `${ratio <= limit ? "met" : "missed"} (${limit})`;

function calls({ report, clock }, ms, rounds) {
  const ways = {
    "a plain call": [[], "call-plain.mjs", "plain", ms, clock],
    "an enclosed call": [REGISTER, "call-enclosed.mjs", "numbers", ms, clock],
    "an enclosed call, lending a new object": [REGISTER, "call-enclosed.mjs", "object", ms, clock],
    "`vm`, a compiled script in a context": [[], "call-plain.mjs", "vm", ms, clock],
    "a worker, there and back": [[], "call-plain.mjs", "worker", ms, clock],
  };
  const outcomes = compare("call", Object.values(ways), rounds);
  report({
    title: "One call",
    columns: ["way", "ns", "plain calls", "target"],
    rows: Object.keys(ways).map((way, index) => {
      const { ms: time, ratio } = outcomes[index];
      return [way, (time * 1e6).toFixed(1), ratio.toFixed(0), index === 1 ? against(ratio, 50) : ""];
    }),
    note: "The function adds two numbers. V8 is kept from inlining it, since a call that is inlined costs nothing.",
  });
  return outcomes;
}

function packages({ report, only, clock }, ms, rounds, scratch) {
  const rows = Object.entries(WORKLOADS)
    .filter(([name, workload]) => chosen(name, only) || chosen(workload.package, only))
    .map(([name, workload]) => {
      const args = [name, scratch, ms, clock];
      const contestants = [
        [[], "plain.mjs", ...args],
        [REGISTER, "enclosed.mjs", ...args],
        [REGISTER, "enclosed.mjs", ...args, "outside"],
      ];
      const [plain, enclosed, outside] = compare(name, contestants, rounds);
      const target = against(enclosed.ratio, workload.lends ? 2 : 1.25);
      return [
        workload.package,
        name,
        workload.lends ? "a Buffer" : "strings",
        plain.ms.toFixed(2),
        enclosed.ratio.toFixed(2),
        target,
        outside.ratio.toFixed(2),
        against(outside.ratio, 1.3),
      ];
    });
  report({
    title: "Real packages, as multiples of their time in plain Node",
    columns: ["package", "workload", "given", "plain ms", "enclosed", "target", "outside", "target"],
    rows,
    note:
      "Each figure is the fastest batch of several fresh processes, once warm, and all give the same result. Plain Node has no " +
      "effc and nothing frozen. `outside` is the same call with no enclosure around it, in a program that has one.",
  });
  return rows;
}

function withObjects({ report, only, clock }, ms, rounds, scratch) {
  const rows = Object.entries(WITH_OBJECTS)
    .filter(([name, workload]) => chosen(name, only) || chosen(workload.package, only))
    .map(([name, workload]) => {
      const args = ["confined/main.mjs", name, scratch, ms, clock];
      const [plain, { ratio }] = compare(
        name,
        [
          [[], ...args],
          [REGISTER, ...args],
        ],
        rounds,
      );
      return [workload.package, name, workload.given, plain.ms.toFixed(2), ratio.toFixed(2), against(ratio, 2.5)];
    });
  report({
    title: "Packages that the config confines, given objects, as multiples of their time in plain Node",
    columns: ["package", "workload", "given", "plain ms", "confined", "target"],
    rows,
    note: "The caller is outside the enclosure: it makes a new model for each page, and reads each row as it arrives.",
  });
  return rows;
}

function start({ report }, rounds, scratch) {
  const seconds = (flags, cache) => {
    const options = { cwd: import.meta.dirname, env: { ...process.env, EFFC_CACHE: join(scratch, cache) } };
    return JSON.parse(execFileSync(process.execPath, [...flags, "confined/start.mjs"], options)).ms / 1000;
  };
  const best = (flags) => Math.min(...Array.from({ length: rounds }, (_, round) => seconds(flags, `cache-${round}`)));
  // Each round has a cache of its own, which its first start fills.
  const [plain, cold, warm] = [[], REGISTER, REGISTER].map(best);
  report({
    title: "Starting with seven confined packages",
    columns: ["start", "seconds of CPU", "target"],
    rows: [
      ["plain Node", plain.toFixed(2), ""],
      ["with an empty cache", cold.toFixed(2), against(cold, 4)],
      ["with a full cache", warm.toFixed(2), ""],
    ],
    note: "They are axios, csv-parse, fast-glob, handlebars, js-yaml, jszip and marked, with their dependencies.",
  });
  return { plain, cold, warm };
}

function none({ report, clock }, ms, rounds, scratch) {
  const args = ["plain.mjs", "renderMarked", scratch, ms, clock];
  const contestants = [[], REGISTER, []].map((flags) => [flags, ...args]);
  const [, registered, again] = compare("none", contestants, rounds);
  report({
    title: "A program with no enclosure, as a multiple of plain Node",
    columns: ["workload", "under effc/register", "plain Node again"],
    rows: [["renderMarked", registered.ratio.toFixed(2), again.ratio.toFixed(2)]],
    note:
      "Its packages are not compiled and effc/enclosure is not loaded, so the same code runs in all three. " +
      "The last column shows how far two runs of one program differ.",
  });
  return registered;
}

export default function (options) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "effc-bench-")));
  const [ms, rounds] = options.small ? [20, 1] : [2000, Math.ceil(options.runs / 3)];
  try {
    return {
      calls: chosen("call", options.only) ? calls(options, ms / 4, rounds) : undefined,
      packages: packages(options, ms, rounds, scratch),
      withObjects: withObjects(options, ms, rounds, scratch),
      start: chosen("start", options.only) ? start(options, rounds, scratch) : undefined,
      none: chosen("none", options.only) ? none(options, ms, rounds, scratch) : undefined,
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
