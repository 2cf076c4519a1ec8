const { readFileSync } = require("node:fs");
const MarkdownIt = require("markdown-it");

const pages = ["acorn", "sucrase", "markdown-it"].map((name) =>
  readFileSync(`${process.env.EFFC_PUBLISHED}/${name}/README.md`, "utf8"));

module.exports = (visit) => {
  const markdown = new MarkdownIt({ html: true, linkify: true, typographer: true, highlight: () => visit("") });
  markdown.renderer.rules.code_inline = (tokens, at) => `<kbd>${visit(tokens[at].content.length)}</kbd>`;
  return pages.map((page) => markdown.render(page));
};
