// From the paths that the user named to the files to read and the places to write.
import { readdirSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { isFile, isFolder, isInside, isSource, outputName, upwards, UsageError } from "@effc/project";
import { requireSource } from "../arguments";
import { identity, refuseClashes } from "./places";
import type { Request } from "./request";

export interface Job {
  input: string;
  /** `undefined` is standard output. */
  output?: string;
  /** The user asked for this very file, or for a package, so `include` and `exclude` have no say. */
  named: boolean;
}

export interface Plan {
  jobs: Job[];
  /** The folder that `--out-dir` mirrors. */
  base: string;
  /** Every folder in which a change matters. */
  folders: string[];
}

function* walk(folder: string, skip: string | undefined, folders: string[], above: string[]): Generator<string> {
  const real = realpathSync(folder);
  if (above.includes(real)) return;
  folders.push(folder);
  for (const name of readdirSync(folder).sort()) {
    const path = join(folder, name);
    if (name.startsWith(".") || name === "node_modules" || name.startsWith("effc.config.")) continue;
    if (isFile(path) && isSource(name)) yield path;
    else if (isFolder(path) && identity(path) !== skip) yield* walk(path, skip, folders, [...above, real]);
  }
}

export function makePlan({ inputs, outFile, outDir }: Request): Plan {
  const named = new Map<string, boolean>();
  const folders: string[] = [];
  const tops: string[] = [];
  for (const written of inputs) {
    const path = resolve(written);
    tops.push(isFolder(path) ? path : dirname(path));
    if (isFolder(path)) {
      if (!outDir) throw new UsageError(`${written} is a folder, so say where its output goes with --out-dir.`);
      const isPackage = /[\\/]node_modules([\\/]|$)/.test(path);
      for (const file of walk(path, identity(resolve(outDir)), folders, []))
        named.set(file, named.get(file) || isPackage);
    } else if (inputs.length === 1 || !/\.d\.[cm]?ts$/.test(path)) {
      // A missing file is left to fail in its turn, so that the others are still compiled.
      named.set(isSource(path) ? path : resolve(requireSource(written)), true);
      folders.push(dirname(path));
    }
  }
  if (named.size > 1 && !outDir) throw new UsageError("With more than one file, say where they go with --out-dir.");

  const base = [...upwards(tops[0])].find((folder) => tops.every((top) => isInside(folder, top))) ?? tops[0];
  const outputOf = (input: string) =>
    outDir ? resolve(outDir, outputName(relative(base, input))) : outFile && resolve(outFile);
  const jobs = [...named].map(([input, isNamed]) => ({ input, output: outputOf(input), named: isNamed }));
  refuseClashes(jobs, [...named.keys()]);
  return { jobs, base, folders };
}
