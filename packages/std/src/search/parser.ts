// Backtracking parsers. A parser is an ordinary function; the position is a variable that each branch has for itself.
import { effect, handle, type Op, perform } from "effc";
import type { Result } from "../context/failure";
import { expected } from "../errors";
import { type List, toArray } from "../list";
import { choose, fail } from "./engine";
import { all, first } from "./search";

/** The furthest place that any branch reached, and what would have let one go on. */
export interface ParseFailure {
  position: number;
  line: number;
  column: number;
  expected: string[];
  message: string;
}

/** What the branches share. */
interface Source {
  text: string;
  furthest: number;
  wanted: Set<string>;
}

interface Input {
  source(): Op<Source>;
  position(): Op<number>;
  moveTo(position: number): Op<void>;
}
const Input = /* @__PURE__ */ effect<Input>("Parser", { source: "once", position: "once", moveTo: "once" });

const position = (): number => perform(Input.position());

const refuse = (wanted: string): never => {
  const source = perform(Input.source());
  const at = position();
  if (at > source.furthest) {
    source.furthest = at;
    source.wanted.clear();
  }
  if (at === source.furthest) source.wanted.add(wanted);
  return fail();
};

const matchAt = (pattern: string | RegExp, text: string, at: number): string | undefined => {
  if (typeof pattern === "string") return text.startsWith(pattern, at) ? pattern : undefined;
  if (!(pattern instanceof RegExp)) throw expected("token", "a string or a RegExp", pattern);
  const sticky = new RegExp(pattern, pattern.sticky ? pattern.flags : `${pattern.flags}y`);
  sticky.lastIndex = at;
  return sticky.exec(text)?.[0];
};

const token = (pattern: string | RegExp, name?: string): string => {
  const at = position();
  const match = matchAt(pattern, perform(Input.source()).text, at);
  if (match === undefined)
    return refuse(name ?? (typeof pattern === "string" ? JSON.stringify(pattern) : String(pattern)));
  perform(Input.moveTo(at + match.length));
  return match;
};

const end = (): void => {
  if (position() < perform(Input.source()).text.length) refuse("the end");
};

const either = <P extends (() => unknown)[]>(...parsers: P): ReturnType<P[number]> =>
  choose(parsers)() as ReturnType<P[number]>;

const MORE_FIRST = [true, false];

const optional = <A>(item: () => A): A | undefined => (choose(MORE_FIRST) ? item() : undefined);

const repeat = <A>(item: () => A, items: List<A>): A[] => {
  while (choose(MORE_FIRST)) {
    const before = position();
    const last = item();
    // An item that reads nothing could be repeated for ever.
    if (position() === before) fail();
    items = { last, before: items };
  }
  return toArray(items);
};

const many = <A>(item: () => A): A[] => repeat(item, undefined);

const separated = <A>(item: () => A, separator: () => unknown): A[] =>
  optional(() => repeat(() => (separator(), item()), { last: item(), before: undefined })) ?? [];

const reading = <A>(source: Source, body: () => A): { value: A; rest: string } => {
  let at = 0;
  const value = handle(Input, () => body(), {
    source: () => source,
    position: () => at,
    moveTo: (to) => void (at = to),
  });
  return { value, rest: source.text.slice(at) };
};

const sourceOf = (text: string): Source => {
  if (typeof text !== "string") throw expected("parser", "a string to parse", text);
  return { text, furthest: 0, wanted: new Set() };
};

const failureOf = ({ text, furthest, wanted }: Source): ParseFailure => {
  const lines = text.slice(0, furthest).split("\n");
  const [line, column] = [lines.length, lines.at(-1)!.length + 1];
  const problem = wanted.size > 0 ? `Expected ${[...wanted].join(" or ")}` : "No parse";
  return {
    position: furthest,
    line,
    column,
    expected: [...wanted],
    message: `${problem} at line ${line}, column ${column}`,
  };
};

const parse = <A>(text: string, body: () => A): Result<A, ParseFailure> => {
  const source = sourceOf(text);
  const whole = (): A => {
    const value = body();
    end();
    return value;
  };
  const found = first(() => reading(source, whole));
  return found ? { ok: true, value: found.value } : { ok: false, error: failureOf(source) };
};

const prefixes = <A>(text: string, body: () => A): { value: A; rest: string }[] => {
  const source = sourceOf(text);
  return all(() => reading(source, body));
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
