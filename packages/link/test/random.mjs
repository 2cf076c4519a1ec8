// Links generated programs, runs them, and prints a summary as JSON. Each failure goes to standard error.
// EFFC_SEED is the first seed (default 1) and EFFC_COUNT the number of programs of each kind (default 100).
import { createRequire } from "node:module";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import { transform } from "../../../dist/driver.mjs";
import { graphOfFiles, link } from "../../../dist/link.mjs";
import { generate } from "../../../test/property/generate.mjs";
import { interpret } from "../../../test/property/interpret.mjs";
import { printProgram } from "../../../test/property/print.mjs";
import { FOLLOWED, LOST, SLOPPY } from "./routes.mjs";

const require = createRequire(import.meta.url);
const filename = join(import.meta.dirname, "generated.cjs");
const first = Number(process.env.EFFC_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.EFFC_COUNT ?? 100) }, (_, index) => first + index);
const summary = { ran: 0, lostTwins: 0 };

const planOf = (source) => link(graphOfFiles(new Map([[filename, source]]))).planOf(filename);
const twinsIn = (code) => code.match(/\$(cps|gen)\d*\s*[(=]/g)?.length ?? 0;

function outcomeOf(code) {
  const trace = [];
  const exports = {};
  const log = (value) => (Object(value) === value || trace.push(value), value);
  runInThisContext(`(function (exports, require, log, opaque) {${code}\n})`)(exports, require, log, (value) => value);
  try {
    trace.push(`returns ${exports.main()}`);
  } catch (error) {
    trace.push(`throws ${error?.code ?? error}`);
  }
  return trace.join(", ");
}

/** Returns the linked code. */
function check(source, expected, options) {
  const plan = planOf(source);
  const code = plan === "none" ? source : transform(source, { filename, ...options, plan }).code;
  const actual = outcomeOf(code);
  summary.ran++;
  if (twinsIn(code) < twinsIn(transform(source, { filename, ...options }).code)) summary.lostTwins++;
  if (actual !== expected) console.error(`${source}\n// ${JSON.stringify(options)}: ${actual}, not ${expected}\n`);
  return code;
}

/** A function that performs is sent along `routes`, and called. `bystander` makes an unknown call under the handler. */
const routed = (routes, strict = true) => `${strict ? '"use strict";' : ""}
  const { bindHandlers, effect, handle, handleShallow, mask, perform } = require("effc");
  const Ask = effect("Ask", { ask: "once" }), Other = effect("Other", { op: "once" });
  const ask = (n) => perform(Ask.ask(n)) + 1;
  ${routes.map((body, index) => `function route${index}(v) { ${body} }`).join("\n")}
  function bystander() { return opaque(1); }
  function use(f) { return f(2) + bystander(); }
  function main() {
    const f = ${routes.reduce((inner, _, index) => `route${index}(${inner})`, "ask")};
    return handle(Ask, () => use(f), { ask: { control: (resume, n) => resume(n * 10) + 100 } });
  }
  const result = (() => { try { return main(); } catch (error) { return error.code; } })();
  exports.main = () => result;`;

for (const backend of ["cps", "generator"]) {
  for (const route of [...FOLLOWED, ...LOST, ...SLOPPY]) {
    const code = check(routed([route], !SLOPPY.includes(route)), "returns 122", { backend, optimise: backend === "cps" });
    if (FOLLOWED.includes(route) && /bystander\$(cps|gen)/.test(code)) console.error(`Not followed: ${route}`);
  }
}

for (const seed of seeds) {
  let state = seed;
  const below = (limit) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const pick = () => (below(10) > 0 ? FOLLOWED[below(FOLLOWED.length)] : LOST[below(LOST.length)]);
  const source = routed(Array.from({ length: 2 + below(3) }, pick));
  const options = { backend: below(2) ? "cps" : "generator", optimise: below(2) > 0 };
  check(source, outcomeOf(transform(source, { filename, ...options }).code), options);
}

for (const seed of seeds) {
  const program = generate(seed);
  const expected = interpret(program);
  if (!expected) continue;
  const source = printProgram(program);
  for (const optimise of [true, false]) check(source, expected.outcome, { backend: "cps", optimise });
  if (!expected.seen.has("multi-shot")) check(source, expected.outcome, { backend: "generator" });
}

console.log(JSON.stringify(summary));
