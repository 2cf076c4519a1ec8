// Runs a workload on each of eight published packages: as published, compiled, and compiled under a control handler
// that suspends in its callbacks. Usage: node scripts/conformance/packages.mjs [workload...]
import { isDeepStrictEqual } from "node:util";
import { runOnce } from "../../benchmarks/harness/index.mjs";
import { compile, filesOf, install, job, WORKLOADS } from "./packages/prepare.mjs";

// The second round sees whatever the first left behind.
const ROUNDS = 2;
const names = process.argv.length > 2 ? process.argv.slice(2) : WORKLOADS;
const unknown = names.find((name) => !WORKLOADS.includes(name));
if (unknown) {
  console.error(`There is no workload "${unknown}". The workloads are ${WORKLOADS.join(", ")}.`);
  process.exit(2);
}

function* problems(name, files, expected) {
  for (const backend of ["cps", "generator"]) {
    try {
      compile(files, backend);
    } catch (error) {
      yield `${backend} does not compile: ${error.message}`;
      continue;
    }
    for (const way of ["direct", "suspended"]) {
      const { result, error } = runOnce(job(name, backend, way, ROUNDS));
      if (!isDeepStrictEqual(result, expected)) yield `${backend}, ${way}: ${error ?? "the result differs"}`;
    }
  }
}

install();
for (const name of names) {
  const files = filesOf(name);
  const { result, error } = runOnce(job(name, undefined, "direct", ROUNDS));
  const found = error ? [`as published: ${error}`] : [...problems(name, files, result)];
  if (found.length > 0) process.exitCode = 1;
  const verdict = found.length > 0 ? `FAILED\n  ${found.join("\n  ")}` : `identical, ${result.visits} callbacks suspended`;
  console.log(`${name} (${files.length} files): ${verdict}`);
}
