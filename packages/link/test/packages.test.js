// Packages that are compiled with the program, and what the user is told of code that is out of sight.
import { basename } from "node:path";
import { WholeProgram } from "@effc/prune";
import { sandbox } from "../../project/test/sandbox.js";

const CALLS = "(f) => f() + 1";
const PACKAGES = {
  "node_modules/dual/package.json": {
    name: "dual",
    exports: { ".": { types: "./index.d.ts", import: "./index.mjs", require: "./index.cjs" }, "./parts/*": "./lib/*.js" },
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

function analyse(main, more = {}, request = {}) {
  const { path } = sandbox({ ...PACKAGES, "main.js": main, ...more }, { installed: false });
  const pruning = new WholeProgram().analyse({ files: [], entries: [path("main.js")], compiles: () => true, ...request });
  return { spare: (file) => pruning.of(path(file)), warning: pruning.warning(basename) };
}

test("conditional and optional imports in packages keep no twin in a program with no control clause", () => {
  const { spare, warning } = analyse('import { call } from "dual"; import old from "old"; old(() => call(Date.now));');
  expect([spare("node_modules/dual/lib/inner.js"), warning]).toEqual(["all", undefined]);
});

test("only the function of a package that is given a callback that performs keeps its twin", () => {
  const { spare } = analyse(`${HEAD} import { call, idle } from "dual";
    handle(Ask, () => call(ask) + idle(Date.now), clauses);`);
  expect(spare("node_modules/dual/lib/inner.js")).toHaveLength(0);
  expect(spare("node_modules/dual/index.mjs")).toHaveLength(1);
  expect(spare("node_modules/dual/index.cjs")).toHaveLength(1);
});

test("a package that is not read may hand over the functions of one that it depends on", () => {
  const main = `${HEAD} import "dual"; import old from "old"; handle(Ask, () => old(ask), clauses);`;
  const { spare } = analyse(main, {}, { compiles: (file) => !file.includes("/old/") });
  expect(spare("node_modules/dual/index.cjs")).toHaveLength(0);
});

test.each([
  ['import "@/alias";', /main\.js:2: it cannot resolve "@\/alias"\. .* `paths`/],
  ['import "./App.vue";', /main\.js:2: ".\/App.vue" is not JavaScript/],
  ['import "./loads.cjs";', /loads\.cjs:3: this `require` can load any file\. Write/],
  ["import(process.argv[2]);", /main\.js:2: this import can load any file\. Write/],
  ['eval("");', /main\.js:2: `eval` can run any code\. Use/],
  ['import "node:vm";', /main\.js:2: "node:vm" can load any code/],
  ['import "./broken.js";', /broken\.js: it cannot analyse this file/],
  ['import "built";', /index\.js: this file has been compiled already/],
])("the user is told what keeps twins: %s", (line, message) => {
  const { spare, warning } = analyse(`import "dual";\n${line}`, {
    "App.vue": "",
    "loads.cjs": "\n\nrequire(process.argv[2]);",
    "broken.js": "let = = 1;",
    "node_modules/built/index.js": 'require("effc/runtime/v1");',
  });
  expect(warning).toMatch(message);
  expect(spare("node_modules/dual/lib/inner.js")).toEqual([]);
});

test("the command warns, and still succeeds", async () => {
  const project = sandbox({
    "src/main.js": 'require("wrapper");',
    "node_modules/wrapper/index.js": 'require("effc");',
  });
  const { status, stderr } = await project.effc(["transform", "src", "--out-dir", "out", "--whole-program"]);
  expect(stderr).toMatch(/src\/main\.js:1: "wrapper", or a package that it depends on, uses effc .* `include`/);
  expect(status).toBe(0);
});

describe("in a bundler", () => {
  async function bundle(main, more = {}, plugin = "") {
    const script = `import { rollup } from "rollup"; import effc from "effc/rollup"; import { fileURLToPath } from "node:url";
      const resolve = { name: "resolve", resolveId: (id) => (id === "pure" ? fileURLToPath(import.meta.resolve(id)) : null) };
      const plugins = [${plugin} effc({ include: ["pure"], backend: "cps", wholeProgram: true }), resolve];
      const onwarn = ({ plugin, message }) => plugin && console.log(message);
      await (await rollup({ input: "main.js", plugins, external: /^(effc|far)/, onwarn })).write({ dir: "dist" });`;
    const project = sandbox({
      "package.json": { type: "module" },
      "node_modules/pure/package.json": { type: "module", exports: "./index.js" },
      "node_modules/pure/index.js": `export const call = ${CALLS}; export const idle = ${CALLS};`,
      ...{ "main.js": HEAD + main, "build.js": script, ...more },
    });
    return { ...project, warnings: await project.node(["build.js"]) };
  }

  test.concurrent("an included package is pruned with the program", async () => {
    const { read, node, warnings } = await bundle(`import { call, idle } from "pure";
      console.log(handle(Ask, () => call(ask) + idle(() => Math.min(1)), clauses));`);
    expect(read("dist/main.js")).toContain("call$cps");
    expect(read("dist/main.js")).not.toContain("idle$cps");
    expect([warnings, await node(["dist/main.js"])]).toEqual(["", "14\n"]);
  });

  test.concurrent("what is out of sight is a warning", async () => {
    const { warnings } = await bundle('import "far";');
    expect(warnings).toMatch(/main\.js:5: it cannot resolve "far"[^]*wholeProgram: false/);
  });

  test.concurrent("an alias that puts a file in the place of one that was analysed stops the build", async () => {
    const more = { "a.js": "export const call = () => 0;", "b.js": `export const call = ${CALLS};` };
    const alias = '{ name: "alias", resolveId: (id) => (id === "./a.js" ? process.cwd() + "/b.js" : null) },';
    const main = 'import { call } from "./a.js"; console.log(handle(Ask, () => call(ask), clauses));';
    await expect(bundle(main, more, alias)).rejects.toThrow(/dropped twins/);
  });
});
