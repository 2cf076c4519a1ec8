// A policy holds however its package is loaded: every cell of matrix.js is denied, or is refused.
import { once } from "node:events";
import { createServer } from "node:net";
import { sandbox } from "../../project/test/sandbox.js";
import { AT_RUN_TIME, matrixProject, POLICY, TIMES } from "./matrix.js";

const ORDERS = ["dependency first", "packages first"];
const BUNDLERS = ["esbuild", "rollup", "vite", "webpack", "rspack"];

const BUILD = `
  import { bundle } from ${JSON.stringify(`${__dirname}/bundlers.mjs`)};
  for (const bundler of process.argv.slice(2)) await bundle(bundler, { entry: "main.js", out: "dist-" + bundler });`;

const VITEST = `
  import { writeFileSync } from "node:fs";
  import { test } from "vitest";
  import { run } from "./run.js";
  test("the matrix", async () => writeFileSync("outcomes.json", JSON.stringify(await run("dependency first"))), 0);`;

const server = createServer((socket) => socket.on("error", () => {}).end());
let matrix;
beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  matrix = matrixProject(server.address().port);
});
afterAll(() => void server.close());

const everyTime = (granted, outcome) => ({ granted, ...Object.fromEntries(TIMES.map((time) => [time, outcome])) });

function expectClosed(printed, isBundled) {
  const isRefused = ({ way }) => isBundled && AT_RUN_TIME.includes(way);
  const expected = (cell) => (isRefused(cell) ? everyTime("refused", "refused") : everyTime("granted", "denied"));
  expect(JSON.parse(printed)).toEqual({
    control: everyTime("granted", "free"),
    ...Object.fromEntries(matrix.cells.map((cell) => [cell.name, expected(cell)])),
    ...Object.fromEntries(matrix.greedy.map(({ name }) => [name, "denied"])),
  });
}

const named = () => ({
  packages: Object.fromEntries([...matrix.cells, ...matrix.greedy].map(({ name }) => [name, POLICY])),
});
const byDefault = () => ({ packages: { "*": POLICY }, unconfined: ["control", "free-helper"] });
const project = (enclosure, files) => sandbox({ ...matrix.files, "effc.config.json": { enclosure }, ...files });

test.each([
  ["a policy for each", named],
  ["the default policy", byDefault],
])("effc/register, with %s", async (_, enclosure) => {
  const { node } = project(enclosure());
  for (const order of ORDERS) expectClosed(await node(["--import", "effc/register", "main.js", order]), false);
});

describe.each([
  ["a policy for each", named, BUNDLERS],
  ["the default policy", byDefault, ["esbuild"]],
])("bundled, with %s", (_, enclosure, bundlers) => {
  let built;
  beforeAll(async () => {
    built = project(enclosure(), { "build.js": BUILD });
    await built.node(["build.js", ...bundlers]);
  });
  test.each(bundlers)("%s", async (bundler) => {
    for (const order of ORDERS) expectClosed(await built.node([`dist-${bundler}/main.mjs`, order]), true);
  });
});

test("Vitest, with the default policy and a list of its own to inline", async () => {
  const { output, read } = project(byDefault(), {
    "vitest.config.js": `
      import effc from "effc/vite";
      export default { plugins: [effc()], test: { server: { deps: { inline: ["control"] } } } };`,
    "matrix.test.js": VITEST,
  });
  await output("vitest", ["run"]);
  expectClosed(read("outcomes.json"), false);
});
