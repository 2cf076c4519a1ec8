// A result under construction, which is each resumption's own.
//
// The first use of a suspended step goes on with the result as it is. A later use makes a new one from a log, which
// only grows and which no user sees, so nothing that was done to the first result can reach the next.
import { defineProperty, hasOwn, type Indexed, type Maker } from "./steps";

type Write = (target: Indexed, index: number, value: unknown) => void;

/** CreateDataPropertyOrThrow. */
export const define: Write = (target, index, value) =>
  void defineProperty(target, index, { value, writable: true, enumerable: true, configurable: true });

/** `define`, but faster, for an array that no user has seen. A prototype may still have a setter at that index. */
export const put: Write = (target, index, value) => {
  if (index in target) define(target, index, value);
  else target[index] = value;
};

/** For a typed array. */
export const assign: Write = (target, index, value) => void (target[index] = value);

/** Writes the elements that `from` has below `end`. */
export function copy(from: Indexed, end: number, into: Indexed = [], write: Write = put): Indexed {
  for (let index = 0; index < end; index++) if (hasOwn(from, index)) write(into, index, from[index]);
  return into;
}

/** A plain array needs no draft until its callback suspends. */
export interface Draft {
  make: () => Indexed;
  write: Write;
  result: Indexed;
  /** Starts at the first suspension, where the result can be read back with no one noticing. */
  log: Indexed | undefined;
}

export const newDraft = (make: () => Indexed, write: Write, result: Indexed = make()): Draft => ({
  make,
  write,
  result,
  log: write === define ? [] : undefined,
});

/** The draft of a user's class. With no `length`, its constructor gets no argument. */
export const customDraft = (maker: Maker, length?: number): Draft =>
  newDraft(() => (length === undefined ? new maker() : new maker(length)), define);

export function add(result: Indexed, draft: Draft | undefined, index: number, value: unknown): void {
  if (draft === undefined) return put(result, index, value);
  draft.write(result, index, value);
  // A typed array has converted the value, which must not happen again. If it is detached, "0" suits every type.
  if (draft.log !== undefined) put(draft.log, index, draft.write === assign ? (result[index] ?? "0") : value);
}

/** Keeps a result that has been written below `end`, and gives what to call for its draft at each resumption. */
export function keep(result: Indexed, draft: Draft | undefined, end: number, plain: Maker): () => Draft {
  const kept = draft ?? plainDraft(result, plain);
  const log = (kept.log ??= copy(result, end));
  let used = false;
  return () => {
    if (!used) return ((used = true), kept);
    const { make, write } = kept;
    return { make, write, result: copy(log, end, make(), write), log: copy(log, end) };
  };
}

function plainDraft(result: Indexed, plain: Maker): Draft {
  const { length } = result;
  return newDraft(() => new plain(length), put, result);
}
