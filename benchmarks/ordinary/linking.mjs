// The twins that linking leaves: in a package with no control clause, and in applications with one.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { rolldown } from "rolldown";
import effc from "../../dist/rollup.mjs";
import { progress } from "../harness/index.mjs";
import { gzipped, minified } from "./measures.mjs";

const CHECKOUT = join(import.meta.dirname, "../..");
const HOME = join(CHECKOUT, "scripts/conformance/packages");
const twinsIn = (code) => code.match(/\$(cps|gen)\d*\s*[(=]/g)?.length ?? 0;
const newScratch = () => realpathSync(mkdtempSync(join(tmpdir(), "effc-linking-")));

/**
 * The twins in a package's `scripts` when compiled file by file, and as a whole program with no control clause.
 * That program is the workload among `files`, with the packages where npm put them.
 */
export function twinsAfterLinking(scripts, files) {
  const scratch = newScratch();
  try {
    const workloads = files.filter((file) => file.startsWith(join(HOME, "workloads")));
    const inputs = [...workloads, ...scripts.map(({ filename }) => filename)];
    const command = [join(CHECKOUT, "bin/effc.mjs"), "transform", ...inputs, "--out-dir", scratch, "--whole-program"];
    execFileSync(process.execPath, command, { cwd: HOME, stdio: ["ignore", "ignore", "inherit"] });
    const linked = scripts.map(({ filename }) => readFileSync(join(scratch, relative(HOME, filename)), "utf8"));
    return [scripts.map(({ code }) => code), linked].map((codes) => twinsIn(codes.join("\n")));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

const INCLUDED = ["markdown-it", "js-yaml", "zod", "entities", "linkify-it", "mdurl", "punycode.js", "uc.micro"];

/** Checks the front matter of some pages, and renders them. `read` performs, and the other two hooks may. */
const site = ({ head, document = "", highlight = '""', main }) => `
  import { loadAll } from "js-yaml";
  import MarkdownIt from "markdown-it";
  import { z } from "zod";
  ${head}

  const Meta = z.object({ title: z.string().trim().min(1), tags: z.array(z.string()).default([]) });
  const markdown = new MarkdownIt({ linkify: true, highlight: (code) => ${highlight} });
  const textOf = (name) => "title: About " + name + "\\n===\\n# See example.org\\n~~~\\n" + name + "\\n~~~";

  function render(name) {
    const [front, text] = read(name).split("===");
    const found = [];
    loadAll(front, (document) => { ${document} found.push(Meta.parse(document)); });
    return { ...found[0], html: markdown.render(text) };
  }
  function renderAll() {
    return JSON.stringify(["cats", "dogs"].map(render));
  }
  ${main}`;

const WITH_HANDLER = {
  head: `import { effect, handle, perform } from "effc";
    const Files = effect("Files", { read: "once" });
    const read = (name) => perform(Files.read(name));`,
  main: `const waiting = [];
    handle(Files, () => console.log(renderAll()), {
      read: { control: (resume, name) => void waiting.push(() => resume(textOf(name))) },
    });
    while (waiting.length > 0) waiting.shift()();`,
};

const WITH_WAIT = {
  head: `import { runAsync, wait } from "effc/std";
    const read = (name) => wait(Promise.resolve(textOf(name)));`,
  main: "runAsync(renderAll).then(console.log);",
};

const APPLICATIONS = {
  "a control handler": site(WITH_HANDLER),
  "`runAsync` and `wait`": site(WITH_WAIT),
  "a control handler; js-yaml's callback performs": site({ ...WITH_HANDLER, document: 'read("log");' }),
  "`runAsync`; js-yaml's callback waits": site({ ...WITH_WAIT, document: 'read("log");' }),
  "`runAsync`; a function in markdown-it's options waits": site({ ...WITH_WAIT, highlight: "read(code)" }),
};

async function bundle(folder, wholeProgram) {
  const plugins = [effc({ include: INCLUDED, wholeProgram })];
  const external = /^effc(\/|$)/;
  const build = await rolldown({ input: join(folder, "main.mjs"), plugins, external, platform: "node" });
  const file = join(folder, "bundle.cjs");
  await build.write({ file, format: "cjs" });
  const code = readFileSync(file, "utf8");
  const prints = execFileSync(process.execPath, [file], { encoding: "utf8" });
  return { twins: twinsIn(code), bytes: gzipped(minified(code)), prints };
}

async function measureApplication(name, source) {
  progress(`bundling ${name}`);
  const scratch = newScratch();
  try {
    const folder = join(scratch, "app");
    mkdirSync(join(scratch, "node_modules"));
    mkdirSync(folder);
    symlinkSync(CHECKOUT, join(scratch, "node_modules/effc"), "junction");
    symlinkSync(join(HOME, "node_modules"), join(folder, "node_modules"), "junction");
    writeFileSync(join(folder, "main.mjs"), source);
    const whole = await bundle(folder, false);
    const linked = await bundle(folder, true);
    if (linked.prints !== whole.prints) throw new Error(`With ${name}, linking changed what the application prints.`);
    return { name, twins: [whole.twins, linked.twins], bytes: [whole.bytes, linked.bytes] };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export async function measureLinking(options) {
  const results = [];
  for (const [name, source] of Object.entries(APPLICATIONS)) results.push(await measureApplication(name, source));
  options.report({
    title: "Linking an application that has a control handler",
    columns: ["the application uses", "twins, then linked", "bytes, then linked"],
    rows: results.map(({ name, twins, bytes }) => [name, twins.join(" → "), bytes.join(" → ")]),
    note: "The application calls js-yaml, zod and markdown-it under the handler, and all three are compiled. It is "
      + "bundled by Rolldown, without effc's runtime or `effc/std`, and run with and without linking. Bytes are minified "
      + "and gzipped.",
  });
  return results;
}
