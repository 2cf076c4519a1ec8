// Production builds, by each real bundler.
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";

const HOSTS = ["vite", "rollup", "webpack", "rspack", "esbuild"];
const CONTROL = '{ ask: { control: (resume) => "<" + resume(1) + ">" } }';

const FILES = {
  "package.json": { type: "module" },
  "node_modules/old/package.json": {},
  "node_modules/old/index.js": "exports.twice = (f) => f() + f();",
  "node_modules/late/package.json": { type: "module", sideEffects: false, exports: "./index.js" },
  "node_modules/late/index.js": "export const one = () => 1; export const two = () => 2;",
  "node_modules/runner/package.json": { type: "module", exports: "./index.js" },
  "node_modules/runner/index.js": `import { handle } from "effc"; export const run = (Ask, body) => handle(Ask, body, ${CONTROL});`,
  "src/ask.js": `import { effect, perform } from "effc";
    export const Ask = effect("Ask", { ask: "once" });
    export function ask() { return perform(Ask.ask()) + 1; }
    export function unused(f) { return f() + ask() + "DEAD"; }`,
  "src/package.json": { type: "module", sideEffects: ["*.cjs"] },
  "src/index.js": 'export * from "./ask.js"; export * from "./plugins.js";',
  "src/plugins.js": "export const loadPlugin = (name) => import(/* webpackIgnore: true */ name);",
  "src/tools.cjs": 'exports.relay = require("./relay.cjs");',
  "src/relay.cjs": "module.exports = function relay(f) { return f() + 1; };",
  "src/ordinary.js": `import { twice } from "old";
    export async function ordinary(f) { try { return twice(await f()); } catch { return "bystander"; } }`,
  "src/lazy.js": 'import { ask } from "@app/index.js"; export function page() { return [1].map(ask)[0]; }',
  "unused.js": `import { ordinary } from "./src/ordinary.js"; import { relay } from "./src/tools.cjs";
    import("late").then(({ one }) => ordinary(() => () => relay(one))).then(console.log);`,
  "plain.js": `import { handle } from "effc"; import { Ask, ask } from "./src/ask.js"; import { ordinary } from "./src/ordinary.js";
    async function later() { await ordinary(() => Date.now); return ask(); }
    handle(Ask, () => later(), { ask: () => 1 }).then(console.log);`,
  "control.js": `import { handle } from "effc"; import { Ask } from "./src/ask.js"; import { relay } from "./src/tools.cjs";
    import { ordinary } from "./src/ordinary.js";
    (async () => {
      const { page } = await import("@app/lazy.js");
      console.log(await ordinary(() => () => 1), handle(Ask, () => relay(page), ${CONTROL}));
    })();`,
  "foreign.js":
    'import { run } from "runner"; import { Ask, ask } from "./src/ask.js"; console.log(run(Ask, () => ask()));',
  "sibling.js": `import { handle } from "effc"; import { each } from "sibling"; import { Ask, ask } from "./src/ask.js";
    console.log(handle(Ask, () => each(ask), ${CONTROL}));`,
};

async function build(host, jobs, files = {}) {
  const project = sandbox({ ...FILES, ...files });
  // As under pnpm, a package of the workspace is linked in, and finds no effc above it.
  const sibling = sandbox(
    { "package.json": { type: "module", main: "index.js" }, "index.js": "export const each = (f) => f() + 1;" },
    { installed: false },
  );
  symlinkSync(sibling.root, project.path("node_modules/sibling"));
  mkdirSync(project.path("node_modules/.cache"));
  const args = [join(checkout, "packages/unplugin/test/build.mjs"), host, JSON.stringify(jobs)];
  const warnings = JSON.parse(await project.node(args, { env: { NODE_ENV: "production" } }));
  const names = (out) => readdirSync(project.path(out)).filter((name) => /js$/.test(name));
  return {
    ...{ ...project, warnings },
    code: (out) =>
      names(out)
        .map((name) => project.read(`${out}/${name}`))
        .join("\n"),
    prints: async (out) =>
      (await project.node([`${out}/${names(out).find((name) => name.startsWith("main"))}`])).trim(),
  };
}

const job = (name, more) => ({ entry: `${name}.js`, out: `out/${name}`, ...more });
const ownTwins = (code) =>
  ["ask", "page", "relay", "unused", "ordinary"].filter((name) => new RegExp(`\\b${name}\\$cps`).test(code));

describe.each(HOSTS)("%s", (host) => {
  let built;
  beforeAll(async () => {
    const jobs = ["unused", "plain", "foreign", "sibling"].map((name) => job(name));
    const alone = job("plain", { out: "out/alone", options: { wholeProgram: false } });
    built = await build(host, [job("unused", { out: "out/without", options: null }), alone, ...jobs, job("control")]);
  });

  test("a program that never imports effc gets the same bytes as with no plugin", async () => {
    // In Rspack a loader changes the numbers of the modules.
    const [bytes, plain] = ["unused", "without"].map((out) =>
      built.code(`out/${out}`).replace(host === "rspack" && /\d+/g, ""),
    );
    expect(bytes).toBe(plain);
    expect([await built.prints("out/unused"), built.warnings["out/unused"]]).toEqual(["4", []]);
  });

  test("plain clauses give no twin, and only the async function that needs its handlers is compiled", async () => {
    const code = built.code("out/plain");
    expect([await built.prints("out/plain"), ownTwins(code)]).toEqual(["2", []]);
    expect(code).toMatch(/function ordinary\(f\w*\) \{\s*try \{\s*return[^;]*\(await f\w*\(\)\)/);
    expect(ownTwins(built.code("out/alone"))).toContain("ask");
  });

  test("a control clause gives a twin to what it reaches, through an alias, a lazy chunk and CommonJS", async () => {
    const code = built.code("out/control");
    expect([await built.prints("out/control"), built.warnings["out/control"]]).toEqual(["2 <3>", []]);
    expect(ownTwins(code)).toEqual(["ask", "page", "relay"]);
    if (host !== "webpack" && host !== "rspack") expect(code).not.toContain("DEAD");
  });

  test("a package that uses effc may handle what it is given, and the user is told", async () => {
    expect(await built.prints("out/foreign")).toBe("<2>");
    expect(built.warnings["out/foreign"].join()).toMatch(/"runner" is not compiled and uses effc.*`include`/);
  });

  test("a linked package of the workspace finds the helpers", async () => {
    expect(await built.prints("out/sibling")).toBe("<3>");
  });

  test("`effc explain --build` gives the chain that needs each twin", async () => {
    const { stdout } = await built.effc(["explain", "--build"]);
    expect(stdout.replace(/\s+/g, " ")).toMatch(
      /page \(src\/lazy\.js:1:45\): a continuation can be captured through it handle \(control\.js\) .*-> relay \(src\/relay\.cjs[^)]*\) .*-> page [^>]*> ask \(src\/ask\.js:3:12\) -> perform ask /,
    );
  });
});

test.concurrent("Vite links a page with a glob, a worker, and code that another plugin adds", async () => {
  const files = {
    "index.html":
      '<script type="module" src="/page.js"></script><script type="module">import "/src/ordinary.js";</script>',
    "page.js": `import { Ask } from "./src/ask.js";
      const pages = import.meta.glob("./src/laz*.js", { eager: true });
      const body = () => [Object.values(pages)[0].page(), new Worker(new URL("./worker.js", import.meta.url)), new URL(\`./src/\${name}.js\`, import.meta.url)][0];`,
    "worker.js": `import { handle } from "effc"; import { Ask, ask } from "./src/ask.js"; console.log(handle(Ask, ask, ${CONTROL}));`,
  };
  const added = JSON.stringify(`import { handle } from "effc"; console.log(handle(Ask, body, ${CONTROL}));`);
  const plugins = `[{ name: "add", enforce: "post", transform: (code, id) => id.endsWith("page.js") ? code + ${added} : null }]`;
  const { code, node, path, warnings } = await build("vite", [{ entry: "index.html", out: "out", plugins }], files);
  const host =
    'globalThis.name = "ask"; globalThis.Worker = class { constructor(url) { import(`./out${url.pathname}`); } };';
  expect(await node(["--input-type=module", "-e", `${host} await import("./out/main.mjs");`])).toBe("<2>\n<2>\n");
  expect([ownTwins(code("out")), warnings.out]).toEqual([["ask", "page"], []]);
  expect(readdirSync(path("out/assets")).some((name) => name.startsWith("worker"))).toBe(true);
});

test.concurrent("a library keeps the twins of what it exports", async () => {
  const { code } = await build("rollup", [{ entry: "src/relay.cjs", out: "out", config: "{ external: /^effc/ }" }]);
  expect(ownTwins(code("out"))).toEqual(["relay"]);
});

test.concurrent("an entry that a plugin adds too late for its twins stops the build", async () => {
  const plugins =
    '[{ name: "late", moduleParsed({ id }) { if (id.endsWith("plain.js")) this.emitFile({ type: "chunk", id: "control.js" }); } }]';
  await expect(build("rollup", [job("plain", { plugins })])).rejects.toThrow(
    /without a twin that it needs.*wholeProgram: false/,
  );
});

describe.each(["webpack", "rspack"])("%s", (host) => {
  test.concurrent("leaves text and assets alone, and finds a worker in a twin", async () => {
    const files = {
      "text.js": `import { handle } from "effc"; globalThis.Worker = process.getBuiltinModule("worker_threads").Worker;
        import text from "./src/lazy.js?source"; import { Ask, ask } from "./src/ask.js";
        const start = () => new Worker(new URL("./unused.js", import.meta.url), { workerData: ask() }) && text;
        console.log(handle(Ask, start, ${CONTROL}));`,
    };
    const config = '{ module: { rules: [{ resourceQuery: /source/, type: "asset/source" }] } }';
    const { prints } = await build(host, [job("text", { config, options: { wholeProgram: false } })], files);
    expect(await prints("out/text")).toBe(`<${FILES["src/lazy.js"]}>\n4`);
  });
});

test.concurrent("webpack's cache on disk follows a change in what a module needs", async () => {
  const config = '{ cache: { type: "filesystem" } }';
  const steps = ["control.js", "plain.js", "control.js"].map((name, index) => {
    return { entry: "main.js", out: `out/${index}`, config, edit: ["main.js", FILES[name]] };
  });
  const { code, prints } = await build("webpack", steps);
  expect([0, 1, 2].map((index) => ownTwins(code(`out/${index}`)).length)).toEqual([3, 0, 3]);
  expect(await prints("out/2")).toBe("2 <3>");
});

const SWC =
  '{ module: { rules: [{ test: /\\.js$/, exclude: /dist|node_modules/, loader: "swc-loader", options: { jsc: { target: "es5" } } }] } }';
test.concurrent.each([
  ["webpack", { config: SWC }],
  ["rspack", { config: SWC.replace("swc-loader", "builtin:swc-loader") }],
  ["rollup", { swc: { swc: { env: { targets: "ie 11" } }, include: ["plain.js", "src/*.js"] } }],
])("%s keeps handlers across await behind a tool that targets ES5", async (host, tool) => {
  const jobs = [true, false].map((wholeProgram) =>
    job("plain", { out: `out/${wholeProgram}`, options: { wholeProgram }, ...tool }),
  );
  const { code, prints } = await build(host, jobs);
  expect([await prints("out/true"), await prints("out/false")]).toEqual(["2", "2"]);
  expect(code("out/true")).not.toMatch(/async function later/);
});

test.concurrent("a plugin that waits for a module which is held costs the linking, and not the build", async () => {
  const plugins = `[{ name: "waits", async transform(_, id) {
    if (id.endsWith("lazy.js")) await this.load(await this.resolve("./ask.js", id));
  } }]`;
  const { warnings, prints } = await build("rollup", [job("control", { plugins })]);
  expect(warnings["out/control"].join()).toMatch(/keeps every twin, because .* did not load/);
  expect(await prints("out/control")).toBe("2 <3>");
});
