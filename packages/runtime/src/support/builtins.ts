// Twins of the built-in higher-order functions. They hang on the built-ins as any twin does, so nothing is patched.
// Each keeps its progress in values that never change, so that every resumption builds its own result.
import { afterwards, andThen, callBack } from "../machine/frames";
import type { Fn } from "../model";
import { apply, R, twin, twinOf } from "../state";
import { binding } from "./functions";
import { closedBy, type Cursor, iterate, step } from "./iteration";

type List = { head: unknown; tail: List } | undefined;
type Indexed = Record<number, unknown> & { length: number };

function toArray(list: List): unknown[] {
  const items: unknown[] = [];
  for (; list; list = list.tail) items.push(list.head);
  return items.reverse();
}

/** A loop whose state never changes in place: `ask` may suspend, and `next` gives the next state. */
function repeat<S>(
  state: S,
  more: (state: S) => unknown,
  ask: (state: S) => unknown,
  next: (state: S, answer: unknown) => S,
  finish: (state: S) => unknown,
): unknown {
  while (more(state)) {
    const now = state;
    const answer = ask(now);
    if (R.paused) return andThen(answer, (later) => repeat(next(now, later), more, ask, next, finish));
    state = next(now, answer);
  }
  return finish(state);
}

interface Visit {
  /** Goes from the last index to the first. */
  backward?: boolean;
  /** Visits holes too. */
  holes?: boolean;
  /** Stops at the first answer with this truth value. */
  until?: boolean;
  /** `seen` lists `[index, element, answer]`; with `until`, it has only the one that stopped the visit. */
  finish?: (seen: [number, unknown, unknown][], replay: () => unknown) => unknown;
}

const VISITS: Record<string, Visit> = {
  forEach: {},
  some: { until: true, finish: (seen) => seen.length > 0 },
  every: { until: false, finish: (seen) => seen.length === 0 },
  find: { holes: true, until: true, finish: (seen) => seen[0]?.[1] },
  findIndex: { holes: true, until: true, finish: (seen) => seen[0]?.[0] ?? -1 },
  findLast: { holes: true, backward: true, until: true, finish: (seen) => seen[0]?.[1] },
  findLastIndex: { holes: true, backward: true, until: true, finish: (seen) => seen[0]?.[0] ?? -1 },
  map: { finish: (_, replay) => replay() },
  filter: { finish: (_, replay) => replay() },
  flatMap: { finish: (_, replay) => replay() },
};

/** Lets the built-in make the result, of the right species, from the answers that are in hand. */
function replayOn(native: Fn, self: Indexed, length: number, seen: [number, unknown, unknown][]): unknown {
  const answers: unknown[] = [];
  const elements: unknown[] = new Array(length);
  for (const [index, element, answer] of seen) {
    elements[index] = element;
    answers[index] = answer;
  }
  const answer = (_: unknown, index: number): unknown => answers[index];
  if (ArrayBuffer.isView(self)) return apply(native, self, [answer]);
  if (Array.isArray(self) && self.constructor !== Array)
    Object.defineProperty(elements, "constructor", { value: self.constructor });
  return apply(native, elements, [answer]);
}

const lengthOf = (self: Indexed): number => Math.max(0, Math.trunc(Number(self.length)) || 0);

/** The first index from `index` on, in the direction of `by`, that is not a hole. */
function present(self: Indexed, index: number, by: number, length: number): number {
  while (index >= 0 && index < length && !(index in self)) index += by;
  return index;
}

const visiting = (native: Fn, { backward, holes, until, finish }: Visit) =>
  function (this: Indexed, fn: Fn, thisArg: unknown): unknown {
    const self = Object(this) as Indexed;
    const length = lengthOf(self);
    const by = backward ? -1 : 1;
    const at = (index: number, seen: List): { index: number; element: unknown; seen: List } => {
      if (!holes) index = present(self, index, by, length);
      return { index, element: index >= 0 && index < length ? self[index] : undefined, seen };
    };
    return repeat(
      at(backward ? length - 1 : 0, undefined),
      ({ index }) => index >= 0 && index < length,
      ({ index, element }) => callBack(fn, thisArg, [element, index, self]),
      ({ index, element, seen }, answer) => {
        const stops = until === Boolean(answer);
        if (finish && (stops || until === undefined)) seen = { head: [index, element, answer], tail: seen };
        return at(stops ? -1 : index + by, seen);
      },
      (state) => {
        const seen = toArray(state.seen) as [number, unknown, unknown][];
        return finish?.(seen, () => replayOn(native, self, length, seen));
      },
    );
  };

const reducing = (native: Fn, by: number) =>
  function (this: Indexed, fn: Fn, ...initial: unknown[]): unknown {
    const self = Object(this) as Indexed;
    const length = lengthOf(self);
    const first = present(self, by > 0 ? 0 : length - 1, by, length);
    if (first < 0 || first >= length) return apply(native, self, [fn, ...initial]);
    const at = (index: number, total: unknown): [number, unknown] => [present(self, index, by, length), total];
    return repeat(
      initial.length > 0 ? at(first, initial[0]) : at(first + by, self[first]),
      ([index]) => index >= 0 && index < length,
      ([index, total]) => callBack(fn, undefined, [total, self[index], index, self]),
      ([index], total) => at(index + by, total),
      ([, total]) => total,
    );
  };

/** Calls `ask` on each value of an iterable, and `finish` on the answers (if it is given). */
function mapIterable(iterable: unknown, ask: (value: unknown, index: number) => unknown, finish?: Fn): unknown {
  return repeat<[Cursor | undefined, number, List]>(
    [step(iterate(iterable)), 0, undefined],
    ([cursor]) => cursor,
    ([cursor, index]) => {
      const fail = (error: unknown): never => {
        throw closedBy(cursor, error);
      };
      try {
        const answer = ask(cursor!.value, index);
        return R.paused ? afterwards((later) => later, fail) : answer;
      } catch (error) {
        return fail(error);
      }
    },
    ([cursor, index, tail], head) => [step(cursor!), index + 1, finish && { head, tail }],
    ([, , answers]) => finish?.(toArray(answers)),
  );
}

const forEachEntry = (entries: Fn) =>
  function (this: unknown, fn: Fn, thisArg: unknown): unknown {
    return mapIterable(apply(entries, this, []), (entry) => {
      const [key, value] = entry as [unknown, unknown];
      return callBack(fn, thisArg, [value, key, this]);
    });
  };

const collecting = (native: Fn) =>
  function (this: unknown, items: Indexed & Partial<Iterable<unknown>>, fn: Fn, thisArg: unknown): unknown {
    return mapIterable(
      items[Symbol.iterator] ? items : Array.prototype.values.call(items as unknown as unknown[]),
      (value, index) => callBack(fn, thisArg, [value, index]),
      (answers: unknown[]) => apply(native, this, [answers]),
    );
  };

const grouping = (native: Fn) =>
  function (this: unknown, items: unknown, fn: Fn): unknown {
    return mapIterable(
      items,
      (value, index) => andThen(callBack(fn, undefined, [value, index]), (key) => [value, key]),
      (pairs: unknown[][]) =>
        apply(native, this, [pairs.map(([value]) => value), (_: unknown, i: number) => pairs[i][1]]),
    );
  };

/** A stable merge sort of `items` from `start` to `end`. */
function mergeSort(items: unknown[], start: number, end: number, compare: Fn): unknown {
  if (end - start < 2) return items.slice(start, end);
  const middle = (start + end) >> 1;
  const merge = (left: unknown[], right: unknown[]): unknown =>
    repeat<[number, number, List]>(
      [0, 0, undefined],
      ([i, j]) => i < left.length && j < right.length,
      // V8 asks about the later element first, which shows when the comparator is not consistent.
      ([i, j]) => callBack(compare, undefined, [right[j], left[i]]),
      ([i, j, tail], order) =>
        Number(order) < 0 ? [i, j + 1, { head: right[j], tail }] : [i + 1, j, { head: left[i], tail }],
      ([i, j, merged]) => toArray(merged).concat(left.slice(i), right.slice(j)),
    );
  return andThen(mergeSort(items, start, middle, compare), (left: unknown[]) =>
    andThen(mergeSort(items, middle, end, compare), (right: unknown[]) => merge(left, right)),
  );
}

/** The built-in does the writing, with a comparator that leaves holes and `undefined` to it and moves nothing else. */
const sorting = (native: Fn) =>
  function (this: Indexed, compare: Fn): unknown {
    const defined: unknown[] = [];
    Array.prototype.forEach.call(this, (item: unknown) => item === undefined || defined.push(item));
    return andThen(mergeSort(defined, 0, defined.length, compare), (sorted: unknown[]) => {
      const result = apply(native, this, [() => 0]) as Indexed;
      sorted.forEach((item, index) => (result[index] = item));
      return result;
    });
  };

/** The built-in runs twice: once to list the matches, and once to put the answers in. */
const replacing = (native: Fn) =>
  function (this: unknown, pattern: unknown, fn: Fn): unknown {
    const custom = (pattern as Record<symbol, unknown> | undefined)?.[Symbol.replace];
    if (custom && custom !== RegExp.prototype[Symbol.replace]) return apply(native, this, [pattern, fn]);
    const text = String(this);
    const matches: unknown[][] = [];
    const { lastIndex } = Object(pattern) as RegExp;
    apply(native, text, [pattern, (...match: unknown[]) => matches.push(match)]);
    return mapIterable(
      matches,
      (match) => andThen(callBack(fn, undefined, match as unknown[]), (answer) => `${answer}`),
      (answers: string[]) => {
        let next = 0;
        const fresh = custom ? Object.assign(new RegExp(pattern as RegExp), { lastIndex }) : pattern;
        return apply(native, text, [fresh, () => answers[next++]]);
      },
    );
  };

/** Gives `owner[name]` a twin, which is used when the argument at `position` has one. */
function install(owner: object, name: string, position: number, make: (native: Fn) => Fn): void {
  const native = (owner as Record<string, Fn | undefined>)[name];
  if (!native) return;
  const capturing = make(native);
  twin(native, function (this: unknown, ...args: unknown[]) {
    return apply(this != null && twinOf(args[position]) ? capturing : native, this, args);
  });
}

export function installBuiltins(): void {
  const TypedArray = Object.getPrototypeOf(Int8Array) as { prototype: object };
  for (const owner of [Array, TypedArray]) {
    const { prototype } = owner;
    for (const [name, visit] of Object.entries(VISITS))
      install(prototype, name, 0, (native) => visiting(native, visit));
    install(prototype, "reduce", 0, (native) => reducing(native, 1));
    install(prototype, "reduceRight", 0, (native) => reducing(native, -1));
    install(prototype, "sort", 0, sorting);
    install(prototype, "toSorted", 0, sorting);
    install(owner, "from", 1, collecting);
  }
  for (const { prototype } of [Map, Set]) install(prototype, "forEach", 0, () => forEachEntry(prototype.entries));
  for (const owner of [Object, Map]) install(owner, "groupBy", 1, grouping);
  for (const name of ["replace", "replaceAll"]) install(String.prototype, name, 1, replacing);

  twin(Function.prototype.call, function (this: Fn, self: unknown, ...args: unknown[]) {
    return callBack(this, self, args);
  });
  twin(Function.prototype.apply, function (this: Fn, self: unknown, args: unknown[] | undefined) {
    return callBack(this, self, args ?? []);
  });
  twin(Reflect.apply, callBack);
  twin(Function.prototype.bind, function (this: Fn, ...args: unknown[]) {
    return binding(this)(...args);
  });
}
