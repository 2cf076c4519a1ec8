import { dirname } from "node:path";
import type * as GetTsconfig from "get-tsconfig";
import { UsageError } from "./check";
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
  aliases: (specifier: string) => string[];
}

const byFolder = new Map<string, Settings>();
const reads: GetTsconfig.Cache = new Map();

function read(folder: string): Settings {
  const { getTsconfig, createPathsMatcher } = load<typeof GetTsconfig>("get-tsconfig");
  const found = getTsconfig(folder, "tsconfig.json", reads) ?? getTsconfig(folder, "jsconfig.json", reads);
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
    aliases: (found && createPathsMatcher(found)) ?? (() => []),
  };
}

/** What the nearest tsconfig.json or jsconfig.json says about `file`. Those of installed packages do not count. */
export function tsconfigFor(file: string): Settings {
  if (/[\\/]node_modules[\\/]/.test(file)) return { dialect: {}, aliases: () => [] };
  const folder = dirname(file);
  try {
    if (!byFolder.has(folder)) byFolder.set(folder, read(folder));
  } catch (error) {
    throw new UsageError(`The tsconfig.json of ${file} cannot be read: ${(error as Error).message}`);
  }
  return byFolder.get(folder)!;
}

/** For a watcher: read each tsconfig.json again. */
export function forgetTsconfigs(): void {
  byFolder.clear();
  reads.clear();
}
