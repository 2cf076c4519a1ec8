import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "./check";

/** The folder that effc's own built files are in. */
export const installFolder = dirname(fileURLToPath(import.meta.url));

/** Loads a dependency, or a file of `installFolder`, at the moment it is needed, so that other runs start sooner. */
export const load = <Exports>(id: string): Exports => createRequire(import.meta.url)(id);

/** Loads an optional peer, as the project in `folder` has it or else as effc does. `user` names what needs it. */
export function loadPeer<Exports>(name: string, folder: string, user: string): Exports {
  for (const from of [join(folder, "package.json"), import.meta.url]) {
    try {
      return createRequire(from)(name);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new UsageError(`${user} needs ${name}. Install it with: npm install --save-dev ${name}`);
}
