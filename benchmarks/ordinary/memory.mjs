// Peak memory of a long run against a short one.
import { join } from "node:path";
import { compile, formatNumber, progress, runOnce } from "../harness/index.mjs";

const PROGRAMS = {
  loop: { title: "performs in a loop", count: 100_000_000 },
  shallowChain: { title: "shallow resumptions in a chain", count: 10_000_000 },
};

// A leak of a few bytes a round cannot hide under this heap: the run fails.
const nodeFlags = ["--max-old-space-size=32"];

export async function measureMemory({ small, report }) {
  const results = [];
  for (const backend of ["cps", "generator"]) {
    const { file, error } = await compile(join(import.meta.dirname, "long-runs.mjs"), { backend });
    if (error) throw new Error(`long-runs.mjs ${error}`);
    for (const [name, { title, count }] of Object.entries(PROGRAMS)) {
      progress(`${title}, ${backend}`);
      const long = small ? count / 100 : count;
      const peaks = [long / 100, long].map((rounds) => {
        const run = runOnce({ file, export: name, args: [rounds], nodeFlags });
        if (run.result === rounds) return formatNumber(run.peakMb);
        process.exitCode = 1;
        return `failed: ${run.error ?? "wrong result"}`;
      });
      results.push([`${long.toLocaleString("en")} ${title}`, backend, ...peaks]);
    }
  }
  report({
    title: "Memory over long runs",
    columns: ["program", "backend", "a hundredth of the run, MB", "the whole run, MB"],
    rows: results,
    note: "Peak resident memory of the process, with the old generation limited to 32 MB.",
  });
  return results;
}
