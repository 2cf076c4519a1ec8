import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { cli, sandbox, until } from "../../project/test/sandbox.js";

const MINE = "export const a = 'by hand';";
const BASE = { "src/a.js": "export const a = 1;", "src/lib/a.js": MINE };
const INTO_LIB = "transform src --out-dir src/lib";
const importing = (specifier) => `import ${JSON.stringify(specifier)};`;

function projectWith(files, links = {}) {
  const project = sandbox(files);
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(project.path(link)), { recursive: true });
    symlinkSync(project.path(target), project.path(link));
  }
  return project;
}

const snapshot = ({ root, path }) =>
  readdirSync(root, { recursive: true })
    .sort()
    .map((name) => [name, statSync(path(name)).isFile() && readFileSync(path(name), "utf8")]);

const IMPORTED = /^src\/lib\/a\.js is imported by .*, and would be overwritten by the output of src\/a\.js\. Write/;

const REFUSED = {
  "an imported file": { files: { "src/main.js": importing("./lib/a.js") } },
  "a required file": { files: { "src/main.cjs": "require('./lib/a');" } },
  "a file imported late, by URL": { files: { "src/main.js": "import(/* later */ './lib/%61.js?v=2');" } },
  "a file that a bad input imports": { files: { "src/main.js": `${importing("./lib/a.js")} let = = 1;` } },
  "a file imported through files that are no inputs": {
    files: {
      "src/main.js": importing("../other/b.js"),
      "other/b.js": "export * from '../src/lib/c.js';",
      "src/lib/c.js": `${importing("../../other/b.js")} ${importing("./a.js")}`,
    },
  },
  "a file imported through tsconfig's paths": {
    files: {
      "src/main.ts": importing("~/a"),
      "tsconfig.json": { compilerOptions: { paths: { "~/*": ["./src/lib/*"] } } },
    },
  },
  "a file imported through the package's imports": {
    files: {
      "src/main.js": importing("#lib/a"),
      "package.json": { imports: { "#lib/*": { import: "./src/lib/*.js" } } },
    },
  },
  "a file imported through a link": {
    files: { "src/main.js": importing("../vendor/a.js") },
    links: { vendor: "src/lib" },
  },
  "a file imported from where a linked input really is": {
    files: { "deep/er/main.js": importing("../../src/lib/a.js") },
    links: { "src/main.js": "deep/er/main.js" },
  },
  "a file imported as part of a linked package": {
    files: { "src/main.js": importing("mine/a.js") },
    links: { "node_modules/mine": "src/lib" },
  },
  "an imported file, through a link in the output folder": {
    files: { "src/main.js": importing("../kept.js"), "kept.js": MINE },
    links: { "out/a.js": "kept.js" },
    command: "transform src --out-dir out",
    message: /^out\/a\.js is imported by src\/main\.js/,
  },
  "an imported file, with -o": {
    files: { "src/a.js": importing("./lib/a.js") },
    command: "transform src/a.js -o src/lib/a.js",
  },
  "a file that standard input imports": {
    command: "transform - -o src/lib/a.js",
    input: importing("./src/lib/a.js"),
    message: /^src\/lib\/a\.js is imported by stdin\.js/,
  },
  "an imported file, with a copy": {
    files: {
      "src/main.js": importing("./d.json") + importing("./lib/d.json"),
      "src/d.json": "1",
      "src/lib/d.json": "2",
    },
    message: /^src\/lib\/d\.json is imported by src\/main\.js, .* the output of src\/d\.json/,
  },
  "an imported file, with a map": {
    files: { "src/main.ts": importing("./lib/main.js.map"), "src/lib/main.js.map": "{}" },
    command: `${INTO_LIB} --source-maps`,
    message: /^src\/lib\/main\.js\.map is imported by src\/main\.ts/,
  },
  "an input, with a map": {
    files: { "src/main.ts": "let n: 1;" },
    links: { "out/main.js.map": "src/a.js" },
    command: "transform src --out-dir out --source-maps",
    message: /^out\/main\.js\.map is an input/,
  },
  "a map, with a copy": {
    files: { "src/main.ts": importing("./main.js.map"), "src/main.js.map": "{}" },
    command: "transform src --out-dir out --source-maps",
    message: /would both be written to out\/main\.js\.map/,
  },
  "another output, through a link": {
    files: { "src/sub/a.js": "", "out/lib/kept.txt": "" },
    links: { "out/sub": "out/lib" },
    command: "transform src --out-dir out",
    message: /^src\/lib\/a\.js and src\/sub\/a\.js would both be written/,
  },
  "an imported file, at the start of --watch": {
    files: { "src/main.js": importing("./lib/a.js") },
    command: `${INTO_LIB} --watch`,
  },
};

test.each(Object.entries(REFUSED))("nothing is written if that would overwrite %s", async (_, each) => {
  const { files, links, command = INTO_LIB, input, message = IMPORTED } = each;
  const project = projectWith({ ...BASE, ...files }, links);
  const before = snapshot(project);
  const { status, stderr } = await project.effc(command.split(" "), { input });
  expect(stderr.trimEnd().split("\n").at(-2)).toMatch(message);
  expect(status).toBe(1);
  expect(snapshot(project)).toEqual(before);
});

test("a file that only a comment imports is replaced", async () => {
  const project = sandbox({ ...BASE, "src/main.js": `// ${importing("./lib/a.js")}` });
  expect(await project.effc(INTO_LIB.split(" "))).toMatchObject({ status: 0, stderr: "" });
  expect(project.read("src/lib/a.js")).toBe(BASE["src/a.js"]);
});

test("effc's own output is replaced even if it is imported, until someone edits it", async () => {
  const project = sandbox({ "src/a.js": "first;", "src/main.js": importing("../out/a.js") });
  const build = (env) => project.effc(["transform", "src", "--out-dir", "out"], { env });
  for (const text of ["first;", "first;", "second;"]) {
    project.write({ "src/a.js": text });
    expect(await build()).toMatchObject({ status: 0, stderr: "" });
    expect(project.read("out/a.js")).toBe(text);
  }
  expect(await build({ EFFC_CACHE: "off" })).toMatchObject({ status: 0, stderr: "" });
  project.write({ "out/a.js": MINE });
  expect(await build()).toMatchObject({ status: 1, stderr: expect.stringContaining("out/a.js is imported by") });
  expect(project.read("out/a.js")).toBe(MINE);
});

test("a hand-written file that once equalled an output is still kept", async () => {
  const project = sandbox({ ...BASE, "src/a.js": MINE, "src/main.js": importing("./lib/a.js") });
  expect((await project.effc(INTO_LIB.split(" "))).status).toBe(0);
  project.write({ "src/a.js": "other;" });
  expect((await project.effc(INTO_LIB.split(" "))).stderr).toMatch(IMPORTED);
  expect(project.read("src/lib/a.js")).toBe(MINE);
});

test("--watch neither overwrites nor removes an imported file, and catches up once the way is clear", async () => {
  const project = sandbox({ "src/main.js": importing("./lib/a.js"), "src/lib/a.js": MINE });
  const { output, child } = project.start(process.execPath, [cli, ...INTO_LIB.split(" "), "--watch"]);
  await until(() => output.stderr.includes("Watching"));
  project.write({ "src/a.js": "fresh;", "src/b.js": "later;" });
  await until(() => output.stderr.includes("src/lib/a.js is imported by src/main.js"));
  expect([project.read("src/lib/a.js"), project.has("src/lib/b.js")]).toEqual([MINE, false]);

  rmSync(project.path("src/lib/a.js"));
  await until(() => project.has("src/lib/b.js"));
  expect(project.read("src/lib/a.js")).toBe("fresh;");

  project.write({ "src/lib/a.js": MINE });
  rmSync(project.path("src/a.js"));
  rmSync(project.path("src/b.js"));
  await until(() => !project.has("src/lib/b.js"));
  expect(project.read("src/lib/a.js")).toBe(MINE);
  child.kill();
});
