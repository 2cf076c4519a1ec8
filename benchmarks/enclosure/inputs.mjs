// For each workload: its package, its arguments, and the smallest policy that it runs under.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const SIDE = 256;
const pixels = () => Buffer.from(times(SIDE * SIDE * 4, (index) => ((index % 1024) * (index >> 12)) >> 3));

const section = (n) => `## Part ${n}

Some *emphasis*, some **strength**, \`code\` & a [link](https://example.com/${n} "title") in part ${n}.
The paragraph goes on for a second line, with "quotes" and <b>a tag</b>.

- one
- two, with _more_
  1. nested

> A quotation.

| a | b |
| - | - |
| ${n} | ${n * 2} |

\`\`\`js
const part = ${n};
\`\`\`
`;
const markdown = () => times(60, section).join("\n");
const service = (n) =>
  `service-${n}:\n  image: "app:${n}.0"\n  ports: [${8000 + n}, 443]\n  env:\n    - name: MODE\n      on: true\n`;
const rows = () =>
  JSON.stringify({ rows: times(600, (n) => ({ name: `<item ${n}>`, price: n / 4, sold: n % 3 === 0 })) });

function tree(folder) {
  for (const n of times(40, String)) {
    mkdirSync(join(folder, n), { recursive: true });
    for (const name of times(20, (index) => `${index}.${index % 2 ? "md" : "txt"}`))
      writeFileSync(join(folder, n, name), "");
  }
  return folder;
}

export const WORKLOADS = {
  parseYaml: { package: "js-yaml", args: () => [times(300, service).join("")] },
  renderMarked: { package: "marked", args: () => [markdown()] },
  renderMarkdownIt: { package: "markdown-it", args: () => [markdown()] },
  renderHandlebars: {
    package: "handlebars",
    args: () => ["{{#each rows}}<li>{{name}}: {{price}}{{#if sold}} (sold){{/if}}</li>{{/each}}", rows()],
  },
  renderMustache: {
    package: "mustache",
    args: () => ["{{#rows}}<li>{{name}}: {{price}}{{#sold}} (sold){{/sold}}</li>{{/rows}}", rows()],
  },
  parseCsv: {
    package: "papaparse",
    args: () => [`id,name,price\n${times(2000, (n) => `${n},"item, ${n}",${n / 4}`).join("\n")}`],
  },
  pickVersions: {
    package: "semver",
    args: () => [times(300, (n) => `${n % 4}.${n % 13}.${n}`).join(" "), "^1.2.0 || ~3.4"],
  },
  countWords: { package: "lodash", args: () => [markdown()] },
  findFiles: {
    package: "fast-glob",
    args: (scratch) => [tree(join(scratch, "tree"))],
    syscalls: (scratch) => [`fs:read:${join(scratch, "tree")}`],
  },
  decodePng: {
    package: "pngjs",
    lends: true,
    args: () => [PNG.sync.write({ data: pixels(), width: SIDE, height: SIDE })],
  },
  encodePng: { package: "pngjs", lends: true, args: () => [pixels(), SIDE, SIDE] },
};
