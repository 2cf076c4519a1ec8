import { readdirSync } from "node:fs";
import { AS_MODULE, AS_SCRIPT, PRINTS, sandbox } from "../../project/test/sandbox.js";

test("effc run needs no install, and passes on arguments, the exit code and source lines", async () => {
  const main = `${AS_MODULE}type Gone = 1;
    console.log(process.argv.slice(2).join(), await 1);
    process.on("exit", () => (process.exitCode = 7));
    throw new Error("here");`;
  const project = sandbox({ "my #1/main.ts": main }, { installed: false });
  const { status, stdout, stderr } = await project.effc([
    "run",
    "my #1/main.ts",
    "--no-optimise",
    "--",
    "a b",
    "--backend",
  ]);
  expect({ status, stdout }).toEqual({ status: 7, stdout: `${PRINTS}a b,--backend 1\n` });
  expect(stderr).toMatch(/at .*main\.ts:8:11/);
});

test("a bad file that is imported gets its code frame and nothing else", async () => {
  const project = sandbox({ "main.mjs": 'import "./bad.ts";', "bad.ts": "let n: = 1;" });
  const { status, stderr } = await project.effc(["run", "main.mjs"]);
  expect(stderr).toBe(
    `${project.path("bad.ts")}:1:8: Unexpected token [EFFC_SYNTAX]\n> 1 | let n: = 1;\n    |        ^\n` +
      "See EFFC_SYNTAX in node_modules/effc/docs/troubleshooting.md\n",
  );
  expect(status).toBe(1);
});

test("import and require reach each other's files, in every language, on one runtime", async () => {
  const project = sandbox({
    "package.json": {},
    "main.cjs": `const { handle } = require("effc");
      const { Ask } = require("./ask");
      import("./middle.mts").then(({ middle }) => {
        console.log(require.main === module, handle(Ask, middle, { ask: { control: (resume) => resume(1) + "!" } }));
      });`,
    "ask.js": 'exports.Ask = require("effc").effect("Ask", { ask: "once" });',
    "middle.mts":
      'import { inner } from "./inner.cjs"; import data from "./data.json"; export const middle = () => inner() + data;',
    "inner.cts": 'import { last } from "./last.mjs"; export const inner = (): number => last() + 10;',
    "last.mjs":
      'import { perform } from "effc"; import { Ask } from "./ask.js"; export const last = () => perform(Ask.ask());',
    "data.json": "100",
  });
  expect(await project.node(["--import", "effc/register", "main.cjs"])).toBe("true 111!\n");
});

test("a package is compiled only when `include` names it, and the error gives the line to add", async () => {
  const project = sandbox({ "main.mjs": 'import "uses-effects";', "node_modules/uses-effects/index.js": AS_SCRIPT });
  const { stderr } = await project.effc(["run", "main.mjs"]);
  expect(stderr).toMatch(/add include: \["uses-effects"\][^]*EFFC_BARRIER/);
  project.write({ "effc.config.json": { include: ["uses-effects"] } });
  expect((await project.effc(["run", "main.mjs"])).stdout).toBe(PRINTS);
});

test("the cache answers for the same file and options only, and survives damage", async () => {
  const project = sandbox({ "package.json": {}, "main.cjs": `${AS_SCRIPT}console.log("source");` });
  const run = (env) => project.node(["--import", "effc/register", "main.cjs"], { env });
  await run();
  const folder = "node_modules/.cache/effc/v1";
  const [entry] = readdirSync(project.path(folder)).map((name) => `${folder}/${name}`);
  project.write({ [entry]: project.read(entry).replace('\\"source\\"', '\\"cached\\"') });
  const outputs = await Promise.all([run(), run({ EFFC_CACHE: "off" }), run({ EFFC_BACKEND: "generator" })]);
  expect(outputs).toEqual(["cached", "source", "source"].map((word) => `${PRINTS}${word}\n`));
  project.write({ "main.cjs": `${AS_SCRIPT}console.log("edited");` });
  expect(await run()).toBe(`${PRINTS}edited\n`);
  project.write({ [entry]: "{" });
  expect(await run()).toBe(`${PRINTS}edited\n`);
});

test("include may be a glob, and may take in the packages that the compiler itself loads", async () => {
  const project = sandbox({
    "effc.config.json": { include: ["*.cjs", "picomatch", "@babel/*"], exclude: "*.test.cjs" },
    "main.cjs": `const { effect, handle, perform } = require("effc");
      const Ask = effect("Ask", { ask: "once" });
      const { traverseFast, identifier } = require("@babel/types");
      const walk = () => (traverseFast(identifier("a"), () => perform(Ask.ask())), require("picomatch")("*.js")("a.js"));
      console.log(handle(Ask, walk, { ask: { control: (resume) => [resume()] } }));`,
  });
  expect(await project.node(["--import", "effc/register", "main.cjs"])).toBe("[ true ]\n");
});
