// Runs test262's tests of the language, and of the built-ins that have twins, through the compiler. It fails if a test
// that Node passes does not pass.
import { fork } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve, sep } from "node:path";
import { parseArgs } from "node:util";
import { reasonFor } from "./test262/allowed.mjs";
import { BUILT_INS, builtInOf } from "./test262/built-ins.mjs";
import { suits, WAYS } from "./test262/ways.mjs";

const USAGE = `Usage: node scripts/conformance/test262.mjs <checkout of test262> [filter] [options]
  filter           a regular expression for the tests' paths
  --ways a,b       of ${Object.keys(WAYS).join(", ")} (default: all)
  --backends a,b   of cps, generator (default: both)
  --strict         run in strict mode the tests that allow either mode
  --every N        only each Nth test, for a quick sample
  --jobs N         processes (default: one for each core)`;

// A process keeps the realms of its module tests alive and gets slower, so each is replaced after a while.
const TESTS_PER_PROCESS = 120;
// Node 20 itself aborts on this one, with no effc in the process.
const CRASHES_NODE = /import-fulfilled-member-of-errored-cycle/;
const PATIENCE_MS = 180_000;

function readOptions() {
  const text = (fallback) => ({ type: "string", default: String(fallback) });
  const { values, positionals: [suite, filter = ""] } = parseArgs({
    allowPositionals: true,
    options: {
      ways: text(Object.keys(WAYS)),
      backends: text("cps,generator"),
      every: text(1),
      jobs: text(availableParallelism()),
      strict: { type: "boolean" },
    },
  });
  if (!suite || !existsSync(join(suite, "test/language"))) throw new Error("Name a folder that holds test/language.");
  const [ways, backends] = [values.ways.split(","), values.backends.split(",")];
  const unknown = ways.find((way) => !Object.hasOwn(WAYS, way)) ?? backends.find((name) => !/^(cps|generator)$/.test(name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not a way or a backend.`);
  if (![values.every, values.jobs].every((n) => /^[1-9]\d*$/.test(n))) throw new Error("N must be a whole number above 0.");
  const pattern = new RegExp(filter);
  const filesIn = (folder) =>
    readdirSync(join(suite, "test", folder), { recursive: true }).map((file) => `${folder}/${file.replaceAll(sep, "/")}`);
  const tests = ["language", ...BUILT_INS]
    .filter((folder) => ways.some((way) => suits(way, folder)))
    .flatMap(filesIn)
    .filter((name) => name.endsWith(".js") && !name.includes("_FIXTURE") && !CRASHES_NODE.test(name) && pattern.test(name))
    .sort()
    .filter((_name, index) => index % values.every === 0);
  if (tests.length === 0) throw new Error(`No test matches ${pattern}.`);
  const settings = { suite: resolve(suite), ways, backends, strict: values.strict };
  return { tests, isWhole: filter === "" && values.every === "1", jobs: Number(values.jobs), settings };
}

async function work(queue, settings, record) {
  const execArgv = ["--experimental-vm-modules", "--no-warnings"];
  while (queue.length > 0) {
    const child = fork(join(import.meta.dirname, "test262/worker.mjs"), [JSON.stringify(settings)], { execArgv });
    let answer;
    child.on("message", (results) => answer(results)).on("exit", () => answer());
    for (let done = 0; done < TESTS_PER_PROCESS && queue.length > 0; done++) {
      const name = queue.shift();
      const timer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MS);
      const results = await new Promise((settle) => ((answer = settle), child.send(name)));
      clearTimeout(timer);
      record(name, results ?? [{ way: "any", backend: "any", failure: "The process crashed or hung." }]);
      if (!results) break;
    }
    child.kill("SIGKILL");
  }
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}

const lacks = (folder) => folder.endsWith("/groupBy") && !Object.groupBy;

const counts = {};
const reasons = {};
/** For each built-in and backend, the calls that suspended. A method that this Node lacks has no row. */
const twins = {};
function record(name, results) {
  for (const { way, backend, failure, suspensions = 0, twinRuns = 0 } of results) {
    if (way === "callbacks" && !lacks(builtInOf(name))) {
      const row = (twins[builtInOf(name).replace("Constructors", "")] ??= {});
      row[backend] = (row[backend] ?? 0) + twinRuns;
    }
    const row = (counts[`${way}, ${backend}`] ??= { "Node passes": 0, passed: 0, allowed: 0, failed: 0, suspensions: 0 });
    const reason = failure && reasonFor(name, way);
    row["Node passes"]++;
    row[reason ? "allowed" : failure ? "failed" : "passed"]++;
    row.suspensions += suspensions;
    if (reason) (reasons[reason] ??= new Set()).add(name);
    else if (failure) console.log(`FAILED ${name} (${way}, ${backend}): ${failure.split("\n")[0]}`);
    if (failure && !reason) process.exitCode = 1;
  }
}

const queue = [...options.tests];
await Promise.all(Array.from({ length: options.jobs }, () => work(queue, options.settings, record)));
console.log(`${options.tests.length} tests`);
console.table(counts);
if (Object.keys(twins).length > 0) {
  console.log("Calls that were suspended inside the twin of a built-in:");
  console.table(twins);
}
for (const [reason, names] of Object.entries(reasons)) console.log(`allowed, ${names.size} tests: ${reason}`);
if (Object.keys(counts).length === 0) {
  console.error("Node passed none of these tests, so nothing was compared.");
  process.exitCode = 1;
}
for (const [row, { suspensions }] of Object.entries(counts)) {
  if (!/^(handled|suspended|callbacks)/.test(row) || suspensions > 0) continue;
  console.error(`Nothing was suspended in "${row}", so no twin was put to the test.`);
  process.exitCode = 1;
}
// A sample may hold no test of a method that calls back, so it needs only some twin to have run.
const idle = Object.keys(twins).filter((folder) => Object.values(twins[folder]).includes(0));
if (idle.length > 0 && (options.isWhole || idle.length === Object.keys(twins).length)) {
  console.error(`No callback was suspended in ${idle.join(", ")}, so the twin was not put to the test.`);
  process.exitCode = 1;
}
