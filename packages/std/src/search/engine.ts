// The one handler of `Search`. A choice suspends its branch and becomes a point on the agenda; a loop resumes the
// points, so that a search of any depth takes no stack.
import { type Continuation, delimit, discard, resumeWith } from "@effc/internal";
import { effect, handle, type Op, perform } from "effc";
import { checkIterable } from "../errors";
import { common } from "../shared";

export interface Search {
  choose<T>(options: Iterable<T>): Op<T>;
  fail(): Op<never>;
}
/** The effect of `choose` and `fail`, for a strategy of your own. */
export const Search = /* @__PURE__ */ common("Search", () => effect<Search>("Search", { choose: "multi", fail: "once" }));

interface Cut {
  /** The search, and the point at which the innermost rule began. */
  limit(): Op<[Engine, Point | undefined]>;
}
const Cut = /* @__PURE__ */ common("Cut", () => effect<Cut>("Cut", { limit: "once" }));

/** How a branch ends: with a result, or with nothing because it has failed or has come to a choice. */
type Outcome = { value: unknown } | undefined;

interface Point {
  resume: Continuation<unknown, Outcome>;
  array: readonly unknown[] | undefined;
  iterator: Iterator<unknown> | undefined;
  /** Its options may never end, so breadth-first search takes one at a time. */
  endless: boolean;
  taken: number;
  /** The value of the engine's `place` at the choice. */
  at: number;
  /** The choice before it on its branch. */
  parent: Point | undefined;
  pruned: boolean;
  /** The point after it on the agenda. */
  next: Point | undefined;
}

/** A number that each branch has for itself. The engine puts it back, which spares every choice a handler to cross. */
export interface Place {
  v: number;
}

export interface Engine {
  body: (() => unknown) | undefined;
  breadthFirst: boolean;
  place: Place | undefined;
  /** The ends of the agenda. Depth first it is a stack, and has no use for `last`. */
  first: Point | undefined;
  last: Point | undefined;
  /** The last choice of the branch that is running. */
  current: Point | undefined;
  hasCut: boolean;
}

export const newEngine = (body: () => unknown, breadthFirst: boolean, place?: Place): Engine => ({
  body,
  breadthFirst,
  place,
  first: undefined,
  last: undefined,
  current: undefined,
  hasCut: false,
});

// What every branch runs compares with `undefined` and `true`, which V8 does faster than it finds a value truthy.

const enqueue = (engine: Engine, point: Point): void => {
  point.next = undefined;
  if (engine.first === undefined) engine.first = point;
  else engine.last!.next = point;
  engine.last = point;
};

/** Takes `point`, which is the first, off the agenda. It may live on as a parent, and must not keep the rest alive. */
const remove = (engine: Engine, point: Point): void => {
  engine.first = point.next;
  point.next = undefined;
};

const addPoint = (
  engine: Engine,
  resume: Point["resume"],
  array: Point["array"],
  iterator: Point["iterator"],
  endless: boolean,
): undefined => {
  const { place, current: parent, first: next } = engine;
  const at = place === undefined ? 0 : place.v;
  const point: Point = { resume, array, iterator, endless, taken: 0, at, parent, pruned: false, next };
  if (engine.breadthFirst === true) enqueue(engine, point);
  else engine.first = point;
};

const addIterable = (engine: Engine, resume: Point["resume"], options: Iterable<unknown>): undefined => {
  const iterator = options[Symbol.iterator]();
  return addPoint(engine, resume, undefined, iterator, (iterator as unknown) === options);
};

const found = (value: unknown): Outcome => ({ value });
const FAIL = { abort: (): Outcome => undefined };

const begin = (engine: Engine, body: () => unknown): Outcome =>
  delimit([Cut, Search], () => body(), {
    choose: {
      control: (resume: Point["resume"], options: Iterable<unknown>) =>
        Array.isArray(options)
          ? addPoint(engine, resume, options, undefined, false)
          : addIterable(engine, resume, options),
    },
    fail: FAIL,
    limit: () => [engine, undefined],
    return: found,
  });

/** Depth first, the agenda holds only the path to here. Breadth first, it also holds what grew from the other options. */
const isPruned = (engine: Engine, point: Point): boolean => {
  if (engine.breadthFirst === false) return point.pruned;
  for (let above: Point | undefined = point; above; above = above.parent) if (above.pruned) return true;
  return false;
};

const returnTo = ({ place }: Engine, point: Point): void => {
  if (place !== undefined) place.v = point.at;
};

/** Gives up the first point. A branch that was never resumed from it still has to unwind. */
const drop = (engine: Engine, point: Point, exhausted: boolean): undefined => {
  remove(engine, point);
  returnTo(engine, point);
  if (!exhausted) point.iterator?.return?.();
  if (point.taken === 0) discard(point.resume);
};

const followIterator = (engine: Engine, point: Point): Outcome => {
  returnTo(engine, point);
  const option = point.iterator!.next();
  if (option.done) return drop(engine, point, true);
  point.taken++;
  if (point.endless && engine.breadthFirst) {
    remove(engine, point);
    enqueue(engine, point);
  }
  engine.current = point;
  return resumeWith(point.resume, option.value, false);
};

/** Runs until the next result. Gives `undefined` when there is none left. */
export const nextResult = (engine: Engine): Outcome => {
  const { body } = engine;
  engine.body = undefined;
  let outcome = body && begin(engine, body);
  while (outcome === undefined && engine.first !== undefined) {
    const point = engine.first;
    const { array, taken } = point;
    if (engine.hasCut === true && isPruned(engine, point)) drop(engine, point, false);
    else if (array === undefined) outcome = followIterator(engine, point);
    else if (taken >= array.length) drop(engine, point, true);
    else {
      if (++point.taken === array.length) remove(engine, point);
      if (engine.current !== point) engine.current = point;
      returnTo(engine, point);
      outcome = resumeWith(point.resume, array[taken], false);
    }
  }
  return outcome;
};

export const stop = (engine: Engine): void => {
  engine.body = undefined;
  try {
    while (engine.first !== undefined) {
      const point = engine.first;
      if (point.iterator === undefined && point.taken > 0) remove(engine, point);
      else drop(engine, point, false);
    }
  } finally {
    if (engine.first !== undefined) stop(engine);
  }
};

/** Gives one of the options. The search comes back for the others. */
export const choose = <T>(options: Iterable<T>): T => {
  checkIterable("choose", options);
  return perform(Search.choose(options));
};

/** Gives up this branch. */
export const fail: () => never = () => perform(Search.fail());

/** Commits to the choices that were made since the nearest `rule` began, or else since the search did. */
export const cut = (): void => {
  const [engine, limit] = perform(Cut.limit());
  for (let point = engine.current; point && point !== limit; point = point.parent) point.pruned = true;
  // What this branch chooses from now on does not descend from anything pruned.
  engine.current = limit;
  engine.hasCut = true;
};

/** Runs `body`, and confines its `cut`s to the choices that it makes itself, as a Prolog predicate does. */
export const rule = <A>(body: () => A): A => {
  const [engine] = perform(Cut.limit());
  const { current } = engine;
  return handle(Cut, () => body(), { limit: () => [engine, current] });
};
