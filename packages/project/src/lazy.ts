import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that effc's own built files are in. */
export const installFolder = dirname(fileURLToPath(import.meta.url));

/** Loads a dependency, or a file of `installFolder`, at the moment it is needed, so that other runs start sooner. */
export const load = <Exports>(id: string): Exports => createRequire(import.meta.url)(id);
