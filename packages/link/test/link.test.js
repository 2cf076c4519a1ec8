import { sandbox } from "../../project/test/sandbox.js";
import { linkFrom } from "./support.js";

const LIB = `import { effect, perform } from "effc";
  export const Ask = effect("Ask", { ask: "once" });
  export function inner() { return perform(Ask.ask()) + 1; }
  export function outer() { return inner() + 1; }
  export function idle(f) { return f() + 1; }
  export const plain = { ask: () => 1 };
  export class Plain { ask() { return 1; } }`;
const HEAD =
  'import { effect, handle } from "effc"; import { Ask, outer, idle, plain, Plain } from "./lib.js"; idle(Date.now);\n';
const CONTROL = "{ ask: { control: (resume) => resume(1) + 1 } }";

/** Which of lib.js's three functions still get a twin. */
function kept(main, more = {}, options = {}) {
  const code = linkFrom({ "main.js": HEAD + main, "lib.js": LIB, ...more }, options).compiled("lib.js");
  return ["inner", "outer", "idle"].filter((name) => code.includes(`${name}$cps`)).join(" ");
}

test.each([
  "handle(Ask, outer, { ask: () => 1 });",
  "handle(Ask, () => [1].map(outer), { ask: { abort: () => 1 } });",
  "handle(Ask, outer, plain); handle(Ask, outer, new Plain()); [][0 + 1] = 1;",
  "const make = (n) => ({ ask() { return n; } }); handle(Ask, outer, make(1)); [][0 + 1] = 1;",
  "const under = (clauses) => handle(Ask, outer, clauses); under(plain);",
  "const form = { control: 1 }; handle(Ask, outer, { ask: () => form.control });",
  'Function("return this")(); handle(Ask, outer, plain);',
  'import { state } from "effc/std"; state().run(1, () => handle(Ask, outer, { ask: () => idle(Date.now) }));',
  'import "node:fs"; import "./style.css"; import "innocent"; handle(Ask, outer, plain);',
])("no control clause, no twin: %s", (main) => {
  expect(kept(main, { "node_modules/innocent/index.js": "exports.effcient = 1;" })).toBe("");
});

test.each([
  `handle(Ask, outer, ${CONTROL});`,
  `handle(Ask, () => { const local = () => outer(); return local(); }, ${CONTROL});`,
  `const list = [outer]; handle(Ask, () => list[0](), ${CONTROL});`,
  `import { renamed } from "./barrel.js"; handle(Ask, () => renamed(), ${CONTROL});`,
  `import * as all from "./barrel.js"; handle(Ask, () => all.outer(), ${CONTROL});`,
  `const alias = handle; alias(Ask, () => outer(), ${CONTROL});`,
  `import { again } from "./barrel.js"; again(Ask, () => outer(), ${CONTROL});`,
  `const fx = require("effc"); fx.handleShallow(Ask, outer, ${CONTROL});`,
  "handle(Ask, outer, { ask: { [process.argv[2]]: (resume) => resume(1) } });",
  "const clause = {}; const under = (ask) => handle(Ask, outer, { ask }); clause[process.argv[2]] = Date; under(clause);",
  "plain.ask = { control: (resume) => resume(1) }; handle(Ask, outer, plain);",
  'Function("handle", "Ask", "body", process.argv[2])(handle, Ask, outer);',
  'import { clauses } from "innocent"; handle(Ask, outer, clauses);',
  'import { runAsync, wait } from "effc/std"; runAsync(() => handle(Ask, outer, { ask: () => wait(1) }));',
  'import { run } from "wrapper"; run(Ask, outer);',
])("what a control handler may reach is kept, and no more: %s", (main) => {
  const barrel = 'export * from "./lib.js"; export { outer as renamed } from "./lib.js";';
  const more = {
    "barrel.js": barrel + (main.includes("again") ? 'export { handle as again } from "effc";' : ""),
    "node_modules/innocent/index.js": "",
    "node_modules/wrapper/package.json": { dependencies: { compiled: "*" } },
    "node_modules/compiled/index.js": 'require("effc/runtime/v1");',
  };
  expect(kept(main, more)).toBe("inner outer");
});

test.each([
  `handle(Ask, () => idle(Date.now), ${CONTROL}); handle(Ask, outer, { ask: () => 1 });`,
  `const Other = effect("Other", { ask: "once" }); handle(Other, () => handle(Ask, outer, plain), ${CONTROL});`,
  `handle(Ask, async () => outer(), ${CONTROL});`,
  'import { runAsync, wait } from "effc/std"; runAsync(() => wait(1) + idle(Date.now) + handle(Ask, outer, plain));',
])("what lies between no control handler and its perform loses its twin: %s", (main) => {
  expect(kept(main)).toBe("");
});

test.each([
  "import(process.argv[2]);",
  'import "not-installed";',
  'import "./App.vue";',
  'import "./broken.js";',
  'eval("");',
  `import * as all from "./lib.js"; handle(Ask, () => all[process.argv[2]](), ${CONTROL});`,
  `import("./lib.js").then((all) => handle(Ask, all.idle, ${CONTROL}));`,
])("where code is out of sight, every export is kept: %s", (main) => {
  expect(kept(main, { "App.vue": "", "broken.js": "let = = 1;" })).toBe("inner outer idle");
});

test("an entry that exports is a library, whose users may handle anything", () => {
  const asEntry = { isLibrary: true };
  expect(kept("export const run = () => outer(); export { Ask };", {}, asEntry)).toBe("inner outer");
  expect(kept("export const run = () => outer();", {}, asEntry)).toBe("");
});

test.each(["cps", "generator"])("a linked program prints what it did before, on %s", async (backend) => {
  const project = sandbox({ "package.json": { type: "module" } });
  project.copyExample("app", "src");
  project.write({ "src/spare.ts": "function spare(f: () => 1) { return f() + 1; } spare(() => 1); export {};" });
  await project.effc([
    "transform",
    "src",
    "--out-dir",
    "out",
    "--whole-program",
    "--source-maps",
    "--backend",
    backend,
  ]);
  expect(project.read("out/spare.js")).not.toContain("effc");
  const before = await project.effc(["run", "src/main.ts", "--backend", backend]);
  expect(before.stdout).toContain("large tea");
  expect(await project.node(["--enable-source-maps", "out/main.js"])).toBe(before.stdout);
});
