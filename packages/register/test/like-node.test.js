// effc/register against Node itself and against what tsc makes of a project.
import { symlinkSync } from "node:fs";
import { AS_MODULE, PRINTS, sandbox } from "../../project/test/sandbox.js";

const REGISTER = ["--import", "effc/register"];

test("`require` of an ES module gives what Node's own gives", async () => {
  const project = sandbox({
    "package.json": { imports: { "#kind": { import: "./named.mjs", require: "./marked.cjs" } } },
    "node_modules/dual/package.json": { exports: { import: "./a.mjs", require: "./a.cjs" } },
    "node_modules/dual/a.mjs": 'export const kind = "import"; export default 1; export { kind as "module.exports" };',
    "node_modules/dual/a.cjs": 'exports.kind = "require";',
    "marked.cjs": 'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = 1; exports.n = 2;',
    "named.mjs": "export let count = 0; export const add = () => ++count;",
    "replaced.mjs": 'const f = () => "f"; export { f as "module.exports" }; export const other = 3;',
    "waits.mjs": "await 0;",
    "cycle.mjs": 'import { early } from "./lib.mjs"; export const seen = early();',
    "data.json": { n: 4 },
    "lib.mjs": `import one, { kind } from "dual";
      import marked, { n } from "./marked.cjs";
      import { other } from "./replaced.mjs";
      import { seen } from "./cycle.mjs";
      import data from "./data.json" with { type: "json" };
      import path, { sep } from "node:path";
      export * from "#kind";
      export function early() { return "early"; }
      const here = (url) => url.replace(new URL(".", import.meta.url), "");
      export default [one, kind, marked.default, n, other, seen, data, path.sep === sep, typeof require, this,
        ["dual", "./absent.js", "fs"].map((name) => here(import.meta.resolve(name))), import.meta === import.meta];`,
    "main.cjs": `const lib = require("./lib.mjs"), named = require("./named.mjs");
      named.add();
      const shape = (m) => [Object.keys(m), m.__esModule, Object.getPrototypeOf(m), m[Symbol.toStringTag]];
      const code = (() => { try { require("./waits.mjs"); } catch (error) { return error.code; } })();
      console.log(JSON.stringify([lib.default, shape(lib), shape(named), lib.count, Reflect.set(named, "count", 9)]));
      console.log(require("./replaced.mjs")(), code);`,
  });
  const [native, compiled] = await Promise.all([[], REGISTER].map((flags) => project.node([...flags, "main.cjs"])));
  expect(native).toMatch(/^\[\[1,"import",1,2,3,"early".*\nf ERR_REQUIRE_ASYNC_MODULE\n$/);
  expect(compiled).toBe(native);
});

test("a referenced tsconfig gives `module` and `paths`, and `#imports` lead to TypeScript", async () => {
  const imports = 'import { a } from "@/a"; import { b } from "#src/b.js"; import { c } from "#built/c";';
  const compilerOptions = { module: "commonjs", paths: { "@/*": ["./src/*"] }, rootDir: "src", outDir: "out" };
  const project = sandbox({
    "package.json": { imports: { "#src/*": "./src/*", "#built/*": "./out/*.js" } },
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.tools.json" }, { path: "./tsconfig.app.json" }] },
    "tsconfig.tools.json": { include: ["tools"], compilerOptions: { paths: { "@/*": ["./tools/*"] } } },
    "tsconfig.app.json": { include: ["src"], compilerOptions },
    ...Object.fromEntries([..."abc"].map((name) => [`src/${name}.ts`, `export const ${name}: string = "${name}";`])),
    "out/c.js": 'exports.c = "stale";',
    "marked.cjs": 'exports.__esModule = true; exports.default = "default";',
    "src/main.ts": `${imports} import marked from "../marked.cjs"; console.log(a, b, c, marked, typeof require);`,
    "src/main.mts": `${imports} console.log(a, b, c, typeof require);`,
  });
  const printed = await Promise.all(["src/main.ts", "src/main.mts"].map((main) => project.node([...REGISTER, main])));
  expect(printed).toEqual(["a b c default function\n", "a b c undefined\n"]);
});

test("a linked package that does not depend on effc finds the runtime, imported or required", async () => {
  const twice = "(f) => f() + f();";
  const files = { "a.mjs": `export const twice = ${twice}`, "b.cjs": `exports.twice = ${twice}` };
  const outside = sandbox({ ...files, "c.mjs": files["a.mjs"] }, { installed: false });
  const project = sandbox({
    "main.mjs": `${AS_MODULE} import { createRequire } from "node:module"; import * as a from "sibling/a.mjs";
      const all = [a, ...["b.cjs", "c.mjs"].map((name) => createRequire(import.meta.url)("sibling/" + name))];
      for (const { twice } of all)
        console.log(handle(Ask, () => twice(() => perform(Ask.ask())), { ask: { control: (resume) => resume(1) + "!" } }));`,
  });
  symlinkSync(outside.root, project.path("node_modules/sibling"));
  expect(await project.node([...REGISTER, "main.mjs"])).toBe(PRINTS + "2!!\n".repeat(3));
});
