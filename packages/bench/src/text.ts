import { cells, HEADINGS, verdict } from "./format";
import type { FunctionResults } from "./results";

export function toTable(results: FunctionResults): string {
  const rows = [HEADINGS, ...results.rows.map((row) => cells(row, results))];
  const full = rows.filter((row) => row.length === HEADINGS.length);
  const widths = HEADINGS.map((_, column) => Math.max(...(column === 0 ? rows : full).map((row) => row[column].length)));
  const line = ([label, ...rest]: string[]) =>
    [label.padEnd(widths[0]), ...rest.map((text, index) => text.padStart(widths[index + 1]))].join("  ");
  return [results.name, ...[...rows.map(line), ...verdict(results)].map((text) => `  ${text}`), ""].join("\n");
}
