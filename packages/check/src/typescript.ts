// The compiler API is the user's own, so it is found at run time: an editor hands us its copy, and elsewhere we load
// the project's. Every other file reads it through the live binding `ts`.
import { findTypeScript } from "@effc/project";
import type TS from "typescript";

export type TypeScript = typeof TS;

/** A fault in how the checker was called or set up, as opposed to a finding in the program. */
export class UsageError extends Error {}

export let ts: TypeScript;

export function useTypeScript(api: TypeScript): void {
  ts = api;
}

const OLDEST_MAJOR = 5;

const usable = (api: Partial<TypeScript>): boolean =>
  typeof api.createProgram === "function" && Number.parseInt(api.version ?? "0") >= OLDEST_MAJOR;

export function loadTypeScript(directory: string): void {
  const { api, unusable } = findTypeScript(directory, usable);
  if (api) return useTypeScript(api);
  throw new UsageError(
    unusable === undefined
      ? "effc check reads your program with TypeScript, which is not installed.\n" +
          "Run: npm install --save-dev typescript@6   (plain JavaScript needs no tsconfig.json)"
      : `effc check needs the compiler API of TypeScript 5 or 6, which TypeScript ${unusable} does not have.\n` +
          "Run: npm install --save-dev @typescript/typescript6   (it installs beside your version)",
  );
}
