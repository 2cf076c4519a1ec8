import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const node = (...args) => spawnSync(process.execPath, args, { encoding: "utf8" });
const bench = (...args) => node(join(__dirname, "../run.mjs"), ...args);

/** The harness is native ESM, which Jest does not load, so `expression` is worked out in a process. */
function evaluate(module, expression) {
  const url = JSON.stringify(pathToFileURL(join(__dirname, "..", module)));
  const child = node("--input-type=module", "-e", `import * as it from ${url}; console.log(JSON.stringify(${expression}))`);
  return { ...child, value: JSON.parse(child.stdout) };
}

test("every program gives its result under every contestant that can run it", () => {
  const { status, stdout, stderr } = bench("effects", "--small", "--json");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const outcomes = Object.fromEntries(JSON.parse(stdout).suites.effects.data.map((each) => [each.name, each.outcomes]));
  expect(Object.keys(outcomes)).toHaveLength(11);
  expect(Object.keys(outcomes.iterator)).toEqual(["hand", "auto", "cps", "generator", "hand-gen", "split"]);
  expect(outcomes.triples.auto.result).toBe(779312);
});

test("a wrong result or a crash fails the run, and the other contestants finish", () => {
  const folder = mkdtempSync(join(tmpdir(), "effc-bench-"));
  const file = join(folder, "programs.mjs");
  writeFileSync(file, "export const right = (n) => n, wrong = (n) => n + 1, crash = () => { throw new Error('boom'); };");
  const contestants = ["right", "wrong", "crash"].map((name) => ({ name, file, export: name, args: [7] }));
  const { status, value } = evaluate("harness/measure.mjs", `it.race(${JSON.stringify(contestants)}, { runs: 2, expected: 7 })`);
  rmSync(folder, { recursive: true });
  expect(status).toBe(1);
  expect(value).toMatchObject({ right: { ratio: 1 }, wrong: { error: "gave 8, not 7" }, crash: { error: "Error: boom" } });
  expect(value.right.times).toHaveLength(2);
});

test("peak memory is the contestant's own, however large the runner is", () => {
  const contestant = { file: join(__dirname, "../baselines/hand-written.mjs"), export: "countdown", args: [5] };
  const run = `(globalThis.ballast = Buffer.alloc(2e8, 1), it.runOnce(${JSON.stringify(contestant)}))`;
  const { value } = evaluate("harness/measure.mjs", run);
  expect(value.peakMb).toBeGreaterThan(10);
  expect(value.peakMb).toBeLessThan(150);
});

test("writing figures replaces only the text between a suite's markers", () => {
  const page = "before\n<!-- figures: a -->\nold\n<!-- end: a -->\nafter\n";
  const args = JSON.stringify([page, "a", [{ columns: ["x", "y"], rows: [["$&", 1]] }], "Taken today."]);
  expect(evaluate("harness/docs.mjs", `it.withFigures(...${args})`).value).toBe(
    "before\n<!-- figures: a -->\n\n| x | y |\n| --- | ---: |\n| $& | 1 |\n\nTaken today.\n\n<!-- end: a -->\nafter\n",
  );
});

test.each([
  [["nonesuch"], 'no suite "nonesuch"'],
  [["effects", "--only", "nonesuch"], "is named nonesuch"],
  [["effects", "--contestants", "nonesuch"], 'no contestant "nonesuch"'],
  [["--runs", "0"], "--runs takes"],
  [["--small", "--write-docs"], "whole runs"],
])("%j is refused", (args, message) => {
  expect(bench(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
