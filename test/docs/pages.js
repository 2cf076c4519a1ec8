// Reads the manual: each page's fenced blocks, links and anchors.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import MarkdownIt from "markdown-it";
import { checkout } from "../../packages/project/test/sandbox.js";

export const read = (path) => readFileSync(join(checkout, path), "utf8");

/** A page's blocks. A `text output` block is not listed, but becomes the `output` of the one before it. */
function blocksOf(path, tokens) {
  const blocks = [];
  for (const { type, info, content: code, map } of tokens) {
    if (type !== "fence" && type !== "code_block") continue;
    const [language, ...words] = info.trim().split(/\s+/);
    const place = `${path}:${map[0] + 1}`;
    if (info === "text output" && blocks.length > 0 && blocks.at(-1).output === undefined) blocks.at(-1).output = code;
    else {
      const marks = Object.fromEntries(words.map((word) => word.split("=")));
      blocks.push({ place, line: map[0] + 1, language, marks, code, name: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1] });
    }
  }
  return blocks;
}

/** The anchors that GitHub gives these headings. */
function anchorsOf(headings) {
  const anchors = new Set();
  for (const heading of headings) {
    const slug = heading.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-");
    let anchor = slug;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`;
    anchors.add(anchor);
  }
  return anchors;
}

export function parsePage(path, text) {
  const tokens = new MarkdownIt({ html: true }).parse(text, {});
  const textOf = ({ children }) => children.map(({ content }) => content).join("");
  const headings = tokens.flatMap(({ type }, index) => (type === "heading_open" ? textOf(tokens[index + 1]) : []));
  const inline = tokens.flatMap(({ children }) => children ?? []);
  const links = inline.flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? []);
  return { path, blocks: blocksOf(path, tokens), headings, anchors: anchorsOf(headings), links };
}

const inDocs = readdirSync(join(checkout, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));

export const pages = ["README.md", "examples/README.md", ...inDocs.map((name) => join("docs", name))].map((path) =>
  parsePage(path, read(path)),
);

/** What a program says that it prints. */
export const claimsOf = (code) => [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => `${line}\n`).join("");
