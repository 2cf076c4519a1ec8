// Bundles each workspace's `entries` into dist/, as ESM and as CommonJS.
// `node scripts/build.mjs compiler cli` builds only those workspaces, and no type declarations.
// A workspace with `"compiled": true` is written in direct style, and goes through the effc that was just built.
// There the modules that `"direct"` lists get no twins.
// The modules whose path matches `"core"` make one chunk, since each name that crosses chunks costs bytes.
// `"tuning"` names a plugin in build/ that rewrites the bundle for V8.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { rolldown } from "rolldown";
import { constantFunctions, ownConstants } from "./build/constants.mjs";
import { functionsOutside } from "./build/direct.mjs";
import { shakeable } from "./build/shakeable.mjs";
import { sharedShapes } from "./build/spreads.mjs";

const root = join(import.meta.dirname, "..");
const dist = join(root, "dist");
const TUNINGS = { constants: [shakeable, constantFunctions, ownConstants], spreads: sharedShapes };
const extensions = { esm: "mjs", cjs: "cjs" };

// The first `npx effc` in a checkout links it into npm's cache, which runs `prepare` once more.
const { npm_command: command, npm_lifecycle_event: event } = process.env;
if (command === "exec" && event === "prepare" && existsSync(join(dist, "cli.mjs"))) process.exit();

/** Another workspace is a sibling file in dist/; everything else that is not relative is a dependency. */
const linkWorkspaces = (extension) => ({
  name: "link-workspaces",
  resolveId(id) {
    if (id.startsWith("@effc/")) return { id: `./${id.slice("@effc/".length)}.${extension}`, external: true };
    return id.startsWith(".") || id.startsWith("\0") || isAbsolute(id) ? null : { id, external: true };
  },
});

/** Stands in for each entry with its whole bundle, compiled as one file, so that every call inside it is known. */
async function compileWithEffc(entries, direct) {
  const { transform } = await import(pathToFileURL(join(dist, "driver.mjs")));
  const compiled = new Map();
  for (const input of entries) {
    const bundle = await rolldown({ input, platform: "neutral", external: (id) => !id.startsWith(".") && !isAbsolute(id) });
    const [{ code }] = (await bundle.generate({ format: "esm" })).output;
    const options = { filename: `${input}.mjs`, lower: false, plan: { twins: functionsOutside(direct, code), namesBuiltins: true } };
    compiled.set(input, transform(code, options).code);
    await bundle.close();
  }
  return { name: "effc", load: (id) => ({ code: compiled.get(id), moduleType: "js" }) };
}

/** A program that is running from dist/ never reads half a file. */
function writeWhole(name, code) {
  const temporary = join(dist, `.${name}.${process.pid}`);
  writeFileSync(temporary, code, { mode: code.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(temporary, join(dist, name));
}

const manifestOf = (workspace) => JSON.parse(readFileSync(join(root, "packages", workspace, "package.json"), "utf8"));

async function build(workspace) {
  const folder = join(root, "packages", workspace);
  const { entries = {}, formats = ["esm", "cjs"], compiled, direct = [], core, tuning } = manifestOf(workspace);
  const input = Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, join(folder, file)]));
  if (Object.keys(input).length === 0) return;
  const compiler = compiled && (await compileWithEffc(Object.values(input), direct));
  const isCore = (id) => new RegExp(core).test(relative(join(folder, "src"), id).replaceAll(sep, "/"));
  for (const format of formats) {
    const extension = extensions[format];
    const plugins = [linkWorkspaces(extension), compiler, TUNINGS[tuning]];
    // For Node, the bundler would have every ES module import node:module, and the runtime has to load in a browser.
    const bundle = await rolldown({ input, platform: format === "cjs" ? "node" : "neutral", plugins });
    const { output } = await bundle.generate({
      format,
      strict: format === "cjs",
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `${workspace}-[name].${extension}`,
      minifyInternalExports: false,
      ...(core && { codeSplitting: { groups: [{ name: "core", test: isCore }] } }),
    });
    for (const { fileName, code } of output) writeWhole(fileName, code);
    await bundle.close();
  }
}

const all = readdirSync(join(root, "packages")).filter((name) =>
  existsSync(join(root, "packages", name, "package.json")),
);
const named = process.argv.slice(2);
const chosen = named.length > 0 ? named : all;
const isCompiled = (workspace) => Number(manifestOf(workspace).compiled === true);
mkdirSync(dist, { recursive: true });
// In a checkout, esbuild would apply the `paths` of the root's file to dist/, and bundle the runtime's source as well.
writeWhole("tsconfig.json", "{}\n");
for (const workspace of chosen.toSorted((a, b) => isCompiled(a) - isCompiled(b))) await build(workspace);

if (named.length === 0) {
  const { emitDeclarations } = await import("./build/declarations.mjs");
  const sourcesOf = (workspace) =>
    Object.entries(manifestOf(workspace).entries ?? {}).map(([name, file]) => [
      name,
      join(root, "packages", workspace, file),
    ]);
  emitDeclarations(root, new Map(all.flatMap(sourcesOf)));
}
