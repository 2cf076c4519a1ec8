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

test("a file past a limit gets its line", () => {
  expect(() => compile(`\n${"() => ".repeat(201)}0`, {}, "a.js")).toThrow(
    /a\.js: effc:2:1201: Functions are nested deeper/,
  );
});
