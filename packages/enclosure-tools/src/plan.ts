// Checks a project's enclosure settings against its packages, once, before any file is compiled.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type EnclosureConfig, type EnclosurePlan, hash, UsageError } from "@effc/project";
import { DEFAULT, parsePolicy, PolicyError } from "../../enclosure/src/policy";
import { didYouMean, nearest } from "../../enclosure/src/suggest";
import { Graph, type Package } from "./graph";

const KEYS = ["packages", "folders", "always", "unconfined"];

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function checkShape(config: EnclosureConfig, root: string, fail: (message: string) => never): void {
  const { packages = {}, folders = {}, always = false, unconfined = false } = config;
  for (const key of Object.keys(config))
    if (!KEYS.includes(key)) fail(`unknown key "${key}".${didYouMean(nearest(key, KEYS))}`);
  if (typeof always !== "boolean") fail("always must be true or false.");
  if (!isRecord(packages)) fail('packages must be an object such as { "lib-fx": { syscalls: "none" } }.');
  const isList = Array.isArray(unconfined) && unconfined.every((name) => typeof name === "string");
  if (!isList && typeof unconfined !== "boolean") fail("unconfined must be true, false or a list of packages.");
  for (const name of isList ? unconfined : [])
    if (Object.hasOwn(packages, name)) fail(`"${name}" has a policy, and is also listed as unconfined. Keep one.`);
  if (!isRecord(folders)) fail('folders must be an object such as { secrets: "./src/secrets" }.');
  for (const [name, path] of Object.entries(folders)) {
    if (["main", "effc", "globalThis"].includes(name)) fail(`folders: the name "${name}" is taken. Choose another.`);
    if (typeof path !== "string" || !existsSync(resolve(root, path)))
      fail(`folders.${name}: ${JSON.stringify(path)} does not exist.`);
  }
}

/** Every package that the project has, directly or not. */
export function packagesOf(graph: Graph): Package[] {
  const found = new Set([...graph.named, ...graph.installedNames().flatMap((name) => graph.installed(name) ?? [])]);
  for (const next of found) for (const dependency of graph.dependenciesOf(next)) found.add(dependency);
  return [...found];
}

/** `origin` says where `config` was written, for errors. */
export function planEnclosures(root: string, config: EnclosureConfig, bundled: boolean, origin: string): EnclosurePlan {
  const fail = (message: string): never => {
    throw new UsageError(`${origin}: enclosure: ${message}`);
  };
  checkShape(config, root, fail);
  const { packages = {}, folders = {}, unconfined } = config;
  const graph = new Graph(root, folders);
  const all = packagesOf(graph);
  const names = new Set(all.map(({ name }) => name));
  for (const [name, policy] of Object.entries(packages)) {
    if (name !== DEFAULT && !names.has(name) && !graph.installed(name))
      fail(`unknown package "${name}".${didYouMean(nearest(name, names))}`);
    try {
      parsePolicy(policy, `packages["${name}"]`, new Set([...names, graph.main.name]));
    } catch (error) {
      if (!(error instanceof PolicyError)) throw error;
      fail(error.message);
    }
  }
  const shape = [graph.main, ...all].map((each) => [each, graph.dependenciesOf(each).map(({ folder }) => folder)]);
  return {
    ...{ root, folders, bundled, stamp: hash(JSON.stringify(shape)) },
    packages: unconfined === true ? {} : packages,
    unconfined: Array.isArray(unconfined) ? unconfined : [],
  };
}
