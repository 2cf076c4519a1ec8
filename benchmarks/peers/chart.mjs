// Draws the README's chart: a panel for each program, a bar for each contestant, on one logarithmic scale.
const COLUMNS = 2;
const MARGIN = 24;
const PANEL = { width: 416, label: 78, bars: 280, title: 24, gap: 14 };
const ROW = 17;
const FLOOR = 0.5; // Where bars start, so that code as fast as hand-written still has one.
const COLOURS = { first: "#5b3df5", others: "#a9b1c2", text: "#1f2433", faint: "#626b7f" };

const escape = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const text = (x, y, content, attributes = "") => `<text x="${x}" y="${y}"${attributes}>${escape(content)}</text>`;
const times = (ratio) => `${ratio >= 10 ? Math.round(ratio).toLocaleString("en-US") : ratio.toFixed(1)}×`;

function panel({ name, bars }, length) {
  const rows = bars.map(({ label, ratio, first }, row) => {
    const y = PANEL.title + row * ROW;
    const width = length(ratio);
    const style = first ? ` font-weight="600" fill="${COLOURS.first}"` : "";
    return [
      text(PANEL.label - 8, y + 10, label, ` text-anchor="end"${style}`),
      `<rect x="${PANEL.label}" y="${y}" width="${width}" height="12" rx="2" fill="${COLOURS[first ? "first" : "others"]}"/>`,
      text(PANEL.label + Math.max(width, length(1)) + 6, y + 10, times(ratio), style),
    ].join("");
  });
  const rule = `M${PANEL.label + length(1)} ${PANEL.title - 3}v${bars.length * ROW + 1}`;
  return [
    text(0, 14, name, ` font-size="13" font-weight="600"`),
    ...rows,
    `<path d="${rule}" stroke="${COLOURS.text}" stroke-dasharray="2 2"/>`,
  ].join("\n");
}

/** `results` are `{ name, outcomes }`; the first of `contestants` is drawn in colour. */
export function drawChart(results, contestants, footnotes) {
  const panels = results.map(({ name, outcomes }) => ({
    name,
    bars: contestants
      .filter((label) => outcomes[label]?.ratio !== undefined)
      .map((label) => ({ label, ratio: outcomes[label].ratio, first: label === contestants[0] })),
  }));
  const longest = Math.max(10, ...panels.flatMap(({ bars }) => bars.map(({ ratio }) => ratio)));
  const length = (ratio) => Math.max(2, Math.round((PANEL.bars * Math.log(ratio / FLOOR)) / Math.log(longest / FLOOR)));

  const parts = [
    text(MARGIN, 36, "Time, as a multiple of hand-written JavaScript", ` font-size="17" font-weight="600"`),
    text(MARGIN, 56, "Shorter is faster. Logarithmic scale; the dashed line is hand-written code.", ` fill="${COLOURS.faint}"`),
  ];
  let y = 72;
  for (let start = 0; start < panels.length; start += COLUMNS) {
    const row = panels.slice(start, start + COLUMNS);
    for (const [column, each] of row.entries()) {
      parts.push(`<g transform="translate(${MARGIN + column * PANEL.width} ${y})">\n${panel(each, length)}\n</g>`);
    }
    y += PANEL.title + Math.max(...row.map(({ bars }) => bars.length)) * ROW + PANEL.gap;
  }
  for (const note of footnotes) parts.push(text(MARGIN, (y += 16) - 8, note, ` font-size="11" fill="${COLOURS.faint}"`));

  const [width, height] = [2 * MARGIN + COLUMNS * PANEL.width, y + 12];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img"
  font-family="system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif" font-size="12" fill="${COLOURS.text}">
<title>${escape(contestants.join(", "))}: time as a multiple of hand-written JavaScript</title>
<rect width="${width}" height="${height}" rx="8" fill="#fff"/>
${parts.join("\n")}
</svg>
`;
}
