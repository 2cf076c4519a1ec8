// The cell table as text: a grid as the paper draws it, or where that is too wide to read, a list.
const WIDTH = 100;

/** Each division's name, and its entry for each cell, such as `r-x`. */
export type Entries = [division: string, entries: string[]][];

function grid(cells: string[], rows: Entries): string[] {
  const lines = [["division \\ cell", ...cells], ...rows.map(([name, entries]) => [name, ...entries])];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  return lines.map((line) =>
    line
      .map((text, column) => text.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

function wrap(opening: string, names: string[]): string[] {
  const lines = [opening];
  for (const word of names.map((name, index) => (index < names.length - 1 ? `${name},` : name))) {
    const last = lines.at(-1)!;
    if (last.length > opening.length && last.length + word.length >= WIDTH) lines.push(" ".repeat(opening.length));
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

function list(cells: string[], rows: Entries): string[] {
  return rows.flatMap(([name, entries]) => {
    if (entries.every((entry) => entry === "rwx")) return [name, "  rwx  every cell"];
    const held = [...new Set(entries)].filter((entry) => entry !== "---").sort();
    const cellsWith = (entry: string): string[] => cells.filter((_, index) => entries[index] === entry).sort();
    return [
      name,
      ...(held.length > 0 ? held.flatMap((entry) => wrap(`  ${entry} `, cellsWith(entry))) : ["  nothing"]),
    ];
  });
}

export function draw(cells: string[], rows: Entries): string {
  const lines = grid(cells, rows);
  return (lines.every((line) => line.length <= WIDTH) ? lines : list(cells, rows)).join("\n");
}
