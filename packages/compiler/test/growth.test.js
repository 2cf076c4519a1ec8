import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { transform } from "@effc/driver";

const MOST_GROWTH = 30;
const root = join(__dirname, "../../..");
const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const sum = (numbers) => numbers.reduce((total, n) => total + n, 0);
const weigh = (count) => `return [${upTo(count).map((i) => `c${i}`).join(", ")}].reduce((t, n, i) => t + n * i, 0);`;

/** Each request is answered with twice its argument. A result weighs each answer by its place, so order counts. */
const BODIES = {
  "constants that each come from a perform": (count) => ({
    lines: [...upTo(count).map((i) => `const c${i} = perform(Twice.of(${i}));`), weigh(count)],
    result: sum(upTo(count).map((i) => 2 * i * i)),
    performs: count,
  }),
  "constants that stay live across 20 performs": (count) => ({
    lines: [
      ...upTo(count).map((i) => `const c${i} = start + ${i};`),
      ...upTo(20).map((i) => `perform(Twice.of(${i}));`),
      weigh(count),
    ],
    result: sum(upTo(count).map((i) => (1 + i) * i)),
    performs: 20,
  }),
  "performs in a row": (count) => ({
    lines: ["let total = 0;", ...upTo(count).map((i) => `total += perform(Twice.of(${i})) * ${i};`), "return total;"],
    result: sum(upTo(count).map((i) => 2 * i * i)),
    performs: count,
  }),
};

/** Each clause, and what it adds to the result for each request. */
const CLAUSES = {
  "plain": ["(n) => n * 2", 0],
  "tail-resumptive": ["{ control: (resume, n) => resume(n * 2) }", 0],
  "non-tail": ["{ control: (resume, n) => resume(n * 2) + 1 }", 1],
};

const programOf = (lines, clause) => `
  const { effect, handle, perform } = require("effc");
  const Twice = effect("Twice", { of: "once" });
  const start = Number("1");
  console.log(handle(Twice, () => {
    ${lines.join("\n    ")}
  }, { of: ${clause} }));`;

describe.each([
  [500, "constants that each come from a perform"],
  [5000, "constants that each come from a perform"],
  [5000, "constants that stay live across 20 performs"],
  [3000, "performs in a row"],
])("an inline body with %i %s", (count, shape) => {
  const { lines, result, performs } = BODIES[shape](count);
  const cases = Object.keys(CLAUSES).flatMap((kind) => [[kind, "cps"], [kind, "generator"]]);

  test.each(cases)("stays linear and runs, under a %s clause on %s", (kind, backend) => {
    const [clause, added] = CLAUSES[kind];
    const source = programOf(lines, clause);
    const { code } = transform(source, { filename: join(root, "large.cjs"), backend });
    expect(code.length / source.length).toBeLessThanOrEqual(MOST_GROWTH);
    const { stdout, stderr } = spawnSync(process.execPath, ["-"], { cwd: root, input: code, encoding: "utf8" });
    expect(stderr).toBe("");
    expect(stdout).toBe(`${result + added * performs}\n`);
  });
});
