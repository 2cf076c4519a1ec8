/** The global through which a running program reaches its `Probes`. */
export const PROBES = "effc$playground";

/** Calls that are put into the program that runs, and not into its listings. Each passes its value on. */
export interface Probes {
  /** A `throw` is about to throw `value`, which may have no stack. */
  throws(value: unknown, line: number): unknown;
  /** A function is about to await `value`. */
  awaits(value: unknown, line: number): unknown;
  /** The top level is about to await `value`, or what that yields. */
  pauses(value: unknown, line: number): unknown;
  /** A call at the top level has given `value`, which nothing looks at. */
  drops(value: unknown, line: number): unknown;
  /** An `import()` has given `value`. */
  imports(value: Promise<unknown>): unknown;
}
