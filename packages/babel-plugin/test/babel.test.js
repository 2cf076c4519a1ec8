import { createRequire } from "node:module";
import { join } from "node:path";
import { transformSync } from "@babel/core";
import effc from "@effc/babel";
import { AS_MODULE, sandbox } from "../../project/test/sandbox.js";
import { EXPECTED_ORDERS } from "./expected-orders.js";

const project = sandbox({ "package.json": {} });
const compile = (source, options, filename) =>
  transformSync(source, { cwd: project.root, filename, configFile: false, plugins: [[effc, options]] }).code;

test("beside preset-env, -typescript, -react and coverage, its place in the list makes no difference", async () => {
  expect(JSON.parse(await project.node([join(__dirname, "orders.cjs")])).outcomes).toEqual(EXPECTED_ORDERS);
});

test("it takes the options that every host takes", () => {
  expect(compile(AS_MODULE, { backend: "generator" })).toContain("function*");
  expect(compile(AS_MODULE, { backend: "cps", optimise: false }, "a.js")).toContain("both$cps");
  expect(compile(AS_MODULE, { exclude: "*.js" }, "a.js")).not.toContain("effc/runtime");
  expect(compile(AS_MODULE, {}, "node_modules/a/a.js")).not.toContain("effc/runtime");
  expect(() => compile("", { back: "cps" })).toThrow(/unknown option "back". The options are backend, optimise/);
});

test.each([false, true])("beside the class-properties plugin alone, methods have twins (loose: %s)", (loose) => {
  const source = `const { effect, handle, perform } = require("effc");
    const Ask = effect("Ask", { ask: "once" });
    class A { n = 1; static m = 2; ask() { return perform(Ask.ask()) + this.n; } static run() { return new A().ask() + A.m; } }
    exports.result = handle(Ask, () => A.run(), { ask: { control: (resume) => [resume(10)] } });`;
  const plugins = [effc, ["@babel/plugin-transform-class-properties", { loose }]];
  const { code } = transformSync(source, { configFile: false, sourceType: "script", plugins });
  const exports = {};
  new Function("require", "exports", code)(createRequire(__filename), exports);
  expect(exports.result).toEqual([13]);
});

test("other plugins see the source as written, even in `post`, and what they add is compiled", () => {
  const seen = [];
  const other = ({ template }) => ({
    visitor: {
      Program: { exit: (path) => void path.pushContainer("body", template.ast("export const made = (f) => f();")) },
      Function: (path) => void seen.push(path.node.id?.name ?? path.parent.id?.name),
    },
    post: (file) => void seen.push(file.ast.program.body[0].source.value),
  });
  const { code } = transformSync(AS_MODULE, { configFile: false, plugins: [effc], presets: [() => ({ plugins: [other] })] });
  expect(seen.filter(Boolean)).toEqual(["both", "made", "effc"]);
  expect(code).toContain("made$cps");
  expect(code.match(/^export /gm)).toHaveLength(1);
});

test("a file past a limit gets its line", () => {
  expect(() => compile(`\n${"() => ".repeat(201)}0`, {}, "a.js")).toThrow(
    /a\.js: effc:2:1201: Functions are nested deeper/,
  );
});
