// A table is `{ title, columns, rows, note? }` with text in its cells. The first column is its label.

export const formatNumber = (value) =>
  value >= 100 ? Math.round(value).toLocaleString("en-US") : value.toFixed(value >= 10 ? 1 : 2);

/** One figure of a contestant's outcome from `race`; a dash where it did not take part. */
export function cell(outcome, figure = "ratio") {
  if (outcome?.error) return "failed";
  if (outcome?.[figure] === undefined) return "–";
  return figure === "peakMb" ? outcome.peakMb.toFixed(0) : formatNumber(outcome[figure]);
}

export function verdict(value, limit) {
  if (value === undefined) return "–";
  return value <= limit ? "met" : "MISSED";
}

export function toText({ title, columns, rows, note }) {
  const lines = [columns, ...rows].map((row) => row.map(String));
  const widths = columns.map((_, column) => Math.max(...lines.map((row) => row[column].length)));
  const pad = (text, column) => (column === 0 ? text.padEnd(widths[0]) : text.padStart(widths[column]));
  const [head, ...body] = lines.map((row) => row.map(pad).join("  "));
  return [title, head, "-".repeat(head.length), ...body, note].filter(Boolean).join("\n");
}

export function toMarkdown({ title, columns, rows, note }) {
  const line = (cells) => `| ${cells.map((text) => String(text).replaceAll("|", "\\|")).join(" | ")} |`;
  const rule = columns.map((_, column) => (column === 0 ? "---" : "---:"));
  return [title && `**${title}**`, [columns, rule, ...rows].map(line).join("\n"), note].filter(Boolean).join("\n\n");
}
