// A policy holds in a user's own tests as it does in the program.
import { EAGER_POLICY, fixtureProject } from "../../enclosure/test/project.js";

const TESTS = `
  import assert from "node:assert/strict";
  import fs from "node:fs";
  import { enclosure } from "effc/enclosure";
  import { read } from "eager";
  import { readNested } from "outer";

  const DENIED = { code: "EFFC_VIOLATION" };
  test("an enclosure computes and prints", async () => {
    assert.equal(await enclosure({}, async (a) => (console.log("printed inside"), a + 1))(1), 2);
    assert.throws(enclosure({}, () => fs.readFileSync("outside.txt")), DENIED);
    assert.throws(enclosure({}, () => process.env.PATH), DENIED);
  });
  test("a package is confined, whether it is imported or required", () => {
    assert.equal(read("data/a.txt"), "a");
    for (const attempt of [read, readNested]) assert.throws(() => attempt("outside.txt"), DENIED);
  });
  test("and while it loads", () => assert.rejects(import("greedy"), { message: /may not use fs.readFile/ }));`;

const project = (opening) =>
  fixtureProject({
    "effc.config.json": { enclosure: { packages: { ...EAGER_POLICY.enclosure.packages, inner: {}, greedy: {} } } },
    "vitest.config.js": 'import effc from "effc/vite"; export default { plugins: [effc()], test: { testTimeout: 0 } };',
    "policy.test.js": opening + TESTS,
    "data/a.txt": "a",
    "outside.txt": "",
    "node_modules/outer/package.json": { dependencies: { middle: "*" } },
    "node_modules/outer/index.js": 'exports.readNested = require("middle");',
    "node_modules/middle/package.json": { dependencies: { inner: "*" } },
    "node_modules/middle/index.js": 'module.exports = (file) => require("inner").read(file);',
    "node_modules/inner/package.json": {},
    "node_modules/inner/index.js": 'exports.read = (file) => require("fs").readFileSync(file);',
    "node_modules/greedy/package.json": {},
    "node_modules/greedy/index.js": 'exports.text = require("fs").readFileSync("outside.txt");',
  });

test.concurrent("under Vitest", async () => {
  const opening = `
    import { test } from "vitest";
    test("the runner's globals are not shared", () => assert.throws(enclosure({}, () => __vitest_worker__.config), DENIED));`;
  expect(await project(opening).output("vitest", ["run"])).toMatch(/printed inside[^]*Tests +4 passed/);
});

test.concurrent("under node:test", async () => {
  const args = ["--import", "effc/register", "--test", "--test-reporter=tap", "policy.test.js"];
  expect(await project('import { test } from "node:test";').node(args)).toMatch(/printed inside[^]*# pass 3/);
});
