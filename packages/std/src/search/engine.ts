// The one handler of `Search`. A choice suspends its branch and becomes a point on the agenda; a loop resumes the
// points, so that a search of any depth takes no stack.
import { type Continuation, delimit, discard, resumeWith } from "@effc/internal";
import { effect, handle, type Op, perform } from "effc";
import { checkIterable } from "../errors";
import { insertBefore, newRing, type Ring, unlink } from "../ring";

export interface Search {
  choose<T>(options: Iterable<T>): Op<T>;
  fail(): Op<never>;
}
/** The effect of `choose` and `fail`, for a strategy of your own. */
export const Search = /* @__PURE__ */ effect<Search>("Search", { choose: "multi", fail: "once" });

interface Cut {
  /** The search, and the point at which the innermost rule began. */
  limit(): Op<[Engine, Point | undefined]>;
}
const Cut = /* @__PURE__ */ effect<Cut>("Cut", { limit: "once" });

/** How a branch ends: with a result, or with nothing because it has failed or has come to a choice. */
type Outcome = { value: unknown } | undefined;

interface Point {
  resume: Continuation<unknown, Outcome>;
  array: readonly unknown[] | undefined;
  iterator: Iterator<unknown> | undefined;
  /** Its options may never end, so breadth-first search takes one at a time. */
  endless: boolean;
  taken: number;
  parent: Point | undefined;
  pruned: boolean;
}

export interface Engine {
  body: (() => unknown) | undefined;
  breadthFirst: boolean;
  agenda: Ring<Point>;
  /** The last choice of the branch that is running. */
  current: Point | undefined;
  hasCut: boolean;
}

export const newEngine = (body: () => unknown, breadthFirst: boolean): Engine => ({
  body,
  breadthFirst,
  agenda: newRing(),
  current: undefined,
  hasCut: false,
});

const addPoint = (engine: Engine, resume: Point["resume"], options: Iterable<unknown>): undefined => {
  const array = Array.isArray(options) ? options : undefined;
  const iterator = array ? undefined : options[Symbol.iterator]();
  const endless = (iterator as unknown) === options;
  const point: Point = { resume, array, iterator, endless, taken: 0, parent: engine.current, pruned: false };
  insertBefore(engine.breadthFirst ? engine.agenda : engine.agenda.next, point);
};

const found = (value: unknown): Outcome => ({ value });
const FAIL = { abort: (): Outcome => undefined };

const begin = (engine: Engine, body: () => unknown): Outcome =>
  delimit([Cut, Search], () => body(), {
    choose: { control: (resume: Point["resume"], options: Iterable<unknown>) => addPoint(engine, resume, options) },
    fail: FAIL,
    limit: () => [engine, undefined],
    return: found,
  });

/** Depth first, the agenda holds only the path to here. Breadth first, it also holds what grew from the other options. */
const isPruned = ({ breadthFirst, hasCut }: Engine, point: Point): boolean => {
  if (!breadthFirst || !hasCut) return point.pruned;
  for (let above: Point | undefined = point; above; above = above.parent) if (above.pruned) return true;
  return false;
};

/** Takes the first point off the agenda. A branch that was never resumed from it still has to unwind. */
const drop = ({ agenda }: Engine, exhausted: boolean): void => {
  const { iterator, taken, resume } = unlink(agenda.next);
  if (!exhausted) iterator?.return?.();
  if (taken === 0) discard(resume);
};

const follow = (engine: Engine): Outcome => {
  const { agenda } = engine;
  const point = agenda.next.item;
  if (isPruned(engine, point)) return void drop(engine, false);
  const { array, iterator, taken } = point;
  const option = array ? { done: taken >= array.length, value: array[taken] } : iterator!.next();
  if (option.done) return void drop(engine, true);
  point.taken++;
  if (array?.length === point.taken) unlink(agenda.next);
  else if (point.endless && engine.breadthFirst) insertBefore(agenda, unlink(agenda.next));
  engine.current = point;
  return resumeWith(point.resume, option.value, false);
};

/** Runs until the next result. Gives `undefined` when there is none left. */
export const nextResult = (engine: Engine): Outcome => {
  const { body, agenda } = engine;
  engine.body = undefined;
  let outcome = body && begin(engine, body);
  while (!outcome && agenda.next !== agenda) outcome = follow(engine);
  return outcome;
};

export const stop = (engine: Engine): void => {
  const { agenda } = engine;
  engine.body = undefined;
  try {
    while (agenda.next !== agenda) drop(engine, false);
  } finally {
    if (agenda.next !== agenda) stop(engine);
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
