// A page that stands alone: no script, and nothing fetched.
import { advice, cells, HEADINGS, verdict } from "./format";
import { isTimed, type FunctionResults, type Results, type Row } from "./results";
import { labelOf } from "./strategies";

const STYLE = `
  :root { color-scheme: light dark; }
  body { max-width: 1100px; margin: 32px auto; padding: 0 16px; font: 15px/1.5 system-ui, sans-serif; }
  h1 { font-size: 22px; } h2 { margin: 32px 0 4px; font: 600 17px ui-monospace, monospace; }
  p { margin: 6px 0; white-space: pre-wrap; }
  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  th, td { padding: 4px 8px; border-bottom: 1px solid #8883; text-align: right; white-space: nowrap; }
  th { font-size: 13px; font-weight: 400; opacity: 0.7; }
  th:first-child, td:first-child, td[colspan] { text-align: left; }
  td[colspan] { white-space: normal; opacity: 0.7; }
  td:first-child { width: 1%; }
  .bar { width: 35%; } svg { display: block; width: 100%; height: 16px; }
  rect { fill: #a9b1c2; } line { stroke: currentColor; }
  .picked { font-weight: 600; } .picked rect { fill: #7860f7; }
`;

const escape = (text: string) => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
const wrap = (tag: string, texts: string[]) => texts.map((text) => `<${tag}>${escape(text)}</${tag}>`).join("");

function tableRow(row: Row, results: FunctionResults, picked: boolean): string {
  const [label, ...figures] = cells(row, results);
  if (!isTimed(row)) return `<tr>${wrap("td", [label])}<td colspan="${HEADINGS.length}">${escape(figures[0])}</td></tr>`;
  const longest = Math.max(...results.rows.filter(isTimed).map(({ ms, errorPercent }) => ms * (1 + errorPercent / 100)));
  const at = (percent: number) => `${((row.ms * (100 + percent)) / longest).toFixed(1)}%`;
  const whisker = `<line x1="${at(-row.errorPercent)}" x2="${at(row.errorPercent)}" y1="8" y2="8"/>`;
  const bar = `<td class="bar"><svg aria-hidden="true"><rect width="${at(0)}" height="16" rx="2"/>${whisker}</svg></td>`;
  return `<tr${picked ? ' class="picked"' : ""}>${wrap("td", [label])}${bar}${wrap("td", figures)}</tr>`;
}

function section(results: FunctionResults, pick: Results["pick"]): string {
  return [
    wrap("h2", [results.name]),
    `<table><tr>${wrap("th", [HEADINGS[0], "", ...HEADINGS.slice(1)])}</tr>`,
    ...results.rows.map((row) => tableRow(row, results, pick !== null && labelOf(row) === labelOf(pick))),
    `</table>${wrap("p", verdict(results))}`,
  ].join("\n");
}

export function toHtml(results: Results): string {
  const title = `effc bench: ${results.file}`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${wrap("title", [title])}
<style>${STYLE}</style>
${wrap("h1", [title])}
${wrap("p", [...advice(results), `Node ${results.node}. Shorter is faster; the thin line is the 95% confidence interval.`])}
${results.functions.map((each) => section(each, results.pick)).join("\n")}
</html>
`;
}
