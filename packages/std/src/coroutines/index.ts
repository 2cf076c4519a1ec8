import { create, wrap, yieldInnermost } from "./asymmetric";
import { symmetric, transfer } from "./symmetric";

/** Stackful, first-class coroutines. */
export const coroutine = {
  /** A suspended coroutine that takes `In`s, yields `Out`s and returns a `Result`. */
  create,
  /** A function that resumes a new coroutine, and gives what that yields or returns. */
  wrap,
  /** Suspends the innermost coroutine. `self.yield`, in its body, does the same with types. */
  yield: yieldInnermost,
  /** A suspended coroutine that is entered and left by `transfer`. */
  symmetric,
  /** Suspends the caller, which is the main program or a symmetric coroutine, and runs `to`. */
  transfer,
};
