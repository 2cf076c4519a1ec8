// Bundles the page from src/, static/, examples/, the compiler and the built runtime in dist/.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { rolldown } from "rolldown";

const here = (...path) => join(import.meta.dirname, ...path);
const builtFile = (specifier) => fileURLToPath(import.meta.resolve(specifier));

/** What a program may import, and the bundle that stands for it. */
const MODULES = { effc: "effc", "effc/runtime/v2": "effc-runtime-v2", "effc/std": "effc-std" };

/** The workspaces that the page's compiler is made of. */
const SOURCES = ["compiler", "semantics"];

/** In the order of their file names. An example's first line is `// Title: what it shows`. */
export function readExamples() {
  return readdirSync(here("examples"))
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => {
      const source = readFileSync(here("examples", name), "utf8").replaceAll("\r\n", "\n");
      return { name, title: source.match(/^\/\/ ([^:]+):/)[1], source };
    });
}

async function bundle(input, define = {}) {
  const build = await rolldown({
    input,
    platform: "browser",
    tsconfig: false,
    resolve: { alias: Object.fromEntries(SOURCES.map((name) => [`@effc/${name}`, here("..", name, "src/index.ts")])) },
    transform: { define: Object.fromEntries(Object.entries(define).map(([name, value]) => [name, JSON.stringify(value)])) },
  });
  // Names are kept because the runtime's messages and stack traces show them.
  const { output } = await build.generate({ format: "esm", minify: true, keepNames: true });
  await build.close();
  return output.map(({ fileName, code }) => [fileName, code]);
}

/** The whole site, as contents by file name. */
export async function buildSite() {
  const modules = Object.entries(MODULES);
  const bundles = await Promise.all([
    bundle(here("src/page.ts"), { EXAMPLES: readExamples() }),
    bundle(here("src/run-worker.ts")),
    bundle(here("src/compile-worker.ts"), {
      MODULE_FILES: Object.fromEntries(modules.map(([specifier, name]) => [specifier, `${name}.js`])),
      "process.env": {}, // Babel reads its feature flags there.
    }),
    bundle(Object.fromEntries(modules.map(([specifier, name]) => [name, builtFile(specifier)]))),
  ]);
  const statics = readdirSync(here("static")).map((name) => [name, readFileSync(here("static", name), "utf8")]);
  return new Map([...statics, ...bundles.flat()]);
}
