import { transform } from "@effc/driver";

/** Each closure calls the next, which a twin of every enclosing one must hold. */
const nested = (depth) =>
  `exports.run = ${"(f) => { // a comment\n const n = f(1); return n + f(".repeat(depth)}0${"); }".repeat(depth)};`;
const compile = (depth, backend) => transform(nested(depth), { filename: "a.cjs", backend }).code;

test.each(["cps", "generator"])("indentation has a bound, however deep %s twins nest", (backend) => {
  const [half, whole] = [compile(99, backend), compile(198, backend)];
  const widest = (code) => code.split("\n").reduce((most, line) => Math.max(most, line.search(/\S/)), 0);
  expect(widest(whole)).toBe(widest(half));
  // Twice the size at twice the depth.
  expect(whole.length).toBeLessThan(4.2 * half.length);
  expect(whole.length).toBeLessThan(20 * 198 * nested(198).length);
});

test("code past the indented depth still runs, and the code before it is indented", () => {
  const source = `${"{ // a comment\n".repeat(400)} result.push(\`a\n  b\` as string); ${"}".repeat(400)}`;
  const { code } = transform(source, { filename: "a.ts" });
  const result = [];
  new Function("result", code)(result);
  expect(result).toEqual(["a\n  b"]);
  expect(code).toContain("\n    {\n");
  expect(code).not.toContain(" ".repeat(400));
});
