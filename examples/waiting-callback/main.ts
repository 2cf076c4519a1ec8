// markdown-it renders synchronously, and its hooks have to return strings. These read files, and it is none the wiser.
import { readFile } from "node:fs/promises";
import { all, runAsync, wait } from "effc/std";
import MarkdownIt from "markdown-it";

const read = (name: string): string => wait(readFile(new URL(`pages/${name}`, import.meta.url), "utf8"));

const markdown = new MarkdownIt();

// A code block that is marked `include` shows the file that it names.
markdown.set({
  highlight: (code, language) => (language === "include" ? markdown.utils.escapeHtml(read(code.trim())) : ""),
});

// A link to another page gets that page's heading as its title.
markdown.renderer.rules.link_open = (tokens, index, options, _environment, renderer) => {
  const target = String(tokens[index].attrGet("href"));
  if (/^[\w-]+\.md$/.test(target)) tokens[index].attrSet("title", /^# (.*)/.exec(read(target))?.[1] ?? target);
  return renderer.renderToken(tokens, index, options);
};

/** The callback of `replace` can wait as well: `{{name}}` becomes the text of that file. */
const expand = (text: string): string => text.replace(/\{\{([\w.-]+)\}\}/g, (_, name: string) => read(name).trim());

const render = (page: string): string => markdown.render(expand(read(page)));

// The two pages share one renderer, and each goes on while the other waits.
const pages = await runAsync(() => all([() => render("index.md"), () => render("install.md")]));
console.log(pages.join("").trimEnd());
