// A project with references is checked as one program, so that rows cross between its parts. Each part still has its
// own `paths`, conditions and JSX runtime.
import { dirname } from "node:path";
import type TS from "typescript";

/** One tsconfig.json. */
export interface Part {
  readonly config: string;
  readonly files: readonly string[];
  readonly options: TS.CompilerOptions;
}

/** Gives a file's options: those of the first part that lists it, or else of the part with the nearest file. */
export function optionsByFile(
  parts: readonly Part[],
  otherwise: TS.CompilerOptions,
): (path: string) => TS.CompilerOptions {
  const owners = new Map<string, TS.CompilerOptions>();
  for (const { files, options } of parts)
    for (const file of files) for (const path of upFrom(file)) if (!owners.has(path)) owners.set(path, options);
  return (file) => owners.get(upFrom(file).find((path) => owners.has(path)) ?? "") ?? otherwise;
}

const upFrom = (path: string): string[] => (dirname(path) === path ? [] : [path, ...upFrom(dirname(path))]);

/** The parts that an editor's program refers to, and then the program itself. */
export function partsOf(program: TS.Program): Part[] {
  const all = new Set(program.getResolvedProjectReferences());
  for (const reference of all) for (const next of reference?.references ?? []) all.add(next);
  const referenced = [...all].flatMap((one) =>
    one ? { config: one.sourceFile.fileName, files: one.commandLine.fileNames, options: one.commandLine.options } : [],
  );
  return [...referenced, { config: "", files: program.getRootFileNames(), options: program.getCompilerOptions() }];
}

/** The options of the whole program: those of its largest part, with the global types and the plugins of them all. */
export function joinOptions(parts: readonly Part[]): TS.CompilerOptions {
  const used = parts
    .filter(({ files }) => files.length > 0)
    .sort((one, other) => other.files.length - one.files.length);
  const options = { ...(used[0] ?? parts.at(-1)).options };
  for (const key of ["lib", "types"] as const) {
    // If the largest part has the default, which no list can name, that stays.
    const lists = used.map((part) => part.options[key]);
    if (lists.length > 0 && options[key]) options[key] = [...new Set(lists.flatMap((list) => list ?? []))];
  }
  options.jsx ??= used.find((part) => part.options.jsx)?.options.jsx;
  options.plugins = parts.toReversed().flatMap((part) => (part.options.plugins ?? []) as TS.PluginImport[]);
  return options;
}
