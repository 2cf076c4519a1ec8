// Where a parse is in its text, and what its branches wanted at the furthest place that they reached.

/** The furthest place that any branch reached, and what would have let one go on. */
export interface ParseFailure {
  position: number;
  line: number;
  column: number;
  expected: string[];
  message: string;
}

/** Something that a branch did not find. Most are soon passed by, so it is put into words only when it must be. */
interface Miss {
  wanted: string | RegExp;
  /** It is in words already, and is no pattern. */
  isName: boolean;
  before: Miss | undefined;
  count: number;
}

/** Beyond this many, misses are described, which drops the repeated ones. */
const MAX_MISSES = 64;

/** The clauses of the parser's effect. Each branch has its own `v`, the position, and they share the rest. */
export class Cursor {
  v = 0;
  furthest = 0;
  misses: Miss | undefined = undefined;
  described: Set<string> | undefined = undefined;
  constructor(readonly text: string) {}
  position(): Cursor {
    return this;
  }
}

const wordsFor = ({ wanted, isName }: Miss): string =>
  isName ? (wanted as string) : typeof wanted === "string" ? JSON.stringify(wanted) : String(wanted);

const describe = (cursor: Cursor): Set<string> => {
  const words = [];
  for (let miss = cursor.misses; miss; miss = miss.before) words.push(wordsFor(miss));
  const described = (cursor.described ??= new Set());
  while (words.length > 0) described.add(words.pop()!);
  cursor.misses = undefined;
  return described;
};

/** Notes that a branch has not found `wanted` at its position. */
export const note = (cursor: Cursor, wanted: string | RegExp, isName: boolean): void => {
  if (cursor.v < cursor.furthest) return;
  if (cursor.v > cursor.furthest) {
    cursor.furthest = cursor.v;
    cursor.misses = cursor.described = undefined;
  }
  const before = cursor.misses;
  const count = before === undefined ? 1 : before.count + 1;
  cursor.misses = { wanted, isName, before, count };
  if (count > MAX_MISSES) describe(cursor);
};

export const failureOf = (cursor: Cursor): ParseFailure => {
  const { text, furthest } = cursor;
  const expected = [...describe(cursor)];
  const lines = text.slice(0, furthest).split("\n");
  const [line, column] = [lines.length, lines.at(-1)!.length + 1];
  const problem = expected.length > 0 ? `Expected ${expected.join(" or ")}` : "No parse";
  return { position: furthest, line, column, expected, message: `${problem} at line ${line}, column ${column}` };
};
