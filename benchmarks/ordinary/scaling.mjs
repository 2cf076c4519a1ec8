// How compile time and output size grow when the input grows ten times.
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { transform } from "../../dist/driver.mjs";
import { formatNumber, progress } from "../harness/index.mjs";
import { leastTimes } from "./measures.mjs";

const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const inOneFunction = (line) => (count) => `exports.main = () => { let sum = 0;\n${repeat(count, line)}\nreturn sum; };`;

/** `main` returns `count` in each, when every perform is answered with 1. */
const SHAPES = {
  "functions in a file": {
    count: 2000,
    source: (count) => `const all = [];\n${repeat(count, (i) => `function f${i}(list) {
      for (const item of list) { try { if (item) return perform(One.get()); } finally { list.pop(); } }
    }
    all.push(f${i});`)}\nexports.main = () => all.reduce((sum, f) => sum + f([1]), 0);`,
  },
  "performs in a row": { count: 5000, source: inOneFunction(() => "sum += perform(One.get());") },
  "performs in a row, each into a new constant": {
    count: 5000,
    source: inOneFunction((i) => `const v${i} = perform(One.get()); sum += v${i};`),
  },
  "ifs in a row": {
    count: 500,
    source: inOneFunction((i) => `if (sum === ${i}) sum += perform(One.get()); else sum -= perform(One.get());`),
  },
};

const PREAMBLE = `const { effect, handle, perform } = require("effc");
const One = effect("One", { get: "once" });
exports.run = () => handle(One, exports.main, { get: { control: (resume) => [resume(1)][0] } });`;

function measure(shape, backend, { small }) {
  const large = SHAPES[shape].count / (small ? 10 : 1);
  const counts = [large / 10, large];
  const codes = [];
  const times = leastTimes(counts.map((count, index) => () => {
    codes[index] = transform(`${PREAMBLE}\n${SHAPES[shape].source(count)}`, { filename: "scaling.cjs", backend }).code;
  }), 2);
  const exports = {};
  compileFunction(codes[1], ["exports", "require"])(exports, createRequire(import.meta.url));
  const result = exports.run();
  if (result !== large) throw new Error(`${large} ${shape} gave ${result} on the ${backend} backend.`);
  return { shape, backend, counts, ms: times[1], time: times[1] / times[0], size: codes[1].length / codes[0].length };
}

export function measureScaling(options) {
  const results = Object.keys(SHAPES).flatMap((shape) => ["cps", "generator"].map((backend) => {
    progress(`${shape}, ${backend}`);
    return measure(shape, backend, options);
  }));
  options.report({
    title: "Ten times the input",
    columns: ["input", "count", "backend", "compile time grows", "output grows", "larger input, ms"],
    rows: results.map(({ shape, counts, backend, time, size, ms }) =>
      [shape, counts.join(" → "), backend, ...[time, size, ms].map((n) => formatNumber(n))]),
    note: "Linear growth is 10. Times are the lesser CPU time of two runs. The larger output is run and its result checked.",
  });
  return results;
}
