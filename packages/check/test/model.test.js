// The checker's model of effc/std must offer what effc/std does.
import { createRequire } from "node:module";
import ts from "typescript";
import { STD_EFFECTS } from "../src/std/effects";
import { MODEL } from "../src/std/model";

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
