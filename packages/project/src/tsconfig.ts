import { dirname, join, relative, resolve } from "node:path";
import type * as GetTsconfig from "get-tsconfig";
import { UsageError } from "./check";
import { isFile, isInside } from "./files";
import { load } from "./lazy";

/** The settings of a tsconfig.json that change what a program means. */
export type Dialect = Pick<
  GetTsconfig.TsConfigJson.CompilerOptions,
  | "experimentalDecorators"
  | "emitDecoratorMetadata"
  | "strict"
  | "strictNullChecks"
  | "useDefineForClassFields"
  | "verbatimModuleSyntax"
  | "jsx"
  | "jsxFactory"
  | "jsxFragmentFactory"
  | "jsxImportSource"
>;

interface Settings {
  dialect: Dialect;
  /** Whether tsc makes CommonJS of a file that is not marked as a module. */
  emitsCommonJs?: boolean;
  aliases: (specifier: string) => string[];
  /** Where the source of a file in `outDir` may lie. */
  inputsOf: (output: string) => string[];
}

/** A config that a file may belong to. */
interface Candidate {
  includes: (file: string) => unknown;
  settings: Settings;
}

const byFolder = new Map<string, Candidate[]>();
const byConfig = new Map<string, Candidate>();
const reads: GetTsconfig.Cache = new Map();

const tool = () => load<typeof GetTsconfig>("get-tsconfig");

function settingsOf(found: GetTsconfig.TsConfigResult | null): Settings {
  const options = found?.config.compilerOptions ?? {};
  const { experimentalDecorators, emitDecoratorMetadata, verbatimModuleSyntax } = options;
  // They decide the metadata of a type such as `string | null`.
  const { strict, strictNullChecks } = options;
  const { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource } = options;
  const useDefineForClassFields =
    options.useDefineForClassFields ?? !/^es([356]|201\d|202[01])$/i.test(`${options.target}`);
  return {
    dialect: {
      ...{ experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields, verbatimModuleSyntax },
      ...{ strict, strictNullChecks, jsx, jsxFactory, jsxFragmentFactory, jsxImportSource },
    },
    emitsCommonJs: /^(commonjs|node)/i.test(options.module ?? ""),
    aliases: (found && tool().createPathsMatcher(found)) ?? (() => []),
    inputsOf(output) {
      if (!found || !options.outDir) return [];
      const [from, to] = [options.rootDir ?? ".", options.outDir].map((path) => resolve(dirname(found.path), path));
      return isInside(to, output) ? [join(from, relative(to, output))] : [];
    },
  };
}

/** The nearest config, and then all that it leads to by `references`. */
function candidatesFor(folder: string): Candidate[] {
  const { getTsconfig, parseTsconfig, createFilesMatcher } = tool();
  const nearest = getTsconfig(folder, "tsconfig.json", reads) ?? getTsconfig(folder, "jsconfig.json", reads);
  if (!nearest?.config.references?.length) return [{ includes: () => true, settings: settingsOf(nearest) }];
  const configs = new Map([[resolve(nearest.path), nearest.config]]);
  return Array.from(configs, ([path, config]) => {
    for (const reference of config.references ?? []) {
      const named = resolve(dirname(path), reference.path);
      const file = [named, join(named, "tsconfig.json")].find(isFile);
      if (file && !configs.has(file)) configs.set(file, parseTsconfig(file, reads));
    }
    const found = { path, config };
    if (!byConfig.has(path)) byConfig.set(path, { includes: createFilesMatcher(found), settings: settingsOf(found) });
    return byConfig.get(path)!;
  });
}

/**
 * What the nearest tsconfig.json or jsconfig.json says about `file`, or else the one of its `references` that includes
 * the file. Those of installed packages do not count.
 */
export function tsconfigFor(file: string): Settings {
  if (/[\\/]node_modules[\\/]/.test(file)) return { dialect: {}, aliases: () => [], inputsOf: () => [] };
  const folder = dirname(file);
  try {
    if (!byFolder.has(folder)) byFolder.set(folder, candidatesFor(folder));
  } catch (error) {
    throw new UsageError(`The tsconfig.json of ${file} cannot be read: ${(error as Error).message}`);
  }
  const candidates = byFolder.get(folder)!;
  // A JavaScript file goes with the TypeScript around it, even without `allowJs`.
  const names = [resolve(file), resolve(file).replace(/\.[cm]?jsx?$/, ".ts")];
  return (candidates.find(({ includes }) => names.some((name) => includes(name))) ?? candidates[0]).settings;
}

/** For a watcher: read each tsconfig.json again. */
export function forgetTsconfigs(): void {
  byFolder.clear();
  byConfig.clear();
  reads.clear();
}
