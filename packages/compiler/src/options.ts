import type * as t from "@babel/types";

export const BACKENDS = ["auto", "cps", "generator"] as const;
export type Backend = (typeof BACKENDS)[number];

/** A place in the source: lines count from 1 and columns from 0, as in Babel. */
export interface Position {
  line: number;
  column: number;
}

/** With `direct`, a function gets no twin. With `none` it never meets a handler, and keeps its `await` and `try` too. */
export type Need = "twin" | "direct" | "none";

export interface CompileOptions {
  /** Default `auto`. */
  backend?: Backend;
  /** Default `true`. */
  optimise?: boolean;
  /** Whether this is a file of an installed package, which sees aborts and cancellations as it would uncompiled. */
  isPackage?: boolean;
  /** The specifier that compiled code imports its helpers from. Default `effc/runtime/v2`. */
  runtime?: string;
  /** What the linker found that the function which starts here needs. With no linker, any may need a twin. */
  need?: (start: Position) => Need;
  /**
   * A promise that no callback which may suspend reaches a built-in, except at a call that names it, as `xs.map(f)` and
   * `[].map.call(xs, f)` do. A bundle then keeps only the twins of those built-ins. It is for linked builds, so the
   * bundle also does without the warnings about uncompiled code, and without the search for a barrier's frame.
   */
  namesBuiltins?: boolean;
  /** A promise that every clause of the program is a plain one. A bundle then does without the means to unwind. */
  onlyPlain?: boolean;
  /** Checks the invariants of the IR after each pass. */
  verify?: boolean;
  /** Called after each pass. `show` gives the IR as a tree that Babel can print, at once and not later. */
  afterPass?: (name: string, show: () => t.Program) => void;
}
