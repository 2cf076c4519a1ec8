import { readFileSync, realpathSync } from "node:fs";
import type { Linked } from "@effc/link";
import { type FileOptions, isFile } from "@effc/project";
import { shown } from "./failure";

const real = (file: string): string => (isFile(file) ? realpathSync(file) : file);

/** Links `files` as a whole program. `follows` says which of the files that they import are read too. */
export async function linkFiles(files: Map<string, Uint8Array | undefined>, follows?: (file: string) => boolean): Promise<Linked> {
  const { graphOfFiles, link } = await import("@effc/link");
  const readable = [...files].filter(([file, text]) => text ?? isFile(file));
  return link(graphOfFiles(new Map(readable.map(([file, text]) => [real(file), text ?? readFileSync(file)])), follows));
}

/** Links `files`, and warns of what is out of sight. The result narrows the options of one of them to what it needs. */
export async function wholeProgram(files: Map<string, Uint8Array | undefined>): Promise<(options: FileOptions) => FileOptions> {
  const linked = await linkFiles(files);
  const warning = (await import("@effc/link")).warningFor(linked.blindSpots, shown);
  if (warning) console.error(warning);
  return (options) => {
    const plan = linked.planOf(real(options.filename));
    return { ...options, ...(plan === "none" ? { compile: false } : { plan }) };
  };
}
