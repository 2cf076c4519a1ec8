export const BACKENDS = ["auto", "cps", "generator"] as const;
export type Backend = (typeof BACKENDS)[number];

/** A place in the source: lines count from 1 and columns from 0, as in Babel. */
export interface Position {
  line: number;
  column: number;
}

export interface CompileOptions {
  /** Default `auto`. */
  backend?: Backend;
  /** Default `true`. */
  optimise?: boolean;
  /** The specifier that compiled code imports its helpers from. Default `effc/runtime/v1`. */
  runtime?: string;
  /** Whole-program pruning: is the function that starts here out of reach of every control handler? */
  prune?: (start: Position) => boolean;
}
