import type { Position } from "@effc/compiler";
import type { Problem } from "./errors";

export const LIMITS = {
  /** Bytes in a file. */
  size: 16 * 1024 * 1024,
  /** Levels of the syntax tree. Each `+` of a chain, and each `else if`, is one. */
  nesting: 10_000,
  /** Functions inside functions. Output grows with the square of this. */
  functions: 200,
};

const LEAVE_OUT = "or list it under `exclude` to leave it as written.";

export const tooLarge = (size: number): Problem => ({
  code: "EFFC_TOO_LARGE",
  reason: `The file has ${size.toLocaleString("en")} bytes, and the limit is ${LIMITS.size / 1024 / 1024} MiB.`,
  wayOut: `Compile the sources that it was made from, ${LEAVE_OUT}`,
});

export const tooDeep = (what: "nesting" | "functions", position?: Position): Problem => ({
  code: "EFFC_TOO_DEEP",
  reason: `${what === "nesting" ? "The code is" : "Functions are"} nested deeper than the limit of ${LIMITS[what]} levels.`,
  wayOut: `Move the inner parts into declarations of their own, ${LEAVE_OUT}`,
  position,
});

/** Within the limit, but more than the stack of a host that cannot start a larger one can hold. */
export const tooDeepForHost: Problem = {
  code: "EFFC_TOO_DEEP",
  reason: "The code is nested too deeply for this tool's stack.",
  wayOut: `Compile the file with \`effc transform\`, which takes ${LIMITS.nesting} levels, ${LEAVE_OUT}`,
};

export const isStackOverflow = (error: unknown): boolean =>
  /Maximum call stack size exceeded|too much recursion|: Stack overflow$/.test(
    (error as Error | undefined)?.message ?? "",
  );
