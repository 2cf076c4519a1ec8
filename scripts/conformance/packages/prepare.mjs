// Installs the pinned packages, and compiles every file that a workload loads into dist/<backend>/.
import { execSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { runOnce } from "../../../benchmarks/harness/index.mjs";
import { transform } from "../../../dist/driver.mjs";

const HERE = import.meta.dirname;
const PUBLISHED = join(HERE, "node_modules");
const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

export const WORKLOADS = readdirSync(join(HERE, "workloads")).map((file) => basename(file, ".cjs"));

export function install() {
  const isInstalled = ([name, version]) => {
    const manifest = join(PUBLISHED, name, "package.json");
    return existsSync(manifest) && readJson(manifest).version === version;
  };
  if (Object.entries(readJson(join(HERE, "package.json")).dependencies).every(isInstalled)) return;
  execSync("npm ci --ignore-scripts --no-workspaces", { cwd: HERE, stdio: ["ignore", process.stderr, "inherit"] });
}

/** A job for the benchmark harness: `way` is an export of entry.cjs. With no backend, the packages are as published. */
export const job = (workload, backend, way, rounds) => ({
  file: join(backend ? join(HERE, "dist", backend) : HERE, "entry.cjs"),
  export: way,
  args: [rounds],
  // React's development build is the one with readable source.
  env: { EFFC_WORKLOAD: workload, EFFC_PUBLISHED: PUBLISHED, NODE_ENV: "development" },
});

export function filesOf(workload) {
  const { result, error } = runOnce(job(workload, undefined, "loaded"));
  if (error) throw new Error(`The published ${workload} does not load: ${error}`);
  return result.filter((file) => file.startsWith(HERE));
}

export const isPublished = (file) => file.startsWith(PUBLISHED);

/** Returns `{ filename, source, code, changed }` for each file. */
export function compile(files, backend) {
  const mirror = (file) => join(HERE, "dist", backend, relative(HERE, file));
  return files.map((filename) => {
    const source = readFileSync(filename, "utf8");
    const { code, changed } = filename.endsWith(".json") ? { code: source } : transform(source, { filename, backend });
    mkdirSync(dirname(mirror(filename)), { recursive: true });
    writeFileSync(mirror(filename), code);
    for (let folder = dirname(filename); isPublished(folder); folder = dirname(folder)) {
      const manifest = join(folder, "package.json");
      if (existsSync(manifest)) copyFileSync(manifest, mirror(manifest));
    }
    return { filename, source, code, changed };
  });
}
