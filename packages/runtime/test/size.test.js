// A bundle holds only the parts of the runtime that its program can use, and the program works without the others.
import { gzipSync } from "node:zlib";
import { transform } from "@effc/driver";
import { BUILTINS } from "@effc/semantics";
import { FAMILIES } from "../../compiler/src/helpers";
import { sandbox } from "../../project/test/sandbox.js";

const HEAD = `
import { effect, handle, perform } from "effc";
const Ask = effect("Ask", { ask: "once" });
const ask = () => perform(Ask.ask());
const failure = (run) => { try { run(); } catch (error) { return error.message; } };
const control = (body) => handle(Ask, body, { ask: { control: (resume) => [resume(2)][0] } });`;

/** For each part, a string that only it contains. */
const PARTS = {
  aborts: "unhandledrejection",
  machine: "effc frames",
  sorting: "toSorted",
  replacing: "replaceAll",
  blame: "That is a package",
  warning: "did not compile it",
  iteration: "is not async iterable",
  scheduler: "Deadlock",
};

const PROGRAMS = {
  plain: {
    plan: { twins: [] },
    source: `
      async function later() { await null; return ask(); }
      console.log(await handle(Ask, later, { ask: () => 1 }), failure(ask).slice(0, 22));
      console.log(failure(() => handle([Ask, effect("B", { ask: "once" })], ask, { ask: () => 1 })));`,
    prints: "1 Ask.ask has no handler\nAsk.ask and B.ask share a name. Nest two handles instead.\n",
    parts: [],
    bytes: 5400,
  },
  abort: {
    plan: { twins: [] },
    source: `
      console.log(handle(Ask, () => [1].map(ask), { ask: { abort: () => "left" } }));
      console.log(/^Ask.ask has a control clause.*Perform outside it/.test(failure(() => control(ask))));`,
    prints: "left\ntrue\n",
    parts: ["aborts", "warning"],
    bytes: 7500,
  },
  named: {
    plan: { namesBuiltins: true },
    source: "console.log(control(() => [1, 2].map((n) => n * ask()).join()));",
    prints: "2,4\n",
    parts: ["aborts", "machine"],
    bytes: 14500,
  },
  alias: {
    source: "const { from } = Array; console.log(control(() => from([1, 2], (n) => n * ask()).join()));",
    prints: "2,4\n",
    parts: ["aborts", "machine", "sorting", "replacing", "blame", "warning"],
    bytes: 19600,
  },
  waits: {
    plan: { namesBuiltins: true },
    source: 'import { runAsync, wait } from "effc/std"; console.log(await runAsync(() => wait(Promise.resolve(3))));',
    prints: "3\n",
    parts: ["aborts", "machine", "scheduler"],
    bytes: 20000,
  },
};

/** A call of one built-in of each family, and what it gives. */
const NAMED = {
  search: ["[1, 2].find((n) => n === ask())", 2],
  collection: ["{ let sum = 0; new Set([1, 2]).forEach((n) => (sum += n * ask())); return sum; }", 6],
  reduce: ["new Uint8Array([1, 2]).reduce((sum, n) => sum + n * ask(), 0)", 6],
  sort: ["[3, 1].sort((a, b) => ask() * (a - b))[0]", 1],
  from: ["Array.from([3], (n) => n * ask())[0]", 6],
  replace: ['"a".replace(/a/, () => ask())', 2],
  apply: ["Reflect.apply(ask, null, [])", 2],
  borrowed: ['Array.prototype.map.call("3", (n) => n * ask())[0]', 6],
  bound: ["[].filter.bind([1, 2])((n) => n === ask())[0]", 2],
  storage: ['new (process.getBuiltinModule("async_hooks").AsyncLocalStorage)().run(0, ask)', 2],
};

const BUNDLE = `
import { build } from "esbuild";
import { rolldown } from "rolldown";
import webpack from "webpack";
const [everywhere, once] = JSON.parse(process.argv[2]);
for (const name of [...everywhere, ...once]) {
  await (await rolldown({ input: name + ".mjs" })).write({ file: name + ".rolldown.mjs", minify: true });
}
for (const name of everywhere) {
  const files = { entryPoints: [name + ".mjs"], outfile: name + ".esbuild.mjs" };
  await build({ ...files, bundle: true, format: "esm", minify: true });
}
const configs = ["plain", "named"].map((name) => ({
  mode: "production",
  entry: "./" + name + ".mjs",
  output: { path: process.cwd(), filename: name + ".webpack.mjs" },
}));
webpack(configs, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
});`;

let project;
beforeAll(async () => {
  const compiled = (name, source, plan) => [
    `${name}.mjs`,
    transform(HEAD + source, { filename: `${name}.mjs`, plan }).code,
  ];
  const files = [
    ...Object.entries(PROGRAMS).map(([name, { source, plan }]) => compiled(name, source, plan)),
    ...Object.entries(NAMED).map(([name, [call]]) =>
      compiled(name, `console.log(control(() => ${call}));`, { namesBuiltins: true }),
    ),
  ];
  project = sandbox({ ...Object.fromEntries(files), "bundle.mjs": BUNDLE });
  await project.node(["bundle.mjs", JSON.stringify([PROGRAMS, NAMED].map(Object.keys))]);
});

test.each([
  ...Object.keys(PROGRAMS).flatMap((name) => [[name, "rolldown"], [name, "esbuild"]]),
  ["plain", "webpack"],
  ["named", "webpack"],
])("the %s program, bundled by %s", async (name, bundler) => {
  const { prints, parts, bytes } = PROGRAMS[name];
  const file = `${name}.${bundler}.mjs`;
  const code = project.read(file);
  expect(Object.keys(PARTS).filter((part) => code.includes(PARTS[part]))).toEqual(parts);
  expect(gzipSync(code, { level: 9 }).length).toBeLessThan(bytes);
  expect(await project.node([file])).toBe(prints);
});

test.each(Object.keys(NAMED))("a built-in that is named brings its twin: %s", async (name) => {
  expect(await project.node([`${name}.rolldown.mjs`])).toBe(`${NAMED[name][1]}\n`);
});

test("every built-in with a twin belongs to a family", () => {
  const twinned = [...BUILTINS].filter(([, { calls }]) => calls === "twin").map(([path]) => path.split(".").at(-1));
  const listed = [...FAMILIES].filter(([, helper]) => helper !== "adoptStorage").map(([name]) => name);
  expect(new Set(listed)).toEqual(new Set(twinned));
});
