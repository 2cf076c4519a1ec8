import type { Analysis } from "../flow/analysis";
import type { Findings } from "../findings";
import type { Options } from "../options";
import type { Captures } from "./captures";

/** What every rule is given. */
export interface Context {
  readonly a: Analysis;
  readonly options: Options;
  readonly findings: Findings;
  readonly captures: Captures;
}
