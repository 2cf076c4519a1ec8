import { readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { AS_MODULE, AS_SCRIPT, cli, PRINTS, sandbox, until } from "../../project/test/sandbox.js";

const SOURCES = {
  "tsconfig.json": { compilerOptions: { paths: { "~/*": ["./my src/*"] } } },
  "my src/main.ts": `import { a } from "./ä.ts"; import { b } from "./b"; import { c } from "~/c.mjs";
    import data from "./data.json"; import "./program.js"; import type { T } from "./types";
    console.log(a, b, c, data.d as T);
    import("./b/index.js").then(() => { throw new Error("late"); }).catch((error) => console.log(error.stack.split("\\n")[1]));`,
  "my src/ä.ts": "export const a: number = 1;",
  "my src/b/index.tsx": "export const b = 2;",
  "my src/c.mts": "export enum E { C = 3 } export const c = E.C;",
  "my src/data.json": { d: 4 },
  "my src/program.ts": AS_MODULE,
  "my src/types.d.ts": "export type T = number;",
};

test.each([
  ["module", "babel"],
  ["commonjs", "babel"],
  ["module", "swc"],
])("a folder in a package of type %s, through %s, runs in Node with its source lines", async (type, frontend) => {
  const project = sandbox({ "package.json": { type }, ...SOURCES });
  const result = await project.effc([
    "transform",
    "my src",
    "--out-dir",
    "out",
    "--source-maps",
    "--frontend",
    frontend,
  ]);
  expect(result).toEqual({ status: 0, stdout: "", stderr: "" });
  const printed = await project.node(["--enable-source-maps", "out/main.js"]);
  expect(printed).toContain(`${PRINTS}1 2 3 4\n`);
  expect(printed).toMatch(/my( |%20)src\/main\.ts:4:/);
});

test("CommonJS stays CommonJS when it is written into a package of modules", async () => {
  const project = sandbox({ "package.json": { type: "module" }, "old/package.json": {}, "old/a.js": AS_SCRIPT });
  await project.effc(["transform", "old", "--out-dir", "out"]);
  expect(await project.node(["out/a.js"])).toBe(PRINTS);
});

test("standard input goes to standard output, in the language that it turns out to be", async () => {
  const project = sandbox();
  const { stdout } = await project.effc(["transform", "-", "--backend", "generator"], {
    input: `let n: 1;${AS_MODULE}`,
  });
  expect(stdout).toContain("function*");
  expect(await project.node(["--input-type=module"], { input: stdout })).toBe(PRINTS);
});

test("every bad file is reported, the good ones are written, and an earlier output stays", async () => {
  const untouched = Buffer.from("\xef\xbb\xbfconst  a = 1 // \xe9\r\n", "latin1");
  const files = { "src/a.js": "let = = 1;", "src/b.js": untouched, "src/c.ts": "\nlet c: = 1;", "out/a.js": "earlier" };
  const project = sandbox(files);
  const { status, stderr } = await project.effc(["transform", "src", "--out-dir", "out"]);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^src\/a\.js:1:7: [^]*> 1 \| let = = 1;[^]*src\/c\.ts:2:8: [^]*Compiled 1 file; 2 files failed/,
  );
  expect(readdirSync(project.path("out"))).toEqual(["a.js", "b.js"]);
  expect(project.read("out/a.js")).toBe("earlier");
  expect(readFileSync(project.path("out/b.js"))).toEqual(untouched);
});

describe("mistakes", () => {
  const project = sandbox({ "src/a.js": AS_MODULE, "two/a.js": "", "two/a.ts": "", "top.ts": "await 1; export {};" });
  symlinkSync(project.path("src"), project.path("link"));
  test.concurrent.each([
    ["transform src/a.js -o link/a.js", /is an input, and would be overwritten/],
    ["transform src --out-dir src", /is an input, and would be overwritten/],
    ["transform two --out-dir out", /would both be written to out\/a\.js/],
    ["transform src", /--out-dir/],
    ["transform nothing.js", /^nothing\.js: no such file/],
    ["transform top.ts -o top.cjs", /top\.ts:1:1: .*no top-level await/],
    ["transform src/a.js --backend fast", /backend must be auto, cps or generator/],
    ["transform src/a.js --fast", /Unknown option '--fast'\. The options are --out-file/],
    ["run src", /src is a folder/],
    ["compile", /no command "compile"/],
  ])("effc %s", async (command, message) => {
    const { status, stderr } = await project.effc(command.split(" "));
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
    expect(project.read("src/a.js")).toBe(AS_MODULE);
  });
});

test("--watch follows edits, errors, new folders and removals", async () => {
  const project = sandbox({ "src/a.js": "first;" });
  const { output, child } = project.start(process.execPath, [cli, "transform", "src", "--out-dir", "out", "--watch"]);
  await until(() => output.stderr.includes("Watching"));
  project.write({ "src/a.js": "let = = 1;" });
  await until(() => output.stderr.includes("src/a.js:1:7"));
  expect(project.read("out/a.js")).toBe("first;");
  project.write({ "src/a.js": "second;", "src/new/b.js": "third;" });
  await until(() => project.has("out/new/b.js") && project.read("out/a.js") === "second;");
  rmSync(project.path("src/a.js"));
  await until(() => !project.has("out/a.js"));
  child.kill();
});

test("explain says what became of each function and each perform", async () => {
  const project = sandbox({ "a.mjs": `${AS_MODULE}export const one = () => 1;` });
  const { stdout } = await project.effc(["explain", "a.mjs", "--backend", "generator"]);
  expect(stdout).toMatch(/^3:1 +both: generator twin, because /m);
  expect(stdout).toMatch(/^3:48 +perform Ask\.ask\n +(handler at|a look-up)/m);
  expect(stdout).toMatch(/^5:20 +one: untouched, because /m);
});
