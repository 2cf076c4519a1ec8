// Every fenced block of the manual is checked. docs/conformance.md says how each kind is.
import { join } from "node:path";
import { checkout, sandbox } from "../../packages/project/test/sandbox.js";
import { checkCommands } from "./commands.js";
import { CONFIGS, FRAGMENTS, GIVEN } from "./fragments.js";
import { claimsOf, pages, parsePage, read } from "./pages.js";

/** How a block is checked, or `undefined` if it cannot be. */
function kindOf({ language, marks, name = "", output }) {
  const [mark, ...others] = Object.keys(marks);
  if (others.length > 0) return undefined;
  if (mark === "test") return Object.hasOwn(FRAGMENTS, marks.test) ? "fragment" : undefined;
  if (language === "sh" && !mark) return "commands";
  if (output !== undefined) return undefined;
  if (mark) return mark === "from" ? "excerpt" : undefined;
  if (/config\./.test(name)) return Object.hasOwn(CONFIGS, name) ? "config" : undefined;
  if (["ts", "tsx", "js"].includes(language)) return /\.test\./.test(name) ? "tests" : "program";
  return ["text", "mermaid"].includes(language) ? "drawing" : undefined;
}

// Each page has a folder, which holds its programs and the files that its blocks name.
const blocks = pages.flatMap((page) =>
  page.blocks.map((block) => {
    const cwd = page.path.replace(/\W/g, "-");
    const file = `${cwd}/${block.name ?? `line-${block.line}.${block.language}`}`;
    return { ...block, kind: kindOf(block), page, cwd, file };
  }),
);
const ofKind = (...kinds) => blocks.filter(({ kind }) => kinds.includes(kind));
const each = (kind) => test.concurrent.each(ofKind(kind).map((block) => [block.place, block]));

// Other configs would change how the page's programs are built, so each is tried in a project of its own.
const written = blocks.filter(({ kind, name }) =>
  kind === "config" ? name === "tsconfig.json" : kind === "program" || name,
);
const project = sandbox({ "package.json": { type: "module" } });
project.write(Object.fromEntries(written.map(({ file, code }) => [file, code])));
for (const { page, cwd } of blocks) {
  const given = Object.entries({ "package.json": { type: "module" }, ...GIVEN[page.path] });
  project.write(Object.fromEntries(given.map(([name, content]) => [`${cwd}/${name}`, content])));
}

test("every block is of a kind that can be checked, and every check has its block", () => {
  expect(ofKind(undefined).map(({ place }) => place)).toEqual([]);
  expect(new Set(ofKind("fragment").map(({ marks }) => marks.test))).toEqual(new Set(Object.keys(FRAGMENTS)));
  expect(new Set(ofKind("config").map(({ name }) => name))).toEqual(new Set(Object.keys(CONFIGS)));
  for (const { name, page } of ofKind("tests")) expect(read(page.path)).toContain(`--test ${name}\n`);
});

test.each([
  "```\nx\n```",
  "    indented",
  "```python\nx\n```",
  "```json\n{}\n```",
  "```ts test=nonesuch\nx\n```",
  "```ts skip\nx\n```",
  "```js\n// nonesuch.config.js\n```",
  "```ts\nx\n```\n```text output\nx\n```",
])("%j cannot be checked", (text) => {
  expect(parsePage("page.md", text).blocks.map(kindOf)).toEqual([undefined]);
});

test("a command that has no rule fails", async () => {
  await expect(checkCommands({ code: "make all" }, project, ".")).rejects.toThrow("make all");
});

/** Runs the programs in one process, in turn. A component is rendered too. */
async function expectPrinted(programs, backend) {
  const load = ({ file, language }) =>
    language === "tsx" ? `render(await import("./${file}"));` : `await import("./${file}");`;
  const input = `
    import { createElement } from "react";
    import { renderToString } from "react-dom/server";
    const render = (module) => renderToString(createElement(module.default));
    ${programs.map((program) => `console.log("# ${program.place}"); ${load(program)}`).join("\n")}`;
  const main = `main-${backend}-${programs[0].file.replace("/", "-")}.mjs`;
  project.write({ [main]: input });
  const printed = await project.node(["--import", "effc/register", main], { env: { EFFC_BACKEND: backend } });
  expect(printed).toBe(programs.map(({ place, code }) => `# ${place}\n${claimsOf(code)}`).join(""));
}

const changesProcess = ({ code }) => /"effc\/(context|enclosure)"/.test(code);
const resumesTwice = ({ code }) => /\b(search|parser|infer|shift)\b[.(<]|"multi"/.test(code);

test.concurrent.each(["cps", "generator"])("the programs print what they say, on the %s backend", async (backend) => {
  const programs = ofKind("program").filter((program) => backend === "cps" || !resumesTwice(program));
  await expectPrinted(programs.filter((program) => !changesProcess(program)), backend);
  for (const program of programs.filter(changesProcess)) await expectPrinted([program], backend);
});

test.concurrent("the programs are well typed", async () => {
  const compilerOptions = {
    ...{ strict: true, noEmit: true, skipLibCheck: true, jsx: "react-jsx" },
    ...{ target: "es2023", module: "nodenext", types: ["node"] },
  };
  const files = ofKind("program").filter(({ language }) => language !== "js").map(({ file }) => file);
  project.write({ "types.json": { compilerOptions, files } });
  expect(await project.node([join(checkout, "node_modules/typescript/bin/tsc"), "-p", "types.json"])).toBe("");
});

each("commands")("the commands at %s", (_, block) => checkCommands(block, project, block.cwd));

each("config")("the config at %s", async (_, block) => CONFIGS[block.name](block, block.page));

each("fragment")("the fragment at %s", (_, block) =>
  FRAGMENTS[block.marks.test](block, block.page, { project, cwd: block.cwd }),
);

each("excerpt")("the excerpt at %s", async (_, { code, marks }) => {
  const unindented = (text) => text.replace(/^ +/gm, "");
  expect(unindented(read(marks.from))).toContain(unindented(code));
});
