// map, filter and flatMap, whose loop also serves `from` when that reads by index.
import { add, assign, copy, customDraft, type Draft, keep, newDraft } from "./draft";
import { afterwards, apply, type Fn, R, twinOf } from "./protocol";
import { arraySpecies, newTypedSpecies } from "./species";
import { type Indexed, isArray, isUnfit, lengthOf, type MakeTwin, type Realm, toLength, toObject } from "./steps";

export const MAP = 0;
export const FILTER = 1;
export const FLAT_MAP = 2;
export const FROM_LIKE = 3;
/** `from` on an array, whose iterator reads the length at each step. */
export const FROM_ARRAY = 4;

export interface Build {
  kind: number;
  typed: boolean;
  realm: Realm;
}

/** Uses the answer for one element. `end` is the first index of the result that is still free; it gives the next. */
function use(kind: number, result: Indexed, draft: Draft | undefined, end: number, value: unknown, answer: unknown) {
  if (kind === FILTER) {
    if (!answer) return end;
    answer = value;
  } else if (kind === FLAT_MAP && isArray(answer)) {
    const length = toLength(answer.length);
    for (let index = 0; index < length; index++) if (index in answer) add(result, draft, end++, answer[index]);
    return end;
  }
  add(result, draft, end, answer);
  return end + 1;
}

export function build(
  how: Build,
  source: Indexed,
  length: number,
  callback: Fn,
  self: unknown,
  result: Indexed,
  draft: Draft | undefined,
  index: number,
  end: number,
): unknown {
  const { kind, typed } = how;
  const isFrom = kind >= FROM_LIKE;
  for (; index < (kind === FROM_ARRAY ? toLength(source.length) : length); index++) {
    if (!isFrom && typed === false && !(index in source)) continue;
    const value = source[index];
    let answer: unknown;
    if (self !== undefined) answer = apply(callback, self, isFrom ? [value, index] : [value, index, source]);
    else answer = isFrom ? callback(value, index) : callback(value, index, source);
    if (kind === MAP) end = index;
    if (R.paused !== undefined) return pause(how, source, length, callback, self, result, draft, index, end, value);
    end = use(kind, result, draft, end, value, answer);
  }
  if (typed === true && kind === FILTER) return copy(result, end, newTypedSpecies(source, end, how.realm), assign);
  if (typed === false && isFrom) result.length = end;
  return result;
}

function pause(
  how: Build,
  source: Indexed,
  length: number,
  callback: Fn,
  self: unknown,
  result: Indexed,
  draft: Draft | undefined,
  index: number,
  end: number,
  value: unknown,
): unknown {
  const take = keep(result, draft, end, how.realm.Array);
  return afterwards((answer) => {
    const mine = take();
    const next = use(how.kind, mine.result, mine, end, value, answer);
    return build(how, source, length, callback, self, mine.result, mine, index + 1, next);
  });
}

const typedDraft = (source: Indexed, length: number, realm: Realm): Draft =>
  newDraft(() => newTypedSpecies(source, length, realm), assign);

export const building =
  (kind: number): MakeTwin =>
  (native, realm, typed) => {
    const how: Build = { kind, typed, realm };
    return function (this: unknown, fn: unknown, self: unknown) {
      const callback = twinOf(fn);
      if (callback === undefined || isUnfit(this, typed)) return apply(native, this, [fn, self]);
      const source = toObject(this, realm);
      const length = lengthOf(source, typed);
      const size = kind === MAP ? length : 0;
      const maker = typed ? realm.Array : arraySpecies(source, realm);
      let draft: Draft | undefined;
      if (maker !== realm.Array) draft = customDraft(maker, size);
      else if (typed && kind === MAP) draft = typedDraft(source, length, realm);
      const result = draft === undefined ? newArray(maker, size) : draft.result;
      return build(how, source, length, callback, self, result, draft, 0, 0);
    };
  };

const OurArray = Array;

/** The engine makes an array in line only where it can see the constructor. */
export const newArray = (maker: Realm["Array"], size: number): Indexed =>
  maker !== OurArray ? new maker(size) : size === 0 ? [] : new OurArray(size);
