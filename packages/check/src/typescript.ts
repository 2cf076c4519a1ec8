// The compiler API is the user's own, so it is found at run time: an editor hands us its copy, and elsewhere we load
// the project's. Every other file reads it through the live binding `ts`.
import { createRequire } from "node:module";
import { join } from "node:path";
import type TS from "typescript";

export type TypeScript = typeof TS;

/** A fault in how the checker was called or set up, as opposed to a finding in the program. */
export class UsageError extends Error {}

export let ts: TypeScript;

export function useTypeScript(api: TypeScript): void {
  ts = api;
}

const CANDIDATES = ["typescript", "@typescript/typescript6"];
const OLDEST_MAJOR = 5;

const usable = (api: Partial<TypeScript>): api is TypeScript =>
  typeof api.createProgram === "function" && Number.parseInt(api.version ?? "0") >= OLDEST_MAJOR;

/** Prefers the project's copy to one that lies beside effc. */
export function loadTypeScript(directory: string): void {
  let unusable: string | undefined;
  for (const load of [createRequire(join(directory, "package.json")), createRequire(import.meta.url)]) {
    for (const name of CANDIDATES) {
      const api = attempt(() => load(name) as Partial<TypeScript>);
      if (api && usable(api)) return useTypeScript(api);
      unusable ??= attempt(() => (load(`${name}/package.json`) as { version: string }).version);
    }
  }
  throw new UsageError(
    unusable === undefined
      ? "effc check reads your program with TypeScript, which is not installed.\n" +
          "Run: npm install --save-dev typescript@6   (plain JavaScript needs no tsconfig.json)"
      : `effc check needs the compiler API of TypeScript 5 or 6, which TypeScript ${unusable} does not have.\n` +
          "Run: npm install --save-dev @typescript/typescript6   (it installs beside your version)",
  );
}

function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}
