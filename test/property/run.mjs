// Compares compiled random programs with the reference interpreter, and prints each failure, shrunk.
// EFFC_SEED is the first seed (default 1) and EFFC_COUNT the number of programs (default 200).
import { createRequire } from "node:module";
import { runInThisContext } from "node:vm";
import { transform } from "../../dist/driver.mjs";
import { MODES } from "../support/programs.mjs";
import { generate } from "./generate.mjs";
import { interpret } from "./interpret.mjs";
import { printProgram } from "./print.mjs";
import { shrink } from "./shrink.mjs";

const MOST_FAILURES = 3;
const require = createRequire(import.meta.url);

function wholeNumber(name, fallback) {
  const number = Number(process.env[name] ?? fallback);
  if (!Number.isSafeInteger(number) || number < 0) throw new Error(`${name} must be a whole number.`);
  return number;
}

function execute(source, mode) {
  const trace = [];
  const exports = {};
  try {
    const { code } = transform(source, { filename: "generated.cjs", ...MODES[mode].options });
    const load = runInThisContext(`(function (exports, require, log, opaque) {${code}\n})`);
    load(exports, require, (n) => (trace.push(n), n), (hidden) => hidden);
  } catch (error) {
    return `does not load: ${error.stack}`;
  }
  try {
    // By way of a script, for the time limit: a miscompiled loop must fail the test and not hang it.
    globalThis.generatedMain = exports.main;
    trace.push(`returns ${runInThisContext("generatedMain()", { timeout: 10_000 })}`);
  } catch (error) {
    trace.push(`throws ${error?.code ?? error}`);
  }
  return trace.join(", ");
}

function mismatch(program, mode, expected = interpret(program)) {
  if (!expected || (expected.seen.has("multi-shot") && MODES[mode].named === "generator")) return undefined;
  const source = printProgram(program);
  const actual = execute(source, mode);
  return actual === expected.outcome ? undefined : `${source}\n// expected: ${expected.outcome}\n// actual:   ${actual}`;
}

const modes = Object.keys(MODES).filter((mode) => ["cps", "generator"].includes(MODES[mode].named));
const first = wholeNumber("EFFC_SEED", 1);
const end = first + wholeNumber("EFFC_COUNT", 200);
const summary = { compared: 0, unspecified: 0, failed: 0, reached: {} };

for (let seed = first; seed < end && summary.failed < MOST_FAILURES; seed++) {
  const program = generate(seed);
  const expected = interpret(program);
  summary[expected ? "compared" : "unspecified"]++;
  for (const event of expected?.seen ?? []) summary.reached[event] = (summary.reached[event] ?? 0) + 1;
  const mode = modes.find((candidate) => mismatch(program, candidate, expected));
  if (!mode) continue;
  summary.failed++;
  const small = shrink(program, (candidate) => mismatch(candidate, mode));
  console.error(`// EFFC_SEED=${seed} EFFC_COUNT=1 fails in mode ${mode}\n${mismatch(small, mode)}\n`);
}

console.log(JSON.stringify(summary));
process.exitCode = summary.failed > 0 ? 1 : 0;
