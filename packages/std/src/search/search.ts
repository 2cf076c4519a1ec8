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

export const firstOf = <A>(engine: Engine): A | undefined => {
  try {
    return nextResult(engine)?.value as A | undefined;
  } finally {
    stop(engine);
  }
};

const eachOf = <A>(engine: Engine, each: (result: A) => void): void => {
  try {
    for (let result = nextResult(engine); result; result = nextResult(engine)) each(result.value as A);
  } finally {
    stop(engine);
  }
};

export const allOf = <A>(engine: Engine): A[] => {
  const results: A[] = [];
  eachOf<A>(engine, (result) => results.push(result));
  return results;
};

export const forEachResult = <A>(body: () => A, each: (result: A) => void): void => eachOf(engineFor(body), each);

const first = <A>(body: () => A, options?: SearchOptions): A | undefined => firstOf(engineFor(body, options));

const all = <A>(body: () => A, options?: SearchOptions): A[] => allOf(engineFor(body, options));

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
