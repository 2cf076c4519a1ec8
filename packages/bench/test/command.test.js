import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CLI = join(__dirname, "../../../dist/cli.mjs");

let folder;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "effc bench "))));
afterEach(() => rmSync(folder, { recursive: true }));

function bench(files, ...args) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const env = { ...process.env, EFFC_CACHE: join(folder, "cache") };
  return spawnSync(process.execPath, [CLI, "bench", "--time", "0.01", ...args], { cwd: folder, env, encoding: "utf8" });
}

test("times a TypeScript project under each strategy, and rules out generators where it resumes twice", () => {
  const files = {
    "coin.ts": `import { effect, perform, type Op } from "effc";
      export const Amb = effect<{ flip(): Op<boolean> }>("Amb", { flip: "multi" });
      export const toss = (): string => (perform(Amb.flip()) ? "h" : "t");`,
    "main.ts": `import { handle } from "effc";
      import { Amb, toss } from "./coin";
      export class Helper {}
      export const double = (n: number) => 2 * n;
      export function tosses() {
        console.log("noise");
        return handle(Amb, () => [toss() + toss()], { flip: { control: (k) => [...k(true), ...k(false)] } });
      }`,
  };
  const { status, stdout } = bench(files, "main.ts", "--json", "--html", "chart.html");
  expect(status).toBe(0);
  const { functions, skipped, pick } = JSON.parse(stdout);
  const ran = { result: "[ 'hh', 'ht', 'th', 'tt' ]" };
  const rows = [
    { backend: "auto", optimise: true, ...ran },
    { backend: "cps", optimise: true, ...ran },
    { backend: "cps", optimise: false, ...ran },
    { backend: "generator", optimise: true, code: "EFFC_MULTI_UNSUPPORTED" },
    { backend: "generator", optimise: false, code: "EFFC_MULTI_UNSUPPORTED" },
  ];
  expect(functions).toMatchObject([{ name: "tosses", status: "agree", rows }]);
  const [, cps, , generator] = functions[0].rows;
  for (const figure of ["ms", "samples", "allocatedBytes", "peakBytes", "outputBytes"]) expect(cps[figure]).toBeGreaterThan(0);
  expect(cps.outputBytes).not.toBe(generator.outputBytes);
  expect(skipped.map(({ name }) => name)).toEqual(["Helper", "double"]);
  expect(["auto", "cps"]).toContain(pick.backend);
  expect(readFileSync(join(folder, "chart.html"), "utf8")).toContain("<h2>tosses</h2>");
});

test("results that differ between strategies fail the run, for an async CommonJS function with arguments too", () => {
  const files = { "a.cjs": "module.exports = { tag: async (text) => text + process.env.EFFC_BACKEND };" };
  const { status, stdout } = bench(files, "a.cjs", "--args", '["on "]');
  expect(status).toBe(1);
  expect(stdout).toMatch(/time per call +error +relative +allocated +peak memory +output size/);
  expect(stdout).toContain('"cps" is the same code as "auto".');
  expect(stdout).toMatch(/DISAGREE:[^]*cps: 'on cps'[^]*generator: 'on generator'[^]*No pick/);
});

test.each([
  [{}, [], 2, "Name the file"],
  [{}, ["none.ts"], 2, "There is no file none.ts"],
  [{ "a.mjs": "" }, ["a.mjs", "--fast"], 2, "The options are --only"],
  [{ "a.mjs": "" }, ["a.mjs", "--args", "[1"], 2, "--args takes JSON"],
  [{ "a.mjs": "" }, ["a.mjs", "--html=a.mjs"], 2, "must end in .html"],
  [{ "a.mjs": "export const f = () => 1;" }, ["a.mjs", "--only", "g"], 2, 'no function "g". It has f.'],
  [{ "a.mjs": "export const = 1;" }, ["a.mjs"], 1, "> 1 | export const = 1;"],
  [{ "a.mjs": "export const n = 1;" }, ["a.mjs"], 1, "exports no function"],
  [{ "a.mjs": "throw new Error('boom');" }, ["a.mjs"], 1, "failed to load: Error: boom"],
  [{ "a.mjs": "for (;;);" }, ["a.mjs", "--timeout", "0.5"], 1, "no answer in 0.5 s"],
])("%j with %j is explained", (files, args, status, message) => {
  expect(bench(files, ...args)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
});
