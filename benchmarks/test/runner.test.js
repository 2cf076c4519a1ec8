import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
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
  const oneShot = ["hand", "auto", "cps", "generator", "hand-gen", "split", "this", "field", "private", "object"];
  expect(Object.keys(outcomes.iterator)).toEqual(oneShot);
  expect(Object.keys(outcomes.countdown)).toEqual(oneShot);
  expect(Object.keys(outcomes.nqueens)).toEqual(["hand", "auto", "cps", "const", "try", "method", "nested"]);
  expect(outcomes.triples.auto.result).toBe(779312);
});

/** The one suite that `args` name, with small inputs. */
function smallRun(...args) {
  const { status, stdout, stderr } = bench(...args, "--small", "--json");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout).suites[args[0]];
}

test("an edit has a target of its own, and another way to hold state has its program's", () => {
  const { tables } = smallRun("effects", "--only", "nqueens,countdown", "--contestants", "try,private");
  const rows = tables.filter(({ columns }) => columns.includes("variant")).flatMap((table) => table.rows);
  expect(rows.map(([program, variant, , target]) => [program, variant, target])).toEqual([
    ["nqueens", "one `try` added", 3],
    ["countdown", "an instance's private field", 1.2],
  ]);
});

describe("workloads", () => {
  test("run by default", () => {
    const { value } = evaluate("harness/options.mjs", 'it.parseOptions([], ["peers", "workloads"]).suites');
    expect(value).toEqual(["workloads"]);
  });

  test("each gives its result with effc, and each group ends in its mean", () => {
    const { tables, data } = smallRun("workloads", "--contestants", "effc");
    expect(data.filter(({ outcomes }) => outcomes.effc.ratio > 0)).toHaveLength(18);
    expect(data.find(({ name }) => name === "search").outcomes.effc.result).toBe(40);
    expect(tables.map(({ rows }) => [rows.length, rows.at(-1)[0], rows.at(-1)[4]])).toEqual([
      [11, "geometric mean", 2.7],
      [9, "geometric mean", 2.2],
    ]);
  });

  test.each([
    [[1, 4], ["geometric mean", "", "", "2.00", 2.2, "met"]],
    [[2, 8], ["geometric mean", "", "", "4.00", 2.2, "MISSED"]],
    [[8], ["p0", "1", "1.00", "8.00", 5, "MISSED"]],
    [[1, "error"], ["p1", "1", "1.00", "failed", 5, "–"]],
  ])("the table of a group of two with the ratios %j ends in %j", (ratios, last) => {
    const results = ratios.map((ratio, index) => {
      const effc = ratio === "error" ? { error: "It crashed" } : { ratio };
      return { name: `p${index}`, input: 1, target: 5, outcomes: { hand: { ms: 1 }, effc } };
    });
    const args = JSON.stringify([{ programs: [{}, {}], target: 2.2 }, results, {}]);
    expect(evaluate("workloads/run.mjs", `it.groupTable(...${args})`).value.rows.at(-1)).toEqual(last);
  });

  // The root install leaves the peers out, and a test should not need a network.
  const withPeers = existsSync(join(__dirname, "../peers/node_modules")) ? test : test.skip;
  withPeers("Effect and Effection give the result of each that resumes only once", () => {
    const { data } = smallRun("workloads", "--contestants", "Effect,Effection");
    const hasBoth = ({ peers }) => peers?.outcomes.Effect.ratio > 0 && peers.outcomes.Effection.ratio > 0;
    expect(data.filter((each) => !hasBoth(each)).map(({ name }) => name)).toEqual(["queens", "search"]);
  });
});

test("the servers give the same answers, and effc's heap is watched", () => {
  const { tables, data } = smallRun("server", "--contestants", "effc,effc-async", "--requests", "300");
  for (const route of ["read", "place"]) expect(Object.keys(data.rates[route])).toEqual(["plain", "effc", "effc-async"]);
  expect(tables[1].rows.map((row) => row.slice(0, 2))).toEqual([["effc", "300"], ["effc-async", "300"]]);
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
  [["workloads", "--only", "nonesuch"], "is named nonesuch"],
  [["workloads", "--contestants", "auto"], 'no contestant "auto"'],
  [["--runs", "0"], "--runs takes"],
  [["server", "--requests", "many"], "--requests takes"],
  [["--small", "--write-docs"], "whole runs"],
])("%j is refused", (args, message) => {
  expect(bench(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
