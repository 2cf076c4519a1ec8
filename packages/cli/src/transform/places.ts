// When two paths mean one file, and the refusal to write where that loses something.
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isFile, isFolder, UsageError } from "@effc/project";
import { shown } from "../failure";

/** `path` with its links followed, as far as it exists. */
export function realPlace(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPlace(dirname(path)), basename(path));
}

/** Two paths to one file, by a link or by the case of a letter, have the same identity. */
export function identity(path: string): string {
  if (!isFile(path) && !isFolder(path)) return existsSync(path) ? path : realPlace(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

export class OverwriteError extends UsageError {
  readonly file: string;
  constructor(file: string, message: string) {
    super(message);
    this.file = file;
  }
}

/** Throws if an output is one of `inputs`, or is made from two different files. */
export function refuseClashes(outputs: { input: string; output?: string }[], inputs: string[]): void {
  const taken = new Set(inputs.map(identity));
  const writers = new Map<string, string>();
  for (const { input, output } of outputs) {
    if (!output) continue;
    if (taken.has(identity(output))) {
      const problem = `${shown(output)} is an input, and would be overwritten.`;
      throw new OverwriteError(output, `${problem} Write the output somewhere else.`);
    }
    // A hard link is replaced, not written through, so two of them are two places.
    const place = isFile(output) ? realPlace(output) : identity(output);
    const other = writers.get(place) ?? input;
    if (other !== input) {
      const problem = `${shown(other)} and ${shown(input)} would both be written to ${shown(output)}.`;
      throw new OverwriteError(output, `${problem} Rename one of them.`);
    }
    writers.set(place, input);
  }
}
