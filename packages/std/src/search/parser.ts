// Backtracking parsers. A parser is an ordinary function; the position is a variable that each branch has for itself.
import { provide, Provided } from "@effc/internal";
import { effect, type Op, perform } from "effc";
import type { Result } from "../context/failure";
import { expected } from "../errors";
import { type List, toArray } from "../list";
import { Cursor, failureOf, note, type ParseFailure } from "./cursor";
import { newEngine, Search } from "./engine";
import { allOf, firstOf } from "./search";
import { stickyOf } from "./sticky";
import { common } from "../shared";

export type { ParseFailure };

interface Input {
  position(): Op<Cursor>;
}
const Input = /* @__PURE__ */ common("Input", () => effect<Input>("Parser", { position: "once" }));

/** The cursor is read by a getter, so that a twin has no call to make and no place to be resumed at. */
class Reading {
  private readonly provided = new Provided<Cursor>(Input);
  get cursor(): Cursor {
    return this.provided.cell ?? perform(Input.position());
  }
}
const input = /* @__PURE__ */ new Reading();

const position = (): number => input.cursor.v;

// These functions perform `Search` themselves: a call of `choose` or `fail` would be one more frame to save.

const refuse = (wanted: string): never => {
  note(input.cursor, wanted, true);
  return perform(Search.fail());
};

const readString = (cursor: Cursor, string: string): string | undefined => {
  const { text, v: at } = cursor;
  const { length } = string;
  if (at + length > text.length) return undefined;
  for (let index = 0; index < length; index++) if (text[at + index] !== string[index]) return undefined;
  cursor.v = at + length;
  return string;
};

const readMatch = (cursor: Cursor, pattern: RegExp): string | undefined => {
  if (!(pattern instanceof RegExp)) throw expected("token", "a string or a RegExp", pattern);
  const sticky = stickyOf(pattern);
  sticky.lastIndex = cursor.v;
  const match = sticky.exec(cursor.text);
  if (match === null) return undefined;
  cursor.v += match[0].length;
  return match[0];
};

const token = (pattern: string | RegExp, name?: string): string => {
  const { cursor } = input;
  const match = typeof pattern === "string" ? readString(cursor, pattern) : readMatch(cursor, pattern);
  if (match !== undefined) return match;
  note(cursor, name ?? pattern, name !== undefined && name !== null);
  return perform(Search.fail());
};

const end = (): void => {
  const { cursor } = input;
  if (cursor.v < cursor.text.length) refuse("the end");
};

const either = <P extends (() => unknown)[]>(...parsers: P): ReturnType<P[number]> =>
  perform(Search.choose(parsers))() as ReturnType<P[number]>;

const MORE_FIRST = [true, false];

const optional = <A>(item: () => A): A | undefined => (perform(Search.choose(MORE_FIRST)) ? item() : undefined);

const repeat = <A>(item: () => A, items: List<A>): A[] => {
  // One variable takes both answers, since a frame of up to four is the quickest to save.
  let answer: unknown;
  for (;;) {
    answer = perform(Search.choose(MORE_FIRST));
    if (!answer) return toArray(items);
    const before = input.cursor.v;
    answer = item();
    // An item that reads nothing could be repeated for ever.
    if (input.cursor.v === before) perform(Search.fail());
    items = { last: answer as A, before: items };
  }
};

const many = <A>(item: () => A): A[] => repeat(item, undefined);

const separated = <A>(item: () => A, separator: () => unknown): A[] =>
  optional(() => repeat(() => (separator(), item()), { last: item(), before: undefined })) ?? [];

const cursorFor = (text: string): Cursor => {
  if (typeof text !== "string") throw expected("parser", "a string to parse", text);
  return new Cursor(text);
};

const parse = <A>(text: string, body: () => A): Result<A, ParseFailure> => {
  const cursor = cursorFor(text);
  const whole = (): Result<A, never> => {
    const value = body();
    end();
    return { ok: true, value };
  };
  const found = provide(Input, cursor, true, () => firstOf<Result<A, never>>(newEngine(whole, false, cursor)));
  return found ?? { ok: false, error: failureOf(cursor) };
};

const prefixes = <A>(text: string, body: () => A): { value: A; rest: string }[] => {
  const cursor = cursorFor(text);
  const prefix = (): { value: A; rest: string } => ({ value: body(), rest: text.slice(cursor.v) });
  return provide(Input, cursor, true, () => allOf(newEngine(prefix, false, cursor)));
};

/** Parsers as ordinary functions, which backtrack. `choose`, `fail`, `rule` and `cut` work in them too. */
export const parser = {
  /** The first parse of the whole of `text`. */
  parse,
  /** Every parse of a beginning of `text`, with the rest. */
  prefixes,
  /** Reads a string, or one match of a pattern. `name` stands for it in errors. */
  token,
  /** Tries each parser, in order. */
  either,
  /** Tries `item`, and then nothing. */
  optional,
  /** Any number of items, the most first. */
  many,
  /** Any number of items, with a separator between them. */
  separated,
  /** Fails unless the text is used up. */
  end,
  /** Fails, and says what was expected here. */
  refuse,
  /** How much has been read. */
  position,
};
