import type { Position } from "./options";

export interface FunctionNote extends Position {
  name: string;
  form: "untouched" | "direct" | "cps" | "generator" | "async";
  /** A phrase that completes "because ...". */
  why: string;
}

export interface PerformNote extends Position {
  /** As written: `State.get`. */
  operation: string;
  /** One entry for each known handler that this `perform` was specialised to. */
  handlers: { handle: Position; lift: number; how: string }[];
  /** Why a look-up at run time remains for other callers, if one does. */
  lookup?: string;
}

/** What the compiler decided, in source order. `effc explain` and the playground print it. */
export interface Report {
  functions: FunctionNote[];
  performs: PerformNote[];
}

export interface CompileResult {
  /** `false` when the tree was not touched, so that a host can hand back the source byte for byte. */
  changed: boolean;
  report: () => Report;
}

/** Code that cannot be translated. The host adds the file name and the code frame. */
export class CompileError extends Error {
  override name = "CompileError";
  constructor(
    readonly code: string,
    message: string,
    readonly wayOut: string,
    readonly position: Position,
  ) {
    super(message);
  }
}
