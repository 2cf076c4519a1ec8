// Bundles each workspace's `entries` into dist/, as ESM and as CommonJS.
// `node scripts/build.mjs compiler cli` builds only those workspaces.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { rolldown } from "rolldown";

const root = join(import.meta.dirname, "..");
const dist = join(root, "dist");
const extensions = { esm: "mjs", cjs: "cjs" };

/** Another workspace is a sibling file in dist/; everything else that is not relative is a dependency. */
const linkWorkspaces = (extension) => ({
  name: "link-workspaces",
  resolveId(id) {
    if (id.startsWith("@effc/")) return { id: `./${id.slice("@effc/".length)}.${extension}`, external: true };
    return id.startsWith(".") || id.startsWith("\0") || isAbsolute(id) ? null : { id, external: true };
  },
});

/** A program that is running from dist/ never reads half a file. */
function writeWhole(name, code) {
  const temporary = join(dist, `.${name}.${process.pid}`);
  writeFileSync(temporary, code, { mode: code.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(temporary, join(dist, name));
}

async function build(workspace) {
  const folder = join(root, "packages", workspace);
  const { entries = {}, formats = ["esm", "cjs"] } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const input = Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, join(folder, file)]));
  if (Object.keys(input).length === 0) return;
  for (const format of formats) {
    const extension = extensions[format];
    const bundle = await rolldown({ input, platform: "node", plugins: [linkWorkspaces(extension)] });
    const { output } = await bundle.generate({
      format,
      strict: format === "cjs",
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `${workspace}-[name].${extension}`,
      minifyInternalExports: false,
    });
    for (const { fileName, code } of output) writeWhole(fileName, code);
    await bundle.close();
  }
}

const all = readdirSync(join(root, "packages")).filter((name) => existsSync(join(root, "packages", name, "package.json")));
mkdirSync(dist, { recursive: true });
for (const workspace of process.argv.length > 2 ? process.argv.slice(2) : all) await build(workspace);
