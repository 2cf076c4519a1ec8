// Run time, output size and compile time of published packages, against the packages as published.
import { generate } from "@babel/generator";
import { parse } from "@babel/parser";
import { transform } from "../../dist/driver.mjs";
import { compile, filesOf, isPublished, job } from "../../scripts/conformance/packages/prepare.mjs";
import { formatNumber, progress, race } from "../harness/index.mjs";
import { geometricMean, gzipped, leastTimes, minified } from "./measures.mjs";
import { twinsAfterLinking } from "./linking.mjs";

/** Enough for about a third of a second each. */
const ROUNDS = {
  "acorn": 80, "js-yaml": 80, "lodash": 60, "luxon": 50, "markdown-it": 60, "react": 200, "sucrase": 80, "zod": 100,
};

const COLUMNS = {
  direct: { title: "compiled", target: "1.05 mean, 1.15 worst" },
  cps: { title: "under control, CPS", target: "3" },
  generator: { title: "under control, generator", target: "" },
  size: { title: "size", target: "" },
  compileTime: { title: "compile time", target: "" },
  babelTime: { title: "of which Babel", target: "" },
};

function measure(name, options) {
  progress(`compiling ${name}`);
  const files = filesOf(name);
  const [outputs] = ["auto", "cps", "generator"].map((backend) => compile(files, backend));
  const scripts = outputs.filter(({ filename }) => isPublished(filename) && !filename.endsWith(".json"));
  const altered = scripts.find(({ changed, source, code }) => !changed && source !== code);
  if (altered) throw new Error(`${altered.filename} has nothing to translate, yet its bytes changed.`);

  const bytes = (key) => gzipped(scripts.map((script) => minified(script[key])).join("\n"));
  const trees = scripts.map(({ code }) => parse(code));
  const [babel, effc, floor] = leastTimes([
    () => scripts.forEach(({ source }) => generate(parse(source))),
    () => scripts.forEach(({ source, filename }) => transform(source, { filename })),
    () => scripts.forEach(({ source }, index) => (parse(source), generate(trees[index]))),
  ], options.small ? 1 : 3);

  const rounds = options.small ? 2 : ROUNDS[name];
  const outcomes = race([
    { name: "published", ...job(name, undefined, "direct", rounds) },
    { name: "direct", ...job(name, "auto", "direct", rounds) },
    { name: "cps", ...job(name, "cps", "handled", rounds) },
    { name: "generator", ...job(name, "generator", "handled", rounds) },
  ], { ...options, budgetMs: Math.min(options.budgetMs ?? Infinity, 3000), label: name });

  return {
    name,
    ...Object.fromEntries(Object.entries(outcomes).map(([key, { ratio }]) => [key, ratio])),
    size: bytes("code") / bytes("source"),
    compileTime: effc / babel,
    babelTime: floor / babel,
    untouched: `${scripts.filter(({ changed }) => !changed).length} of ${scripts.length}`,
    twins: twinsAfterLinking(scripts, files).join(" → "),
  };
}

export function measurePackages(names, options) {
  const results = names.map((name) => measure(name, options));
  const keys = Object.keys(COLUMNS);
  const ratio = (n) => (Number.isFinite(n) ? formatNumber(n) : "failed");
  const summary = (title, combine) => [title, ...keys.map((key) => ratio(combine(results.map((row) => row[key])))), "", ""];
  options.report({
    title: "Published packages",
    columns: ["package", ...keys.map((key) => COLUMNS[key].title), "files left as they were", "twins, then linked"],
    rows: [
      ...results.map((row) => [row.name, ...keys.map((key) => ratio(row[key])), row.untouched, row.twins]),
      summary("geometric mean", geometricMean),
      summary("worst", (ratios) => Math.max(...ratios)),
      ["target", ...keys.map((key) => COLUMNS[key].target), "", "0"],
    ],
    note: "Run times are multiples of the published package's on the workloads of `npm run conformance:packages`, warm-up "
      + "included and loading left out. Under control, the whole workload runs in twins and is suspended once. Size is "
      + "minified and gzipped, without the runtime. Compile time is CPU time, against `@babel/parser` and "
      + "`@babel/generator` alone; Babel's part is to parse the source and print the longer output. The last column counts twins before and after `effc transform --whole-program`.",
  });
  return results;
}
