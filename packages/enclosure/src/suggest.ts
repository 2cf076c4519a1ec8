/** Edits from `a` to `b`, where swapping two neighbours is one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}

export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const scored = [...candidates].map((name) => ({ name, edits: distance(word.toLowerCase(), name.toLowerCase()) }));
  return scored.sort((a, b) => a.edits - b.edits)[0]?.name;
}

export const didYouMean = (name: string | undefined): string => (name ? ` Did you mean ${JSON.stringify(name)}?` : "");
