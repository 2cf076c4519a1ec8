import { spawnSync } from "node:child_process";
import { join } from "node:path";

const HANDLERS = [
  "plain", "abort", "control", "capability", "mask", "shallow", "multi-shot", "throw", "discard",
  "escaped continuation", "finally during an abort",
  "EFFC_UNHANDLED", "EFFC_ESCAPED", "EFFC_RESUMED_TWICE", "EFFC_BARRIER",
];

const HAZARDS = [
  "ReferenceError", "TypeError", "alias", "a reassigned variable", "a reassigned import", "an imported function",
  "a shadowed name", "a private name", "builtIn in a clause", "valueOf in a clause", "getter in a clause",
  "a template again", "a closure of a for head", "const", "class", "wrapper", "state on this",
  "capture through a helper method", "capture through a built-in", "a first resumption resets a cell", "two modules",
];

const FIRST_ORDER = [
  "literal", "wrapper", "plain", "abort", "control", "multi-shot", "escaped continuation", "finally during an abort",
  "capture through a recursion", "capture through an unknown call",
].map((event) => `first-order: ${event}`);

let stderr;
let summary;

beforeAll(() => {
  const child = spawnSync(process.execPath, [join(__dirname, "property/run.mjs")], { encoding: "utf8" });
  stderr = child.stderr;
  summary = JSON.parse(child.stdout || "null");
});

test("random programs do what the reference interpreter does, in every mode", () => {
  expect(stderr).toBe("");
  expect(summary.failed).toBe(0);
});

// The comparison is worth little if the generator stops reaching the hard cases.
test("they reach every kind of handler and hazard, and many have the shape that the optimiser copies", () => {
  const { specified, unspecified, reached } = summary;
  expect(unspecified).toBeLessThan(specified / 10);
  expect([...HANDLERS, ...HAZARDS, ...FIRST_ORDER].filter((event) => !reached[event])).toEqual([]);
  expect(reached["first-order"]).toBeGreaterThan(specified / 3);
});
