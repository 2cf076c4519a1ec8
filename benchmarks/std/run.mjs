// effc/std against its targets: native `await` and `yield*`, Effect and Effection, and the size of a fiber.
import { join } from "node:path";
import { cell, chosen, compile, formatNumber, race, runOnce, verdict } from "../harness/index.mjs";
import { install, VERSIONS } from "../peers/set-up.mjs";

const here = (name) => join(import.meta.dirname, name);
const FILES = { Effect: "effect.mjs", Effection: "effection.mjs" };
const PEERS = ["Effect", "Effection"];
const FIBERS = 100_000;

/** `limit` is the most time that effc may take, as a multiple of each rival's. */
const PROGRAMS = [
  { name: "wait", run: "waiting", args: [3_000_000], rivals: ["await"], limit: 1.3 },
  { name: "read", run: "reading", args: [2_000_000], rivals: ["an argument"], limit: 1.5 },
  { name: "read_context", run: "storing", args: [500_000], rivals: ["AsyncLocalStorage"], limit: 1.1 },
  { name: "switch", run: "switching", args: [500_000], rivals: PEERS, limit: 1 },
  { name: "send", run: "sending", args: [200_000, 0], rivals: PEERS, limit: 1 },
  { name: "send_buffered", run: "sending", args: [1_000_000, 64], rivals: ["Effect"], limit: 1 },
  { name: "walk", run: "walking", args: [20], rivals: ["yield*"], limit: 1 / 3 },
];

function time({ name, run, args: [size, ...rest], rivals, limit }, effc, options) {
  const args = [options.small ? 10 : size, ...rest];
  const shared = { export: run, args, env: { NODE_ENV: "production" } };
  const contestants = [
    { name: "effc", ...effc },
    ...rivals.map((rival) => ({ name: rival, file: here(FILES[rival] ?? "native.mjs") })),
  ];
  const outcomes = race(
    contestants.map((contestant) => ({ ...shared, ...contestant })),
    { ...options, budgetMs: options.budgetMs / 2, label: name },
  );
  const rows = rivals.map((rival) => {
    const ratio = outcomes[rival].ratio && 1 / outcomes[rival].ratio;
    const figures = [cell(outcomes.effc, "ms"), cell(outcomes[rival], "ms"), cell({ ratio })];
    return [name, args[0].toLocaleString("en-US"), rival, ...figures, formatNumber(limit), verdict(ratio, limit)];
  });
  return { name, outcomes, rows };
}

function weigh(effc, options) {
  const { result, error } = effc.error
    ? effc
    : runOnce({ ...effc, export: "living", args: [FIBERS], nodeFlags: ["--expose-gc"] });
  if (error) throw new Error(`memory failed: ${error}`);
  options.report({
    title: "Memory of a fiber",
    columns: ["program", "live fibers", "bytes each", "target", ""],
    rows: [["memory", FIBERS.toLocaleString("en-US"), formatNumber(result), "1,000", verdict(result, 1000)]],
    note:
      "Growth of the heap after a full collection. Each fiber has started, has a closure and a handle, and waits " +
      "on a channel.",
  });
  return result;
}

export default async function std(options) {
  const programs = PROGRAMS.filter(({ name }) => chosen(name, options.only));
  if (programs.some(({ rivals }) => rivals.includes("Effect"))) install();
  const effc = await compile(here("effc.mjs"));
  const withContext = await compile(here("effc-context.mjs"));
  const results = programs.map((program) => time(program, program.run === "storing" ? withContext : effc, options));
  options.report({
    title: "Time of effc/std, as a multiple of a rival's",
    columns: ["program", "input", "rival", "effc ms", "rival ms", "ratio", "target", ""],
    rows: results.flatMap(({ rows }) => rows),
    note:
      "`wait` takes a new settled promise each time. `read` calls an async function that reads a provided value after " +
      "each of its two awaits, and `read_context` does that with `effc/context`. `switch` is two fibers that yield to " +
      "each other. `send` is a " +
      "channel with no buffer (Effection's has no bound), and `send_buffered` one of 64. `walk` sums a full binary tree " +
      `of that depth through \`for…of\`. Effect ${VERSIONS.effect}, Effection ${VERSIONS.effection}. ` +
      "Each `wait`, and each value of the walk, captures and resumes a continuation, which is most of their time.",
  });
  return {
    times: Object.fromEntries(results.map(({ name, outcomes }) => [name, outcomes])),
    bytesPerFiber: chosen("memory", options.only) ? weigh(effc, options) : undefined,
  };
}
