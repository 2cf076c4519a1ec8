// Source text to what the page shows and runs.
import type { Backend, Position, Report } from "@effc/compiler";
import { SourceError, transform } from "@effc/driver/browser";
import { type Modules, type Runnable, toRunnable } from "./runnable";

export interface Translation {
  /** What `effc transform` would write. */
  listing: string;
  runnable: Runnable;
  report: Report;
}

export interface Problem extends Position {
  message: string;
}

interface Options {
  backend: Backend;
  optimise: boolean;
  modules: Modules;
}

export function translate(source: string, { modules, ...options }: Options): Translation | { problem: Problem } {
  try {
    const { code, map, report } = transform(source, options);
    return { listing: code.trimEnd(), runnable: toRunnable(code, map!, modules), report: report() };
  } catch (error) {
    return { problem: toProblem(error) };
  }
}

function toProblem(error: unknown): Problem {
  if (!(error instanceof SourceError)) return { line: 1, column: 0, message: `The compiler failed: ${error}` };
  const { reason, wayOut, position } = error.problem;
  return { line: position?.line ?? 1, column: position?.column ?? 0, message: [reason, wayOut].filter(Boolean).join(" ") };
}
