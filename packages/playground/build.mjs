// Bundles the page from src/, static/, the examples, the compiler and the built runtime in dist/.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { rolldown } from "rolldown";

const here = (...path) => join(import.meta.dirname, ...path);
const fileOf = (specifier) => fileURLToPath(import.meta.resolve(specifier));

/** What a program may import, and the bundle that stands for it. */
const MODULES = { effc: "effc", "effc/runtime/v2": "effc-runtime-v2", "effc/std": "effc-std" };

/** The workspaces that the page's compiler is made of, and stand-ins for what it would get from Node. */
const ALIASES = {
  "@effc/compiler": here("../compiler/src/index.ts"),
  "@effc/semantics": here("../semantics/src/index.ts"),
  "@effc/project": here("../driver/src/browser-project.ts"),
  "node:path": fileOf("pathe"),
  path: fileOf("pathe"),
  assert: here("assert.cjs"),
};

/** The README's example, then this folder's by file name. An example's first line is `// Title: what it shows`. */
export function readExamples() {
  const names = readdirSync(here("examples")).filter((name) => name.endsWith(".ts"));
  return [here("../../examples/checkout.ts"), ...names.sort().map((name) => here("examples", name))].map((file) => {
    const source = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
    return { file, title: source.match(/^\/\/ ([^:]+):/)[1], source };
  });
}

async function bundle(input, constants = {}) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const resolve = { alias: ALIASES };
  const build = await rolldown({ input, platform: "browser", tsconfig: false, resolve, transform: { define } });
  // Names are kept because the runtime's messages and stack traces show them.
  const { output } = await build.generate({ format: "esm", minify: true, keepNames: true });
  await build.close();
  return output;
}

/** The whole site, as contents by file name. */
export async function buildSite() {
  const modules = Object.entries(MODULES);
  const runtime = await bundle(Object.fromEntries(modules.map(([specifier, name]) => [name, fileOf(specifier)])));
  const describe = (name) => {
    const { fileName, exports } = runtime.find((chunk) => chunk.isEntry && chunk.name === name);
    return { url: fileName, exports };
  };
  const bundles = await Promise.all([
    bundle(here("src/page.ts"), { EXAMPLES: readExamples().map(({ title, source }) => ({ title, source })) }),
    bundle(here("src/run-worker.ts")),
    bundle(here("src/compile-worker.ts"), {
      MODULES: Object.fromEntries(modules.map(([specifier, name]) => [specifier, describe(name)])),
      "process.env": {}, // Babel reads its feature flags there.
    }),
  ]);
  const statics = readdirSync(here("static")).map((name) => [name, readFileSync(here("static", name), "utf8")]);
  return new Map([...statics, ...[...runtime, ...bundles.flat()].map(({ fileName, code }) => [fileName, code])]);
}
