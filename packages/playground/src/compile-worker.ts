// Compiles off the page's thread, so that typing never waits for the compiler.
import type { Backend } from "@effc/compiler";
import type { Program } from "./link";
import { translate, type Problem, type Translation } from "./translate";

/** File names by import specifier; set by build.mjs. */
declare const MODULE_FILES: Record<string, string>;

export type Outcome = Translation | { problem: Problem };
export interface Compiled {
  cps: Outcome;
  generator: Outcome;
  /** Under the backend that the program runs with. */
  chosen: Outcome;
}

const modules = Object.fromEntries(
  Object.entries(MODULE_FILES).map(([name, file]) => [name, new URL(file, location.href).href]),
);

self.onmessage = ({ data: { source, backend, optimise } }: MessageEvent<Program>) => {
  const under = (each: Backend) => translate(source, { backend: each, optimise, modules });
  const both = { cps: under("cps"), generator: under("generator") };
  self.postMessage({ ...both, chosen: backend === "auto" ? under("auto") : both[backend] } satisfies Compiled);
};
