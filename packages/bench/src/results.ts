// What `effc bench --json` prints. A change of meaning takes a new version.
import type { Strategy } from "./strategies";

export interface Timing {
  /** Mean time of one call. */
  ms: number;
  /** Half the 95% confidence interval of `ms`, in per cent of it. */
  errorPercent: number;
  samples: number;
  /** Heap bytes that one call allocates. */
  allocatedBytes: number;
  /** Peak resident size of the process. */
  peakBytes: number;
  /** The first call's result, shortened for display, and a hash of all of it. */
  result: string;
  resultHash: string;
}

export interface Failure {
  error: string;
  code?: string;
}

/** `sameCodeAs` is an earlier strategy with the very same output, so that any difference in time is noise. */
export type Row = Strategy & { outputBytes: number; sameCodeAs?: Strategy } & (Timing | Failure);

export interface FunctionResults {
  name: string;
  /** `varies`: two runs under one strategy differ, so that no comparison is possible. */
  status: "agree" | "disagree" | "varies" | "failed";
  rows: Row[];
}

export interface Results {
  version: 1;
  file: string;
  node: string;
  functions: FunctionResults[];
  skipped: { name: string; why: string }[];
  /** `null` unless every function's status is `agree`. */
  pick: (Strategy & { why: string }) | null;
}

export const isTimed = <T extends object>(row: T): row is T & Timing => "ms" in row;
