// The first release keeps other records, so it cannot work as one with this. Both must still run, and say so if they meet.
import { sandbox } from "../../project/test/sandbox.js";

/** What the first release shows of itself, and how it looks at the effects and requests that it is given. */
const FIRST = `
const KEY = Symbol.for("effc.runtime.v1"), EFFECT = Symbol.for("effc.effect"), ROUTE = Symbol.for("effc.route");
if (!globalThis[KEY]) Reflect.defineProperty(globalThis, KEY, { value: { depth: 0 }, configurable: true });
exports.effect = (name) => {
  const maker = (...args) => ({ route, args });
  const route = (maker[ROUTE] = { maker });
  return Object.freeze(Object.defineProperty({ ask: maker }, EFFECT, { value: { name } }));
};
exports.handle = (effect) => { if (!effect?.[EFFECT]) throw new TypeError("effc expected an effect"); };
exports.perform = (request) => { if (!request?.route?.maker) throw new TypeError("effc expected a request"); };`;

const MEET = `
const [Old, New] = [first, current].map(({ effect }) => effect("Ask", { ask: "once" }));
const messageOf = (run) => { try { run(); } catch (error) { return error.message; } };
console.log(JSON.stringify({
  alone: current.handle(New, () => current.perform(New.ask()), { ask: () => 1 }),
  registers: globalThis[Symbol.for("effc.runtime.v1")],
  mixed: [
    messageOf(() => current.handle(Old, () => {}, {})),
    messageOf(() => current.perform(Old.ask())),
    messageOf(() => first.handle(New, () => {}, {})),
    messageOf(() => first.perform(New.ask())),
  ],
}));`;

const MIXED = /^Two releases of effc are loaded in this process.*npm ls effc.*\n?$/;
const LOAD = { first: 'const first = require("./first.cjs");', current: 'const current = require("effc");' };

test.each([
  ["first", "current"],
  ["current", "first"],
])("the %s release, then the %s one: one warning, and an error where they meet", async (...order) => {
  const project = sandbox({ "first.cjs": FIRST, "main.cjs": order.map((name) => LOAD[name]).join("") + MEET });
  const { stdout, stderr } = await project.run(process.execPath, ["main.cjs"]);
  expect(stderr).toMatch(MIXED);
  const mixed = Array(4).fill(expect.stringMatching(MIXED));
  expect(JSON.parse(stdout)).toEqual({ alone: 1, registers: { depth: 0 }, mixed });
});

test("two copies of this release work as one, with no warning", async () => {
  const project = sandbox({
    "main.mjs": `
      import { createRequire } from "node:module";
      import { effect, perform } from "effc";
      const other = createRequire(import.meta.url)("effc");
      const Ask = effect("Ask", { ask: "once" });
      console.log(other.perform === perform, other.handle(Ask, () => perform(Ask.ask()), { ask: () => 1 }));`,
  });
  expect(await project.run(process.execPath, ["main.mjs"])).toEqual({ status: 0, stdout: "false 1\n", stderr: "" });
});
