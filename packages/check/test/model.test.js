// The checker's model of effc/std must offer what effc/std does.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import ts from "typescript";
import { STD_EFFECTS } from "../src/std/effects";
import { MODEL, REACT_MODEL } from "../src/std/model";

/** Each with its arguments. */
const FACTORIES = {
  ...{ reader: ["R", () => 0], state: ["S"], writer: ["W"], failure: ["F"], newPrompt: ["P"], channel: [] },
  ...{ service: ["S", () => 0], semaphore: [1], rateLimiter: [{ count: 1, per: 1 }] },
  pool: [{ size: 1, open() {}, close() {} }],
};

const load = createRequire(__filename);
const std = load("effc/std");
const model = {};
const { outputText } = ts.transpileModule(MODEL, { compilerOptions: { module: "commonjs", target: "es2022" } });
new Function("exports", "require", outputText)(model, () => load("effc"));

const namesOf = (object) => {
  const inherited = Object.getPrototypeOf(object)?.constructor?.name === "Channel" ? Object.getPrototypeOf(object) : {};
  return [...Object.keys(object), ...Object.getOwnPropertyNames(inherited).filter((name) => name !== "constructor")];
};

test.each(Object.entries({
  "the module": (from) => from,
  coroutine: (from) => from.coroutine,
  search: (from) => from.search,
  parser: (from) => from.parser,
  ...Object.fromEntries(
    Object.entries(FACTORIES).map(([name, args]) => [name, (from) => from[name](...args)]),
  ),
}))("%s has the same members in the model", (_, pick) => {
  const listed = (from) => namesOf(pick(from)).sort();
  expect(listed(model)).toEqual(listed(std));
});

test("every effect of the model has its advice", () => {
  const names = [...MODEL.matchAll(/const (\w+) = effect\(/g)].map(([, name]) => name);
  expect([...STD_EFFECTS.keys()].sort()).toEqual(names.sort());
});

test("effc/react has the same exports in the model", () => {
  const exportsOf = (text) => {
    const { outputText } = ts.transpileModule(text, { compilerOptions: { module: "commonjs" } });
    const exports = {};
    new Function("exports", "require", outputText)(exports, () => ({}));
    return Object.keys(exports).sort();
  };
  expect(exportsOf(REACT_MODEL)).toEqual(exportsOf(readFileSync(join(__dirname, "../../react/src/index.ts"), "utf8")));
});
