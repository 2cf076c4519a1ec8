// The real Jest, with effc/jest and with effc/babel under babel-jest.
import { symlinkSync } from "node:fs";
import { sandbox } from "../../project/test/sandbox.js";

const ASK = `import { effect, handle, perform } from "effc";
  export const Ask = effect("Ask", { ask: "once" });
  export const ask = () => perform(Ask.ask());
  export const under = (body) => handle(Ask, body, { ask: { control: (resume) => [resume(1)] } });`;

const TESTS = {
  "import.test.js": `import { under } from "./ask.js";
    test("import()", async () => expect(under((await import("./ask.js")).ask)).toEqual([1]));`,
  "factory.test.js": `import { jest as j } from "@jest/globals";
    import { under } from "./ask.js";
    import { one } from "./one.js";
    import { two } from "./two.js";
    import { three } from "./three.js";
    const BASE = 10;
    j.mock("./one.js", () => ({ one: () => BASE + require("./ask.js").ask() }));
    j.unmock("./ask.js").mock("./two.js", () => ({ two: j.fn(() => [2].map((n) => String(n))) }))
      .mock("./three.js", () => ({ three: async () => (await 0, 3) }));
    test("factories", async () => expect([under(one), two(), await three()]).toEqual([[11], ["2"], 3]));`,
  "automock.test.js": `import { under, ask } from "./ask.js";
    import { one } from "./one.js";
    jest.enableAutomock().unmock("./ask.js");
    test("automock", () => expect([jest.isMockFunction(one), under(() => ask() + 1)]).toEqual([true, [2]]));`,
  "own-mock.test.js": `import { kind } from "./kind.js";
    jest.mock("effc", () => ({ effect: "mocked" }));
    test("a mock of effc", () => expect(kind()).toBe("mocked"));`,
  "linked.test.js": `import { twice } from "sibling";
    import { under, ask } from "./ask.js";
    const require = ask, module = 0;
    test("a linked package", () => expect(under(() => twice(require) + module)).toEqual([[2]]));`,
};

test("imports, mocks and linked packages behave as they do without effc", async () => {
  const outside = sandbox(
    { "index.js": "exports.twice = (f) => f() + f();", "package.json": {} },
    { installed: false },
  );
  const babel = { plugins: ["effc/babel"], presets: [["@babel/preset-env", { targets: { node: "current" } }]] };
  const projects = ["effc/jest", ["babel-jest", babel]].map((transformer, index) => ({
    displayName: String(index),
    transform: { "\\.js$": transformer },
    transformIgnorePatterns: ["/node_modules/", "/dist/"],
    cacheDirectory: "<rootDir>/.cache",
  }));
  const project = sandbox({
    "package.json": { jest: { projects, globalSetup: "./setup.js", transform: projects[0].transform } },
    "setup.js": "export default () => [1].forEach((n) => n.toFixed());",
    "ask.js": ASK,
    "kind.js": 'import { effect } from "effc"; export const kind = () => effect.trim();',
    ...Object.fromEntries(["one", "two", "three"].map((name) => [`${name}.js`, `export const ${name} = () => 0;`])),
    ...TESTS,
  });
  symlinkSync(outside.root, project.path("node_modules/sibling"));
  const { stdout, stderr } = await project.run("jest", ["-i", "--json"]);
  const { testResults } = JSON.parse(stdout || JSON.stringify({ testResults: [{ message: stderr }] }));
  expect(testResults.map(({ status, message }) => message || status)).toEqual(Array(10).fill("passed"));
});

test("as ES modules, a file with no import of its own is compiled, and V8 counts its twins", async () => {
  const transform = { "\\.js$": "effc/jest" };
  const jest = {
    transform,
    transformIgnorePatterns: ["/dist/"],
    coverageReporters: ["json-summary"],
    cacheDirectory: ".cache",
  };
  const project = sandbox({
    "package.json": { type: "module", jest },
    "ask.js": ASK,
    "global.js": "globalThis.twice = (f) => {\n  return f() + f();\n};",
    "a.test.js": `import { ask, under } from "./ask.js"; import "./global.js";
      test("twice", () => expect(under(() => twice(ask))).toEqual([[2]]));`,
  });
  const env = { NODE_OPTIONS: "--experimental-vm-modules" };
  await project.output("jest", ["-i", "--coverage", "--coverageProvider=v8"], { env });
  const { lines, functions } = JSON.parse(project.read("coverage/coverage-summary.json"))[project.path("global.js")];
  expect([lines, functions]).toMatchObject([
    { total: 3, covered: 3 },
    { total: 1, covered: 1 },
  ]);
});
