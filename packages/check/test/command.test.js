import { spawn, spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { cli, makeProject, root, run, runJson, write } from "./support";

const EFFECTS = `import { effect, handle, perform } from "effc";
export const Log = effect("Log", { log: "once" });
export const greet = (name: string) => perform(Log.log(name));
export const quietly = <T,>(body: () => T) => handle(Log, body, { log() {} });
`;
const tsconfig = (options = {}) => ({ compilerOptions: { lib: ["es5"], types: [], ...options }, include: ["src"] });
const faulty = {
  "tsconfig.json": tsconfig(),
  "src/log.ts": EFFECTS,
  "src/main.ts": 'import { greet } from "./log";\ngreet("a");\n',
};

test("prints the code, a frame, the chain and a way out, and exits with 1", () => {
  const { stdout, status } = run(makeProject(faulty));
  expect(stdout).toBe(`src/main.ts:2:1 error unhandled: Log.log can be performed here with no handler.
  1 | import { greet } from "./log";
> 2 | greet("a");
    | ^^^^^^^^^^
  3 |
  src/main.ts:2:1 calls greet
  src/log.ts:3:40 performs Log.log
  help: Wrap the call in handle(Log, …) with a clause for it.

1 error and 0 warnings in 2 files.
`);
  expect(status).toBe(1);
});

test("reports only on the paths that it is given, and a warning does not fail", () => {
  const folder = makeProject({ ...faulty, "src/other.ts": 'import { Log } from "./log";\nLog.log("a");\n' });
  const { stdout, status } = run(folder, "src/other.ts", "--json");
  expect(JSON.parse(stdout)).toEqual({
    version: 1,
    findings: [
      {
        code: "unperformed",
        severity: "warning",
        message: expect.any(String),
        help: expect.any(String),
        chain: [],
        file: "src/other.ts",
        line: 2,
        column: 1,
        endLine: 2,
        endColumn: 13,
      },
    ],
  });
  expect(status).toBe(0);
});

test("follows the paths, the references and the plugin's options of tsconfig.json", () => {
  const folder = makeProject({
    "tsconfig.json": {
      files: [],
      references: [{ path: "./app" }],
      compilerOptions: { plugins: [{ name: "effc/typescript-plugin", strict: true }] },
    },
    "app/tsconfig.json": tsconfig({ paths: { "~/*": ["./src/*"] } }),
    "app/src/log.ts": EFFECTS,
    "app/src/main.ts": 'import { greet } from "~/log";\ngreet("a");\ndeclare const what: any;\nwhat();',
    "app/src/broken.js": "const = 1;",
  });
  expect(runJson(folder).findings.map(({ code }) => code)).toEqual(["syntax", "unhandled", "unknown"]);
});

test("each referenced project has its own paths", () => {
  const part = (folder) => ({ ...tsconfig({ paths: { "@/*": [`./${folder}/*`] } }), include: [folder] });
  const folder = makeProject({
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }] },
    "tsconfig.node.json": part("tools"),
    "tsconfig.app.json": part("src"),
    "tools/log.ts": "export const greet = (name: string) => name;",
    "tools/main.ts": 'import { greet } from "@/log";\ngreet("a");',
    "tools/rows.ts": 'import { count } from "@/db";\ncount();',
    "tools/db.d.ts": "/** @performs Db.query */\nexport declare function count(): number;",
    "src/log.ts": EFFECTS,
    "src/main.ts": 'import { greet } from "@/log";\ngreet("a");',
    "src/other.ts": "",
    "src/more.ts": "",
  });
  expect(runJson(folder).findings.map(({ file }) => file)).toEqual(["src/main.ts", "tools/rows.ts"]);
});

test("a finding between a helper and its caller is shown for either file", () => {
  const folder = makeProject({
    ...faulty,
    "src/keep.ts": "const kept: unknown[] = [];\nexport const keep = (value: unknown) => { kept.push(value); };",
    "src/caller.ts": `import { quietly } from "./log";\nimport { keep } from "./keep";\nquietly((cap?: unknown) => keep(cap));`,
  });
  for (const path of ["src/caller.ts", "src/keep.ts"])
    expect(runJson(folder, path).findings).toMatchObject([{ code: "escape", file: "src/caller.ts", line: 3 }]);
});

test("speaks of effc/std by the functions that a user calls", () => {
  const main = `import { failure, reader, runAsync, runFibers, service, sleep } from "effc/std";
    const Tenant = reader("tenant"), Refused = failure("Refused"), Db = service("Db", () => 1);
    const find = async () => { await 1; Refused.raise({ tag: "Gone" }); };
    Tenant.get();
    await find();
    Refused.attempt(find);
    await Refused.catchTags(find, {});
    Db.get();
    sleep(1);
    Refused.attempt(sleep);
    runFibers(async () => sleep(1));
    runAsync(() => JSON.parse("1", () => sleep(1)));
    Tenant.provide(1, () => setTimeout(() => Tenant.get()));`;
  const { findings } = runJson(makeProject({ "tsconfig.json": tsconfig(), "src/main.ts": main }));
  const said = findings.map(({ message, help, chain }) => `${message} ${help} | ${chain.map(({ text }) => text)}`);
  expect(said).toEqual(
    [
      /^tenant\.get can .* in Tenant\.provide\(.* \| calls Tenant\.get$/,
      /in Refused\.attemptAsync\(.* \| calls find,calls Refused\.raise$/,
      /Use Refused\.attemptAsync\(/,
      /with the tag "Gone"/,
      /^Db\.get can .* in withServices\(/,
      /^sleep can .* in runAsync\(/,
      /^sleep can .* in runAsync\(/,
      /^sleep suspends .* Use runAsync\(/,
      /^sleep suspends .* through JSON\.parse/,
      /use Tenant\.provide\(.*bindHandlers/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(said.join("\n")).not.toMatch(/handle\(|handleAsync|clause|Async\.suspend|Services\.|\(model\)/);
});

test("--signatures prints rows and captures", () => {
  const folder = makeProject({
    "tsconfig.json": tsconfig(),
    "src/log.ts": EFFECTS,
    "src/more.ts": `import { handle, mask, perform } from "effc";
      import { greet, Log } from "./log";
      export const map = <T, U>(xs: T[], f: (x: T) => U) => xs.map(f);
      export const size = (text: string, xs: number[]) => text.trim().length + xs.indexOf(1);
      export const skip = () => mask(Log, () => greet("a"));
      export const say = (out: any) => perform(out.log("a"));
      export class Greeter { all(names: string[], done: () => void) { names.forEach(greet); done(); } }
      export const loudly = (body: () => void) => handle(Log, body, { log: (text) => greet(text) });
      export const vague = () => (globalThis as any).plugin();
      handle(Log, (out) => { const hello = () => say(out); const jobs = [{ hello }]; jobs[0].hello(); }, { log() {} });`,
  });
  const lines = run(folder, "--signatures")
    .stdout.split("\n")
    .map((line) => line.replace(/^\S+:\d+:\d+ /, ""));
  expect(lines.slice(0, lines.indexOf(""))).toEqual([
    "greet(name) performs Log.log",
    "quietly(body) performs ...body - Log",
    "map(xs, f) performs ...f",
    "size(text, xs) is pure",
    "skip() performs Log.log (masked)",
    "say(out) performs out.log",
    "new Greeter() is pure",
    "Greeter.all(names, done) performs Log.log, ...done",
    "loudly(body) performs Log.log, ...body - Log",
    "vague() performs ?",
    "hello() performs out.log; captures out: Log",
    "jobs captures out: Log",
  ]);
});

test.each([
  [["--nope"], {}, /Unknown option '--nope'.*--strict/],
  [["missing.ts"], {}, /There is no file or folder .*missing\.ts/],
  [["--backend", "fast"], faulty, /"backend" must be one of auto, cps, generator/],
  [[], { "tsconfig.json": "{ oops" }, /tsconfig\.json: /],
  [[], {}, /no JavaScript or TypeScript sources/],
])("refuses %j with exit code 2", (args, files, message) => {
  const { stderr, status } = run(makeProject(files), ...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

describe("in an install", () => {
  const seven = {
    "node_modules/typescript/package.json": { name: "typescript", version: "7.0.2", main: "version.js" },
    "node_modules/typescript/version.js": 'exports.version = "7.0.2";',
  };
  /** A copy of effc, so that the TypeScript of this checkout is out of reach. */
  function checkIn(files) {
    const folder = makeProject({ ...faulty, ...files }, ["@babel", "picomatch", "get-tsconfig"]);
    cpSync(join(root, "dist"), join(folder, "node_modules/effc/dist"), {
      recursive: true,
      filter: (path) => /(dist|\/(check|config|project|semantics)[^/]*\.mjs)$/.test(path),
    });
    const script = 'process.exitCode = await (await import("./node_modules/effc/dist/check.mjs")).checkCommand([])';
    return spawnSync(process.execPath, ["--input-type=module", "-e", script], {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, NODE_PATH: "" },
    });
  }

  test("with no TypeScript, it says what to install", () => {
    expect(checkIn({})).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("npm install --save-dev typescript"),
    });
  });

  test("with TypeScript 7, it asks for the package that has the API, and then uses that", () => {
    expect(checkIn(seven)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/7\.0\.2[^]*@typescript\/typescript6/),
    });
    const six = {
      "node_modules/@typescript/typescript6/index.js": `module.exports = require(${JSON.stringify(join(root, "node_modules/typescript"))});`,
    };
    expect(checkIn({ ...seven, ...six })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("error unhandled"),
    });
  });
});

test("--watch checks again after an edit and after a new file", async () => {
  const folder = makeProject(faulty);
  const child = spawn(process.execPath, [cli, "check", "--watch"], { cwd: folder });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  const until = async (text) => {
    while (!(output.includes(text) && output.includes("Watching")) && child.exitCode === null)
      await new Promise((resolve) => setTimeout(resolve, 20));
    expect(output).toContain(text);
    output = "";
  };
  try {
    await until("1 error and");
    write(folder, { "src/main.ts": 'import { greet, quietly } from "./log";\nquietly(() => greet("a"));\n' });
    await until("0 errors and");
    write(folder, { "src/new/late.ts": 'import { greet } from "../log";\ngreet("b");\n' });
    await until("src/new/late.ts:2:1 error unhandled");
  } finally {
    child.kill();
  }
});
