// What a suite needs. docs/benchmarks.md says how to add one.
export { compile } from "./compile.mjs";
export { median, progress, race, runOnce } from "./measure.mjs";
export { checkContestants, chosen } from "./options.mjs";
export { cell, formatNumber, verdict } from "./table.mjs";
