// Compiles off the page's thread, so that typing never waits for the compiler.
import type { Program } from "./link";
import type { Modules } from "./runnable";
import { translate, type Problem, type Translation } from "./translate";

/** With relative URLs; set by build.mjs. */
declare const MODULES: Modules;

export type Outcome = Translation | { problem: Problem };
export type Compiled = Record<"cps" | "generator", Outcome>;

const modules = Object.fromEntries(
  Object.entries(MODULES).map(([name, { url, exports }]) => [name, { url: new URL(url, location.href).href, exports }]),
);

self.onmessage = ({ data: { source, optimise } }: MessageEvent<Program>) => {
  const under = (backend: keyof Compiled) => translate(source, { backend, optimise, modules });
  self.postMessage({ cps: under("cps"), generator: under("generator") } satisfies Compiled);
};
