// Keeps the figures in docs/benchmarks.md: each suite owns the text between its two markers.
import { availableParallelism, cpus } from "node:os";
import { withSummary } from "./summary.mjs";
import { toMarkdown } from "./table.mjs";

export const machine = () =>
  `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores, Node ${process.versions.node}`;

/** `page` with the suite's tables and its summary replaced. A suite with no markers yet gets a section at the end. */
export function withFigures(page, suite, tables, provenance) {
  const [open, close] = [`<!-- figures: ${suite} -->`, `<!-- end: ${suite} -->`];
  const block = [open, ...tables.map(toMarkdown), provenance, close].join("\n\n");
  const start = page.indexOf(open);
  if (start < 0) return withSummary(`${page.trimEnd()}\n\n## ${suite}\n\n${block}\n`);
  const end = page.indexOf(close, start);
  if (end < 0) throw new Error(`The page has ${open} with no ${close} after it.`);
  return withSummary(page.slice(0, start) + block + page.slice(end + close.length));
}
