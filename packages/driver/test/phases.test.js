import { transform } from "@effc/driver";
import { AS_MODULE } from "../../project/test/sandbox.js";

const PHASES = ['import source wasm from "./a.wasm";', 'import defer * as later from "./later.js";'];
const CALLS = ['import.source("./b.wasm")', 'import.defer("./c.js")'];

test.each(["a.js", "a.ts"])("`import source` and `import defer` pass through %s", (filename) => {
  const source = `${PHASES.join("")}${AS_MODULE}export const f = (g) => g(wasm, later, ${CALLS});`;
  const { code } = transform(source, { filename });
  for (const written of PHASES) expect(code).toContain(written);
  // Once in the direct form, and once in the twin.
  for (const call of CALLS) expect(code.split(call)).toHaveLength(3);
});

test("in CommonJS a deferred module runs when it is first used, and `import source` is refused", () => {
  const options = { filename: "a.mjs", commonjs: true, compile: false };
  const [exports, loaded] = [{}, []];
  const { code } = transform(`${PHASES[1]} export const use = () => later.value;`, options);
  new Function("exports", "require", code)(exports, (name) => ({ value: loaded.push(name) }));
  expect([loaded.length, exports.use()]).toEqual([0, 1]);
  expect(() => transform(PHASES[0], options)).toThrow(/a\.mjs:1:1: CommonJS has no `import source`/);
});

test.each([
  ["a pragma", "/** @jsxImportSource preact */\n/** Of f. */\n", "/** @jsxImportSource preact */\nimport"],
  ["a heading", "// Heading.\n\n/** Of f. */\n", "// Heading.\nimport"],
  ["nothing else", "/** Of f. */\n", "import"],
])("%s stays above the runtime's import", (_, comments, start) => {
  const { code } = transform(`${comments}export const f = (g) => g(<a />);`, { filename: "a.jsx", lower: false });
  expect(code.slice(0, start.length)).toBe(start);
  expect(code.match(/@jsx|Heading|Of f/g)).toEqual(comments.match(/@jsx|Heading|Of f/g));
  expect(code).toContain("/** Of f. */\nexport const f");
});
