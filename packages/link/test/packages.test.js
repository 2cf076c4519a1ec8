// Packages that are compiled with the program, and what the user is told of code that is out of sight.
import { basename } from "node:path";
import { warningFor } from "@effc/link";
import { sandbox } from "../../project/test/sandbox.js";
import { linkFrom } from "./support.js";

const CALLS = "(f) => f() + 1";
const PACKAGES = {
  "node_modules/dual/package.json": {
    name: "dual",
    exports: {
      ".": { types: "./index.d.ts", import: "./index.mjs", require: "./index.cjs" },
      "./parts/*": "./lib/*.js",
    },
    imports: { "#inner": { node: "./lib/inner.js", default: "./lib/inner.js" } },
    optionalDependencies: { absent: "*" },
  },
  "node_modules/dual/index.mjs": `export { default as call } from "#inner"; export const idle = ${CALLS};`,
  "node_modules/dual/index.cjs": `exports.call = require("dual/parts/inner"); exports.idle = ${CALLS};
    if (process.env.MODE) require("./data.json"), require("fs"), require("node:path");
    try { require("absent"); } catch {}`,
  "node_modules/dual/lib/inner.js": `module.exports = ${CALLS};`,
  "node_modules/dual/data.json": {},
  "node_modules/old/package.json": { main: "lib/main", dependencies: { dual: "*" } },
  "node_modules/old/lib/main.js": `module.exports = require("dual").idle; exports.load = (name) => require(name);`,
};

const HEAD = `import { effect, handle, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  const ask = () => perform(Ask.ask());
  const clauses = { ask: { control: (resume) => resume(1) + 10 } };\n`;

function analyse(main, more = {}) {
  const linked = linkFrom({ "main.js": main, ...PACKAGES, ...more }, { packages: true });
  return { ...linked, warning: warningFor(linked.blindSpots, basename) };
}

test("conditional and optional imports in packages compile nothing in a program with no effect", () => {
  const { planOf, path, warning } = analyse(
    'import { call } from "dual"; import old from "old"; old(() => call(Date.now));',
  );
  expect([planOf(path("node_modules/dual/lib/inner.js")), warning]).toEqual(["none", undefined]);
});

test("only the function of a package that is given a callback that performs keeps its twin", () => {
  const { twinsIn } = analyse(`${HEAD} import { call, idle } from "dual";
    handle(Ask, () => call(ask) + idle(Date.now), clauses);`);
  const files = ["lib/inner.js", "index.mjs", "index.cjs"];
  expect(files.map((file) => twinsIn(`node_modules/dual/${file}`))).toEqual([["exports"], [], []]);
});

test("a package that is not read may hand over the functions of one that it depends on", async () => {
  const project = sandbox({
    ...PACKAGES,
    "main.mjs": `${HEAD} import "dual"; import old from "old"; handle(Ask, () => old(ask), clauses);`,
  });
  const inputs = [
    "main.mjs",
    "node_modules/dual/index.cjs",
    "node_modules/dual/index.mjs",
    "node_modules/dual/lib/inner.js",
  ];
  await project.effc(["transform", ...inputs, "--out-dir", "out", "--whole-program"]);
  expect(project.read("out/node_modules/dual/index.cjs")).toContain("idle$cps");
});

test.each([
  ['import "@/alias";', /main\.js:2: "@\/alias" is neither a source.* `paths`/],
  ['import "./App.vue";', /main\.js:2: ".\/App.vue" is neither a source/],
  ['import "./loads.cjs";', /loads\.cjs:3: this `require` can load any file\. Write/],
  ["import(process.argv[2]);", /main\.js:2: this import can load any file\. Write/],
  ['eval("");', /main\.js:2: `eval` can run any code\. Use/],
  ['import vm from "node:vm"; vm.runInThisContext("");', /main\.js:2: "node:vm" can load any code/],
  ['import "./broken.js";', /broken\.js: effc cannot analyse this file/],
  ['import "built";', /index\.js: this file has been compiled already/],
])("the user is told what keeps twins: %s", (line, message) => {
  const { twinsIn, warning } = analyse(`import "dual";\n${line}`, {
    "App.vue": "",
    "loads.cjs": "\n\nrequire(process.argv[2]);",
    "broken.js": "let = = 1;",
    "node_modules/built/index.js": 'require("effc/runtime/v1");',
  });
  expect(warning).toMatch(message);
  expect(twinsIn("node_modules/dual/lib/inner.js")).toEqual(["exports"]);
});

test("the command warns, and still succeeds", async () => {
  const project = sandbox({
    "src/main.js": 'require("wrapper");',
    "node_modules/wrapper/index.js": 'require("effc");',
  });
  const { status, stderr } = await project.effc(["transform", "src", "--out-dir", "out", "--whole-program"]);
  expect(stderr).toMatch(/src\/main\.js:1: "wrapper" is not compiled and uses effc.* `include`/);
  expect(status).toBe(0);
});
