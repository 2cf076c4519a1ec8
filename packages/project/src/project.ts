import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { checkConfig, UsageError } from "./check";
import { defineConfig, type Config } from "./config";
import type { EnclosurePlan } from "./enclosures";
import { findPackage, isFile, readJson, upwards } from "./files";
import { load } from "./lazy";

/** Plain data, so that it can be sent to another thread. */
export interface Project {
  /** What the paths in `config` are relative to. */
  root: string;
  configFile?: string;
  config: Config;
  /** Set by `withEnclosures`, for a program that has any. */
  enclosures?: EnclosurePlan;
  /** Set by `withoutPolicies`: the name of a host that does not see the program's packages. */
  blindHost?: string;
}

const CONFIG_NAMES = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"].map((extension) => `effc.config.${extension}`);

export function configIn(folder: string): string | undefined {
  const found = CONFIG_NAMES.map((name) => join(folder, name)).filter(isFile);
  if (found.length > 1) throw new UsageError(`There is more than one config: ${found.join(" and ")}. Keep one.`);
  return found[0];
}

function findConfigFile(from: string): string | undefined {
  for (const folder of upwards(from)) {
    const found = configIn(folder);
    if (found) return found;
  }
  return undefined;
}

/** Babel and Jest need the config synchronously, and watchers need it afresh, so it is run as uncached CommonJS. */
function evaluate(file: string): unknown {
  const { transform } = load<{ transform(source: Uint8Array, options: object): { code: string } }>("./driver.cjs");
  const { code } = transform(readFileSync(file), { filename: file, compile: false, commonjs: true });
  const require = (id: string) => (id === "effc/config" ? { defineConfig } : createRequire(file)(id));
  const exports: { __esModule?: boolean; default?: unknown } = {};
  const module = { exports, require, filename: file, path: dirname(file) };
  const scope = { module, exports, require, __filename: file, __dirname: dirname(file) };
  try {
    compileFunction(code, Object.keys(scope), { filename: file })(...Object.values(scope));
  } catch (error) {
    throw new UsageError(`${file} failed: ${(error as Error)?.message ?? error}`, { cause: error });
  }
  if (!module.exports?.__esModule) return module.exports;
  if ("default" in module.exports) return module.exports.default;
  throw new UsageError(`${file} has no default export. Write: export default defineConfig({ ... })`);
}

export const readConfig = (file: string): Config =>
  checkConfig(file.endsWith(".json") ? readJson(file) : evaluate(file), file);

/** Key by key. An option about enclosures does not make the config's policies go away. */
export function layOver(written: Config, overrides: Config): Config {
  const [under, over] = [written.enclosure, overrides.enclosure];
  if (!under || !over) return { ...written, ...overrides };
  const enclosure = { ...under, ...over, packages: { ...under.packages, ...over.packages } };
  return { ...written, ...overrides, enclosure };
}

/**
 * Reads the nearest effc.config at or above `from`, and lays `options` over it, key by key.
 * `origin` names the plugin or command that was given those options.
 */
export function loadProject(from: string, options: unknown = {}, origin = "effc"): Project {
  const overrides = checkConfig(options, origin);
  const start = resolve(from);
  const configFile = findConfigFile(start);
  if (!configFile) return { root: findPackage(start)?.folder ?? start, config: overrides };
  return { root: dirname(configFile), configFile, config: layOver(readConfig(configFile), overrides) };
}

/** Where to look for the config of a file that the user named. A tool in node_modules works on the current folder. */
export const homeOf = (file: string): string =>
  /(^|[\\/])node_modules[\\/]/.test(file) ? process.cwd() : dirname(resolve(file));
