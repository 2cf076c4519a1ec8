// Prints, as JSON, what effc/swc makes of some programs. It runs in a project's folder, on that project's @swc/core.
const { writeFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { basename } = require("node:path");
const { originalPositionFor, TraceMap } = require("@jridgewell/trace-mapping");

const local = createRequire(`${process.cwd()}/`);
const swc = local("@swc/core");
const effc = local("effc/swc");

const SOURCE = `/** @jsxImportSource preact */
import { effect, handle, perform } from "effc";
const Ask = effect("Ask", { ask: "once" }), wide: string = "→😀";
// A note.
const both = () => [1, 2].map((n) => n + perform(Ask.ask())).join();
export const view = () => <b />, lazy = () => import(/* webpackChunkName: "lazy" */ "./lazy");
export const result = handle(Ask, both, { ask: { control: (resume) => "é" + resume(10) } }), marker = wide;
`;

function outcome({ code, map }) {
  const exports = {};
  let result, runtime;
  try {
    const load = (name) => (name.endsWith("/jsx-runtime") ? ((runtime = name), {}) : local(name));
    new Function("require", "exports", code)(load, exports);
    result = exports.result;
  } catch (error) {
    result = error.code;
  }
  const lines = code.split("\n");
  const index = lines.findLastIndex((text) => text.includes("marker ="));
  const place = originalPositionFor(new TraceMap(map), { line: index + 1, column: lines[index].indexOf("marker =") });
  return {
    result,
    marker: place.line && `${basename(place.source)}:${place.line}:${place.column}`,
    comments: runtime === "preact/jsx-runtime" && code.includes("// A note.") && code.includes("webpackChunkName"),
    staleMap: code.includes("sourceMappingURL"),
  };
}

async function main() {
  const jsc = { parser: { syntax: "typescript", tsx: true }, transform: { react: { runtime: "automatic" } } };
  const options = (plugin) => ({
    ...{ plugin, filename: "src/a.tsx", swcrc: false, sourceMaps: true },
    ...{ jsc: { ...jsc, target: "es2022" }, module: { type: "commonjs", ignoreDynamic: true } },
  });
  const dropView = (program) => ({ ...program, body: program.body.filter((_, index) => index !== 3) });
  writeFileSync("b.tsx", SOURCE);
  const made = {
    sync: swc.transformSync(SOURCE, options(effc())),
    async: await swc.transform(SOURCE, options(effc())),
    file: await swc.transformFile(`${process.cwd()}/b.tsx`, options(effc())),
    excluded: swc.transformSync(SOURCE, options(effc({ exclude: "src/*.tsx" }))),
    excludedByPattern: await swc.transform(SOURCE, options(effc({ exclude: /\/src\// }))),
    first: swc.transformSync(SOURCE, options(swc.plugins([effc(), (program) => ({ ...program })]))),
    second: swc.transformSync(SOURCE, options(swc.plugins([dropView, effc()]))),
  };
  console.log(
    JSON.stringify(Object.fromEntries(Object.entries(made).map(([name, output]) => [name, outcome(output)]))),
  );
}

main();
