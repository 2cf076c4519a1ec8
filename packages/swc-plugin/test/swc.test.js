import { join } from "node:path";
import effc from "@effc/swc";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { parseSync, plugins, transformSync } from "@swc/core";
import { AS_MODULE, AS_SCRIPT, PRINTS, sandbox } from "../../project/test/sandbox.js";
import { EXPECTED_CASES } from "./expected-cases.js";

const project = sandbox({ "package.json": {} });
const typescript = { jsc: { parser: { syntax: "typescript" }, target: "es2022" }, swcrc: false };
const run = (code, type = "module") => project.node([`--input-type=${type}`], { input: code });

test("a text with no name is compiled, and its map leads to the user's line past wide characters", async () => {
  const source = `const wide: string = "→😀";${AS_MODULE}export const f = (g) => "é" + g() + marker;`;
  const { code, map } = transformSync(source, { ...typescript, plugin: effc(), sourceMaps: true });
  expect(await run(code)).toBe(PRINTS);
  const lines = code.split("\n");
  const line = lines.findLastIndex((text) => text.includes("marker"));
  const place = originalPositionFor(new TraceMap(map), { line: line + 1, column: lines[line].indexOf("marker") });
  expect(place).toMatchObject({ line: 5, column: 36 });
});

test("comments, maps and `exclude` hold in each way of calling SWC", async () => {
  expect(JSON.parse(await project.node([join(__dirname, "cases.cjs")]))).toEqual(EXPECTED_CASES);
});

test("CommonJS stays CommonJS", async () => {
  expect(await run(transformSync(AS_SCRIPT, { ...typescript, plugin: effc() }).code, "commonjs")).toBe(PRINTS);
});

test("what an earlier plugin changed is kept", async () => {
  const dropLast = (program) => (program.body.pop(), program);
  const { code } = transformSync(`${AS_MODULE}console.log("gone");`, {
    ...typescript,
    plugin: plugins([dropLast, effc()]),
  });
  expect(await run(code)).toBe(PRINTS);
});

test("a tree with nothing to translate is handed back", () => {
  const program = parseSync("export const one = 1;");
  expect(effc()(program)).toBe(program);
});
