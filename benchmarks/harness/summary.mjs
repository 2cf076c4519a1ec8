// The table that opens docs/benchmarks.md. It is worked out from the suites' tables on that page, so it is never older.
import { toMarkdown } from "./table.mjs";

const [OPEN, CLOSE] = ["<!-- summary -->", "<!-- end: summary -->"];

/** Stands where a suite's table no longer has the figure. The run's figures are still written, and a test fails. */
export const NOT_FOUND = "not found";

const cellsOf = (line) => line.slice(1, -1).split(/(?<!\\)\|/).map((text) => text.trim());

/**
 * The rows of all the tables in `text`. Each has the `title` of its table, its `labels`, and its cells by column.
 * Of two columns with one name the last is read, which for the server is the one in CPU time.
 */
function rowsIn(text) {
  return [...text.matchAll(/^\*\*(.*)\*\*\n\n((?:\|.*\n)+)/gm)].flatMap(([, title, table]) => {
    const [columns, , ...rows] = table.trimEnd().split("\n").map(cellsOf);
    return rows.map((labels) => ({ title, labels, cell: (column) => labels[columns.lastIndexOf(column)] }));
  });
}

/** Reads one suite's figures: those of a column, in the tables whose title matches, and the rows with such a cell. */
function readerOf(text) {
  const rows = rowsIn(text);
  return (title, column, label = /./) =>
    rows
      .filter((row) => title.test(row.title) && row.labels.some((cell) => label.test(cell)))
      .map((row) => parseFloat(row.cell(column)?.replaceAll(",", "")))
      .filter((figure) => !Number.isNaN(figure));
}

function range(figures, digits = 1) {
  if (figures.length === 0) return NOT_FOUND;
  const [least, most] = [Math.min(...figures), Math.max(...figures)].map((figure) => figure.toFixed(digits));
  return least === most ? least : `${least} to ${most}`;
}

const kilobytes = (bytes) => `${range(bytes.map((count) => count / 1000))} kB`;

function besideEffect(read) {
  const [ours, theirs] = ["effc", "Effect"].map((column) => read(/^Beside Effect/, column));
  if (ours.length === 0 || ours.length !== theirs.length) return NOT_FOUND;
  const faster = ours.filter((time, index) => time < theirs[index]).length;
  const shares = ours.map((time, index) => time / theirs[index]);
  return `Faster in ${faster} of ${ours.length} programs, at ${range(shares, 2)} times Effect's time`;
}

const WITH_CONTROL = /with a control clause|built-ins|`wait`/;
const CAPTURING = /^(nqueens|generator|tree_explore|triples|resume_nontail)$/;
const NOT_CAPTURING = /^(countdown|product_early|iterator|parsing_dollars|handler_sieve)$/;

/** Each question, with the suite that answers it and how. */
const QUESTIONS = [
  ["How fast are programs shaped like applications?", "workloads", (read) =>
    `${range(read(/workloads, as/, "effc", /^geometric mean$/))} times the time of hand-written code, ` +
    `as the means of two sets; single programs take ${range(read(/workloads, as/, "effc"))} times`],
  ["How does that compare with Effect?", "workloads", besideEffect],
  ["How fast is an HTTP service?", "server", (read) =>
    `${range(read(/^Requests served/, "of plain", /^effc/), 2)} of the requests that plain \`async\` code serves; ` +
    `Effect serves ${range(read(/^Requests served/, "of plain", /^Effect$/), 2)}`],
  ["How does it compare with `AsyncLocalStorage`?", "std", (read) =>
    `${range(read(/^Time/, "ratio", /^read_context$/))} times its time to read a value, with \`effc/context\``],
  ["How does `wait` compare with `await`?", "std", (read) =>
    `${range(read(/^Time/, "ratio", /^wait$/))} times its time, for a promise that has settled`],
  ["How fast is a handler in the same file as its `perform`s?", "effects", (read) =>
    `${range(read(/^Time,/, "auto", NOT_CAPTURING))} times the time of hand-written code with plain and abort ` +
    `[clauses](glossary.md#clause), and ${range(read(/^Time,/, "auto", CAPTURING))} with control clauses`],
  ["Does compiling slow down code that uses no effects?", "ordinary", (read) =>
    `${range(read(/^Published/, "compiled", /^geometric mean$/), 2)} times its time on average, and ` +
    `${range(read(/^Published/, "under control, CPS", /^geometric mean$/))} under a control handler`],
  ["How large is the runtime, gzipped?", "ordinary", (read) =>
    `${kilobytes(read(/^Size of the runtime/, "bytes", /with a plain clause/))} with plain clauses, and ` +
    `${kilobytes(read(/^Size of the runtime/, "bytes", WITH_CONTROL))} with control clauses`],
  ["What does the plugin cost a build that does not use effc?", "bundles", (read) =>
    `${range(read(/./, "bytes added", /never imports/), 0)} bytes, and ` +
    `${range(read(/./, "CPU time", /never imports/))} times the CPU time`],
  ["What does it cost a build that does?", "bundles", (read) =>
    `${kilobytes(read(/./, "bytes added", /^uses /))} with the runtime, and ` +
    `${range(read(/./, "CPU time", /^uses /))} times the CPU time`],
  ["How fast is a package in an enclosure?", "enclosure", (read) =>
    `${range(read(/^Real packages/, "enclosed"))} times its usual time when it is given strings or Buffers, and ` +
    `${range(read(/given objects/, "confined"))} when it is given objects`],
  ["How long does `effc check` take?", "check", (read) => `${range(read(/./, "ratio"))} times as long as \`tsc\``],
];

/** `page` with its summary brought up to date. A suite that has no figures on the page has no row. */
export function withSummary(page) {
  const [start, end] = [page.indexOf(OPEN), page.indexOf(CLOSE)];
  if (start < 0 || end < 0) return page;
  const rows = QUESTIONS.flatMap(([question, suite, answer]) => {
    const [, figures] = new RegExp(`<!-- figures: ${suite} -->([^]*?)<!-- end: ${suite} -->`).exec(page) ?? [];
    return figures?.trim() ? [[question, answer(readerOf(figures)), `[${suite}](#${suite})`]] : [];
  });
  const table = toMarkdown({ columns: ["question", "answer", "suite"], rows }).replaceAll("---:", "---");
  return `${page.slice(0, start)}${OPEN}\n\n${table}\n\n${page.slice(end)}`;
}
