import { checkFunction, expected, StdError } from "../errors";
import { type Closable, nativeIterator } from "../iteration/native";
import { type Engine, newEngine, nextResult, stop } from "./engine";

export interface SearchOptions {
  /** The default is `"depth-first"`. */
  order?: "depth-first" | "breadth-first";
}

const engineFor = (body: () => unknown, { order = "depth-first" }: SearchOptions = {}): Engine => {
  checkFunction("search", body);
  if (order !== "depth-first" && order !== "breadth-first")
    throw expected("order", `"depth-first" or "breadth-first"`, order);
  return newEngine(body, order === "breadth-first");
};

export const first = <A>(body: () => A, options?: SearchOptions): A | undefined => {
  const engine = engineFor(body, options);
  try {
    return nextResult(engine)?.value as A | undefined;
  } finally {
    stop(engine);
  }
};

export const forEachResult = <A>(body: () => A, each: (result: A) => void, options?: SearchOptions): void => {
  const engine = engineFor(body, options);
  try {
    for (let result = nextResult(engine); result; result = nextResult(engine)) each(result.value as A);
  } finally {
    stop(engine);
  }
};

export const all = <A>(body: () => A, options?: SearchOptions): A[] => {
  const results: A[] = [];
  forEachResult(body, (result) => results.push(result), options);
  return results;
};

const lazy = <A>(body: () => A, options?: SearchOptions): Closable<A, undefined> => {
  const engine = engineFor(body, options);
  const cursor = { running: false };
  const checkIdle = (): void => {
    if (cursor.running) throw new StdError("EFFC_RUNNING", "This search is already running: its body cannot use it");
  };
  const next = (): IteratorResult<A, undefined> => {
    checkIdle();
    cursor.running = true;
    let result;
    try {
      result = nextResult(engine);
    } finally {
      cursor.running = false;
      if (!result) stop(engine);
    }
    return result ? { done: false, value: result.value as A } : { done: true, value: undefined };
  };
  return nativeIterator(next, () => (checkIdle(), stop(engine)));
};

/** Runs a function that calls `choose` and `fail`. */
export const search = {
  /** The first result, or `undefined` if every branch fails. */
  first,
  /** Every result. */
  all,
  /** The results as an iterator, which searches only as far as it is read. */
  lazy,
};
