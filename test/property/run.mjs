// Compares compiled random programs with the reference interpreter, and prints each failure, shrunk.
// EFFC_SEED is the first seed (default 1) and EFFC_COUNT the number of programs (default 400).
import { createRequire } from "node:module";
import { runInThisContext } from "node:vm";
import { transform } from "../../dist/driver.mjs";
import { MODES } from "../support/programs.mjs";
import { generate } from "./generate.mjs";
import { interpret } from "./interpret.mjs";
import { printModules, printProgram } from "./print.mjs";
import { shrink } from "./shrink.mjs";

const MOST_FAILURES = 3;
const DOES_NOT_COMPILE = "does not compile";
const { cbrt } = Math;
const require = createRequire(import.meta.url);

function wholeNumber(name, fallback) {
  const number = Number(process.env[name] ?? fallback);
  if (!Number.isSafeInteger(number) || number < 0) throw new Error(`${name} must be a whole number.`);
  return number;
}

function execute(files, mode) {
  const trace = [];
  const exports = {};
  let loaders;
  try {
    loaders = Object.entries(files).map(([filename, source]) => {
      const { code } = transform(source, { filename, commonjs: true, verify: true, ...MODES[mode].options });
      return runInThisContext(`(function (exports, require, log, opaque) {${code}\n})`);
    });
  } catch (error) {
    return `${DOES_NOT_COMPILE}: ${error.stack}`;
  }
  // The library loads first, and its exports are the only thing that a relative path can mean.
  const requireHere = (specifier) => (specifier.startsWith(".") ? exports : require(specifier));
  globalThis.generatedMain = () => {
    for (const load of loaders) load(exports, requireHere, (n) => (trace.push(n), n), (hidden) => hidden);
    return exports.main();
  };
  try {
    // By way of a script, for the time limit: a miscompiled loop must fail the test and not hang it.
    trace.push(`returns ${runInThisContext("generatedMain()", { timeout: 10_000 })}`);
  } catch (error) {
    trace.push(`throws ${error?.code ?? error?.name ?? error}`);
  }
  Math.cbrt = cbrt;
  return trace.join(", ");
}

function mismatch(program, mode, expected = interpret(program)) {
  if (!expected || (expected.seen.has("multi-shot") && MODES[mode].named === "generator")) return undefined;
  const files = program.modules ? printModules(program) : { "generated.cjs": printProgram(program) };
  const actual = execute(files, mode);
  if (actual === expected.outcome) return undefined;
  const sources = Object.entries(files).map(([filename, source]) => `// ${filename}\n${source}\n`);
  return `${sources.join("")}// expected: ${expected.outcome}\n// actual:   ${actual}`;
}

/** An edit may take a private name out of its class, which is a failure of another kind. */
function shrunk(program, mode) {
  const compiles = (candidate) => mismatch(candidate, mode)?.includes(DOES_NOT_COMPILE) === false;
  return shrink(program, compiles(program) ? compiles : (candidate) => mismatch(candidate, mode));
}

/** What the run did, and what kind of program did it. */
function eventsOf({ firstOrder, modules, spellings }, { seen }) {
  const events = [...seen, ...(Object.keys(spellings).length > 0 ? ["a shadowed name"] : [])];
  if (modules) events.push("two modules");
  return firstOrder ? [...events, "first-order", ...events.map((event) => `first-order: ${event}`)] : events;
}

const modes = Object.keys(MODES).filter((mode) => ["cps", "generator"].includes(MODES[mode].named));
const first = wholeNumber("EFFC_SEED", 1);
const end = first + wholeNumber("EFFC_COUNT", 400);
const summary = { specified: 0, unspecified: 0, failed: 0, reached: {} };

for (let seed = first; seed < end; seed++) {
  const program = generate(seed);
  const expected = interpret(program);
  summary[expected ? "specified" : "unspecified"]++;
  const events = expected ? eventsOf(program, expected) : [];
  for (const event of events) summary.reached[event] = (summary.reached[event] ?? 0) + 1;
  const mode = summary.failed < MOST_FAILURES && modes.find((candidate) => mismatch(program, candidate, expected));
  if (!mode) continue;
  summary.failed++;
  console.error(`// EFFC_SEED=${seed} EFFC_COUNT=1 fails in mode ${mode}\n${mismatch(shrunk(program, mode), mode)}\n`);
}

console.log(JSON.stringify(summary));
process.exitCode = summary.failed > 0 ? 1 : 0;
