import { spawnSync } from "node:child_process";
import { join } from "node:path";

const EVENTS = [
  "plain", "abort", "control", "capability", "mask", "shallow", "multi-shot", "throw", "discard", "escaped continuation",
  "finally during an abort", "EFFC_UNHANDLED", "EFFC_ESCAPED", "EFFC_RESUMED_TWICE", "EFFC_BARRIER",
];

test("random programs do what the reference interpreter does, in every mode", () => {
  const { stdout, stderr } = spawnSync(process.execPath, [join(__dirname, "property/run.mjs")], { encoding: "utf8" });
  expect(stderr).toBe("");
  const { compared, unspecified, failed, reached } = JSON.parse(stdout);
  expect(failed).toBe(0);
  // The comparison is worth little if the generator stops reaching the hard cases.
  expect(unspecified).toBeLessThan(compared / 10);
  expect(Object.keys(reached)).toEqual(expect.arrayContaining(EVENTS));
});
