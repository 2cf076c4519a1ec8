import type { FunctionNote, PerformNote, Position, Report } from "@effc/compiler";

const FORMS: Record<FunctionNote["form"], string> = {
  untouched: "untouched",
  direct: "direct form only",
  cps: "CPS twin",
  generator: "generator twin",
  async: "async form",
};

const place = ({ line, column }: Position) => `${line}:${column + 1}`;

function describePerform({ operation, handlers, lookup }: PerformNote): string[] {
  return [
    `perform ${operation}`,
    ...handlers.map(({ handle, lift, how }) => `  handler at ${place(handle)}, lift ${lift}: ${how}`),
    ...(lookup ? [`  ${handlers.length > 0 ? "elsewhere a" : "a"} look-up at run time remains: ${lookup}`] : []),
  ];
}

/** A report as text, in source order: one line for each function, and a few for each `perform`. */
export function formatReport({ functions, performs }: Report): string {
  const notes = [
    ...functions.map((note) => ({ note, lines: [`${note.name}: ${FORMS[note.form]}, because ${note.why}`] })),
    ...performs.map((note) => ({ note, lines: describePerform(note).map((line) => `  ${line}`) })),
  ].sort((a, b) => a.note.line - b.note.line || a.note.column - b.note.column);
  if (notes.length === 0) return "Nothing to translate.\n";
  const width = notes.reduce((widest, { note }) => Math.max(widest, place(note).length), 0) + 2;
  const margin = (note: Position, index: number) => (index === 0 ? place(note) : "").padEnd(width);
  return notes.flatMap(({ note, lines }) => lines.map((line, index) => `${margin(note, index)}${line}\n`)).join("");
}
