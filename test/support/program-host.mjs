// A child process that compiles programs into a scratch folder in one mode, runs each and sends back what it printed.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, parse, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { transform } from "../../dist/driver.mjs";
import { graphOfFiles, link } from "../../dist/link.mjs";
import { withKnownHandler } from "./known-handler.mjs";
import { MODES } from "./programs.mjs";

const [modeName, scratch] = process.argv.slice(2);
const mode = MODES[modeName];
const staged = new Set();
/** Programs that are linked share no compiled module. */
let [home, linked] = [scratch];

const stagedPath = (file) =>
  join(home, relative(parse(file).root, file)).replace(/\.cts$/, ".cjs").replace(/\.(mts|jsx|tsx)$/, ".mjs");

/** A module that opens with `// compile: cps`, `generator` or `never` is built that way whatever the mode. */
function compile(source, filename) {
  const pinned = /^\/\/ compile: (\w+)/.exec(source)?.[1];
  const plan = linked?.planOf(filename);
  if (!mode.options || pinned === "never") return source;
  const options = { ...mode.options, ...(plan === "none" ? { compile: false } : { plan }), ...(pinned && { backend: pinned }) };
  const { code, map } = transform(source, { filename, sourceMaps: true, verify: true, ...options });
  if (!map) return code;
  const json = JSON.stringify({ ...map, sources: [pathToFileURL(filename).href] });
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}\n`;
}

function stage(file, source = readFileSync(file, "utf8")) {
  if (staged.has(file)) return;
  staged.add(file);
  mkdirSync(dirname(stagedPath(file)), { recursive: true });
  writeFileSync(stagedPath(file), compile(source, file));
  for (const [, specifier] of source.matchAll(/"(\.\.?\/[^"]+\.[mc]js)"/g)) stage(resolve(dirname(file), specifier));
}

process.setSourceMapsEnabled(true);
process.env.FIXTURE_MODE = modeName;
process.on("disconnect", () => process.exit());
process.on("message", async (file) => {
  let output = "";
  console.log = (...values) => void (output += `${format(...values)}\n`);
  try {
    const source = readFileSync(file, "utf8");
    if (mode.isLinked) {
      const follows = (other) => !other.includes("node_modules") && !readFileSync(other, "utf8").startsWith("// compile: never");
      [home, linked] = [mkdtempSync(join(scratch, "linked-")), link(graphOfFiles(new Map([[file, source]]), follows))];
      staged.clear();
    }
    stage(file, mode.clause ? withKnownHandler(source, file, mode) : source);
    await import(pathToFileURL(stagedPath(file)));
  } catch (error) {
    output += `UNCAUGHT ${error?.stack ?? format(error)}\n`;
  }
  process.send(output);
});
