// `effc check` against `tsc --noEmit`, on a generated project of 100,000 lines.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cell, chosen, race, verdict } from "../harness/index.mjs";
import { generate } from "./generate.mjs";

const LIMIT = 2;
const file = join(import.meta.dirname, "contestants.mjs");

export default async function (options) {
  if (!chosen("check", options.only)) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "effc-check-benchmark-"));
  try {
    const lines = generate(folder, options.small ? 2000 : 100_000);
    const outcomes = race(
      ["tsc", "check"].map((name) => ({ name, file, export: name, args: [folder] })),
      { ...options, clock: "cpu", budgetMs: Math.min(options.budgetMs ?? Infinity, 7000), label: "check" },
    );
    const { tsc, check } = outcomes;
    options.report({
      title: "effc check, against tsc --noEmit",
      columns: ["lines", "tsc, ms", "check, ms", "ratio", `at most ${LIMIT}`, "tsc, MB", "check, MB"],
      rows: [
        [
          lines.toLocaleString("en-US"),
          cell(tsc, "ms"),
          cell(check, "ms"),
          cell(check),
          verdict(check.ratio, LIMIT),
          cell(tsc, "peakMb"),
          cell(check, "peakMb"),
        ],
      ],
      note:
        "The project is generated: strict TypeScript in which every module has an effect, handlers, a class and " +
        "higher-order functions. One unhandled call is put in its last module, and a run that does not report exactly " +
        "that fails. Times are CPU time on all threads, and include loading TypeScript.",
    });
    return outcomes;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
