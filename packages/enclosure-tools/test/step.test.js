// Outside every enclosure, a file that has been through the step means what it meant.
import { cli, sandbox } from "../../project/test/sandbox.js";

const LIBRARY = `
  import type { Stats } from "node:fs";
  export interface Shape { sides: number }
  export type { Stats };
  export enum Colour { Red, Green = Red + 2 }
  export namespace Space { export const size = [1, 2].length; }
  export function pick(a: string): string;
  export function pick(a: number): number;
  export function pick(a: unknown) { return a; }
  export let count = 0;
  export const bump = () => ++count;
  export default class Box<T> {
    static #made = 0;
    #items: T[] = [];
    peek = () => this.#items.length;
    constructor(readonly label = "box") { Box.#made++; }
    #twice(item: T) { return [item, item]; }
    add(item: T, other = this) { (other.#items as T[]).push(...other.#twice(item)); [this.#items[0]] = [item]; return this; }
    static has = (value: object) => #items in value && value?.#items.length + Box.#made;
  }`;

const SCRIPT = `
  var globalThis = { shadowed: true };
  function require() { return "own"; }
  var order = [], target = { get inner() { order.push("inner"); return {}; } };
  target.inner[(order.push("key"), "a")] = (order.push("value"), 1);
  for (target.key in { k: 1 });
  ({ a: target.a = 2, ...target.rest } = { b: 3 });
  var holder = { named: function () {} };
  exports.report = [globalThis.shadowed, require(), order, target.key, target.a, target.rest, holder.named.name];
  if (exports.report) return;
  exports.report = "too late";`;

const MAIN = `
  import Box, { bump, Colour, count, pick, type Shape, Space } from "./library/index.ts";
  import * as all from "./library/index.ts";
  import { report } from "./library/script.cjs";
  let total = 0, named;
  const shape: Shape = { sides: 3 };
  function work(): typeof total {
    total += shape.sides;
    named = () => {};
    for (total of [total + 1]);
    return total++;
  }
  const box = new Box<number>().add(1);
  const check = () => box instanceof Box && shape instanceof Object;
  const loaded = await import("./library/" + "index.ts");
  console.log(JSON.stringify([work(), total, named.name, check(), Box.has(box), box.peek(), bump(), { count }, all.count]));
  console.log(JSON.stringify([Colour.Green, Space.size, pick(1), Box.name, loaded.default === Box, report]));`;

test.concurrent.each([
  ["a package", { always: true }],
  ["a confined package", { packages: { library: {} } }],
])("in the project and in %s", async (_, settings) => {
  const project = sandbox({
    "package.json": { type: "module" },
    "effc.config.json": { enclosure: { ...settings, folders: { library: "./library" } } },
    ...{ "library/index.ts": LIBRARY, "library/script.cjs": SCRIPT, "main.ts": MAIN },
  });
  const lines = (await project.node([cli, "run", "main.ts"])).trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toEqual([
    [4, 5, "named", true, 3, 2, 1, { count: 1 }, 1],
    [2, 2, 1, "Box", true, [true, "own", ["inner", "key", "value"], "k", 2, { b: 3 }, "named"]],
  ]);
});

test.concurrent("what cannot be kept under a policy is refused, with its place and a way out", async () => {
  const project = sandbox({
    "effc.config.json": { enclosure: { packages: { library: {} }, folders: { library: "./library" } } },
    "library/index.mjs": "\nfor await (const each of []);",
    "main.mjs": 'import "./library/index.mjs";',
  });
  const { status, stderr } = await project.effc(["run", "main.mjs"]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/index\.mjs:2:1: [^]*> 2 \| for await[^]*Move it into an async function/),
  ]);
});
