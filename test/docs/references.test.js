// What the manual refers to exists: files, headings, error codes and figures.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { NOT_FOUND, withSummary } from "../../benchmarks/harness/summary.mjs";
import { checkout, sandbox } from "../../packages/project/test/sandbox.js";
import { pages, read } from "./pages.js";

const pageAt = (path) => pages.find((page) => page.path === path);

test("every relative link leads to a file, and to a heading there", () => {
  const broken = pages.flatMap(({ path, links }) =>
    links.filter((link) => !/^\w+:/.test(link)).flatMap((link) => {
      const [file, anchor] = link.split("#");
      const target = file ? join(dirname(path), file) : path;
      const isThere = existsSync(join(checkout, target)) && (!anchor || pageAt(target)?.anchors.has(anchor));
      return isThere ? [] : `${path}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test.each(["twin", "barrier", "capability", "lift", "cell"])("each page that says %s links to the glossary", (word) => {
  const said = new RegExp(`\\b${word.replace(/y$/, "(y|ie)")}s?\\b`, "i");
  const prose = (path) => read(path).replace(/```[^]*?```|`.*?`|<!-- figures[^]*?<!-- end/g, "");
  const unlinked = pages.filter(
    ({ path, links }) => said.test(prose(path)) && !links.some((link) => link.endsWith(`glossary.md#${word}`)),
  );
  expect(unlinked.map(({ path }) => path).filter((path) => path !== "docs/glossary.md")).toEqual([]);
});

describe("error codes", () => {
  test("each one in the sources has a heading, and each heading is one", () => {
    const sources = readdirSync(join(checkout, "packages")).flatMap((name) => {
      const folder = `packages/${name}/src`;
      const files = readdirSync(join(checkout, folder), { recursive: true }).filter((file) => file.endsWith(".ts"));
      return files.map((file) => read(join(folder, file)));
    });
    // A code is a whole string. The names of environment variables are written as properties.
    const codes = sources.flatMap((source) => source.match(/(?<=")EFFC_[A-Z_]+(?=")/g) ?? []);
    const headings = pageAt("docs/troubleshooting.md").headings.filter((heading) => heading.startsWith("EFFC_"));
    expect(headings.sort()).toEqual([...new Set(codes)].sort());
  });

  test("an error of each class ends by naming its code and the page, once", async () => {
    const main = `
      import { effect, handle, perform } from "effc";
      import { enclosure, table } from "effc/enclosure";
      import effc from "effc/rollup";
      import { explore, failure, reader, runFibers, sleep, state, timeout, writer } from "effc/std";
      import { readFileSync } from "node:fs";
      const Stop = effect("Stop", { stop: "once" });
      function abort() {
        let seen;
        const body = () => { try { perform(Stop.stop()); } catch (error) { seen = error; throw error; } };
        handle(Stop, body, { stop: { abort() {} } });
        throw seen;
      }
      const late = () => timeout(1, () => sleep(2));
      const mistakes = [
        () => perform(Stop.stop()), () => failure("Failed").raise(1), reader("User").get, state("Count").get,
        () => writer("Log").write(1), abort, () => runFibers(late), () => explore(late),
        () => import("./broken.js"), () => effc({ backend: "fast" }),
        () => enclosure({ syscalls: ["nonesuch"] }, () => {}),
        () => table.reclaim({}),
        enclosure({}, () => readFileSync("broken.js")),
      ];
      const errors = [];
      for (const mistake of mistakes) await (async () => mistake())().catch((error) => errors.push(error));
      console.log(JSON.stringify(errors.map(({ code, message }) => ({ code, message }))));`;
    const project = sandbox({ "main.mjs": main, "broken.js": "let 1;" });
    const errors = JSON.parse(await project.node(["--import", "effc/register", "main.mjs"]));

    const unhandled = Array(5).fill("UNHANDLED");
    const others = ["ABORT", "TIMEOUT", "INTERLEAVING", "SYNTAX", "USAGE", "POLICY", "TABLE", "VIOLATION"];
    expect(errors.map(({ code }) => code)).toEqual([...unhandled, ...others].map((name) => `EFFC_${name}`));
    for (const { code, message } of errors) {
      const ending = message.slice(message.indexOf("\nSee "));
      expect(ending).toBe(`\nSee ${code} in node_modules/effc/docs/troubleshooting.md`);
    }
    const advice = errors.slice(0, 5).map(({ message }) => /Wrap the call in ([\w.]+)/.exec(message)[1]);
    expect(advice).toEqual(["handle", "Failed.attempt", "User.provide", "Count.run", "Log.collect"]);
    expect(JSON.parse(read("package.json")).files).toContain("docs");
  });
});

describe("the summary of the benchmarks", () => {
  const page = read("docs/benchmarks.md");
  const summaryOf = (text) => text.slice(0, text.indexOf("<!-- end: summary -->"));

  test("is what the suites' tables give", () => {
    expect(summaryOf(page)).toBe(summaryOf(withSummary(page)));
    expect(summaryOf(page)).not.toContain(NOT_FOUND);
  });

  test("follows a figure, and shows when one is gone", () => {
    const figures = (column) =>
      "<!-- summary --><!-- end: summary --><!-- figures: check -->\n" +
      `**Check**\n\n| lines | ${column} |\n| --- | ---: |\n| 10 | 1,234.5 |\n<!-- end: check -->`;
    expect(summaryOf(withSummary(figures("ratio")))).toContain("| 1234.5 times as long as `tsc` |");
    expect(summaryOf(withSummary(figures("renamed")))).toContain(NOT_FOUND);
  });
});
