import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** Loads a library from benchmarks/peers, which is where they are installed. */
export function peer(name) {
  const { resolve } = createRequire(join(import.meta.dirname, "../peers/package.json"));
  return import(pathToFileURL(resolve(name)));
}
