// Installs the peers and builds the Effekt programs, when that has not been done since they last changed.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";

const here = (...path) => join(import.meta.dirname, ...path);
const manifest = (...folder) => JSON.parse(readFileSync(here(...folder, "package.json"), "utf8"));

export const VERSIONS = manifest().dependencies;

/** Its output goes to standard error, which keeps --json whole. */
function run(command, args, cwd) {
  const { status, error } = spawnSync(command, args, { cwd, stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed in ${cwd}`, { cause: error });
}

export function install() {
  const isCurrent = ([name, version]) =>
    existsSync(here("node_modules", name, "package.json")) && manifest("node_modules", name).version === version;
  if (!Object.entries(VERSIONS).every(isCurrent)) run("npm", ["ci"], here());
}

/** False where there is no Java, which Effekt's compiler runs on. */
export function buildEffekt() {
  const output = here("dist/effekt.cjs");
  const inputs = [here("package.json"), ...readdirSync(here("effekt")).map((name) => here("effekt", name))];
  if (existsSync(output) && inputs.every((file) => statSync(file).mtimeMs < statSync(output).mtimeMs)) return true;
  if (spawnSync("java", ["-version"]).status !== 0) return false;
  const compiler = ["-Xss32m", "-jar", "../node_modules/@effekt-lang/effekt/bin/effekt"];
  const flags = ["--backend", "js", "--compile", "--includes", ".", "--out", "../dist"];
  run("java", [...compiler, ...flags, "main.effekt"], here("effekt"));
  renameSync(here("dist/main.js"), output);
  return true;
}
