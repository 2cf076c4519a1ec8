// TypeScript's compiler API is the user's own. Version 7 has none, so a copy of version 6 may lie beside it.
import { createRequire } from "node:module";
import { join } from "node:path";
import type TS from "typescript";

const CANDIDATES = ["typescript", "@typescript/typescript6"];

function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

/** The first copy that is `usable`, the project's before one beside effc; failing that, the version of one that is not. */
export function findTypeScript(
  folder: string,
  usable: (api: Partial<typeof TS>) => boolean,
): { api?: typeof TS; unusable?: string } {
  let unusable: string | undefined;
  for (const load of [createRequire(join(folder, "package.json")), createRequire(import.meta.url)]) {
    for (const name of CANDIDATES) {
      const api = attempt(() => load(name) as typeof TS);
      if (api && usable(api)) return { api };
      unusable ??= attempt(() => (load(`${name}/package.json`) as { version: string }).version);
    }
  }
  return { unusable };
}
