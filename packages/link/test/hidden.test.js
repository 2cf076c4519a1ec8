// Ways for a function or a control clause to arrive that the syntax at hand does not show.
import { linkFrom } from "./support.js";

const HEAD = `import { effect, handle, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  const ask = () => perform(Ask.ask());`;
const USE = `function use() { return f() + 1; }
  handle(Ask, use, { ask: { control: (resume) => resume(1) } });`;

/** Whether `use` keeps its twin. */
function keeps(source, more = {}, name = "main.ts") {
  return linkFrom({ [name]: source, ...more }).compiled(name).includes("use$cps");
}

// In each, `f` ends up doing what `ask` does.
test.each([
  ["an assignment through a cast", 'function pick(g) { if (typeof g !== "function") { (g as any) = ask; return g; } } const f = pick(1);'],
  ["a key that is assigned through a cast", 'let i = 0; (i as any) = "g"; const f = { g: ask }[i];'],
  ["an instantiated method", "const o = { g: ask, m<T>() { return this.g; } }; const f = (o.m<number>)();"],
  ["an inherited getter", 'Object.defineProperty(Array.prototype, "last", { get() { return this[0]; } }); const f = [ask].last;'],
  ["an inherited setter", "let f; Object.defineProperties(Object.prototype, { kept: { set(g) { f = g; } } }); ({}).kept = ask;"],
  ["a built-in that is replaced through an alias", "let f; const { prototype } = Array; prototype.some = (g) => (f = g); [].some(ask);"],
  ["a built-in that is replaced by a call", "let f; Object.assign(Array.prototype, { some: (g) => (f = g) }); [].some(ask);"],
  ["a fake timer", 'let f; const clock = { setTimeout: (g) => (f = g) }; for (const key in clock) globalThis[key] = clock[key]; setTimeout(ask);'],
  ["`require` as a value", 'import { keep, load } from "./lib.cjs"; keep(ask); const f = load.require("./lib.cjs").kept;'],
  ["the cache of `require`", 'import { keep, cached } from "./cache.cjs"; keep(ask); const f = cached().kept;'],
  ["`var exports`", 'import { wrap } from "./old.cjs"; const f = wrap(ask);'],
  ["a source that is named like an asset", 'import { keep } from "./box.css.ts"; import { kept } from "./box.css"; keep(ask); const f = kept;'],
  ["decorator metadata", "class Service { run() { return ask(); } } @inject class App { constructor(s: Service) {} } const f = make(App).run;"],
])("a function is not lost through %s", (_, declaration) => {
  const more = {
    "lib.cjs": "exports.keep = (g) => void (exports.kept = g); exports.load = { require };",
    "cache.cjs": "exports.keep = (g) => void (exports.kept = g); exports.cached = () => require.cache[__filename].exports;",
    "old.cjs": 'require("node:fs"); var exports = exports || {}; exports.wrap = (g) => () => g();',
    "box.css.ts": "export let kept; export const keep = (g) => void (kept = g);",
    "tsconfig.json": { compilerOptions: { experimentalDecorators: true } },
  };
  expect(keeps(`${HEAD} ${declaration} ${USE}`, more)).toBe(true);
});

test.each([
  ["an element", "/** @jsx make */ const make = () => ask(); const f = () => <a />;"],
  ["a fragment", "/** @jsx ui.make */ const ui = { make: () => ask() }; const f = () => <></>;"],
  ["a component", "/** @jsx make */ const make = (tag) => tag(); const Item = () => ask(); const f = () => <Item />;"],
  ["a factory of `this`", "/** @jsx this.make */ const o = { make: ask, m() { return <a />; } }, f = () => o.m();"],
])("%s calls its factory", (_, declaration) => {
  expect(keeps(`${HEAD} ${declaration} ${USE}`, {}, "main.jsx")).toBe(true);
});

test("a JSX runtime of the project's own is called, though no call is written", () => {
  const main = `/** @jsxImportSource . */ import "./jsx-runtime.js"; const f = <a />; ${USE}
    import { handle } from "effc"; import { Ask } from "./effect.js";`;
  const more = {
    "effect.js": `${HEAD} export { Ask, ask };`,
    "jsx-runtime.js": 'import { ask } from "./effect.js"; export const jsx = () => ask;',
  };
  expect(keeps(main, more, "main.jsx")).toBe(true);
});

test.each([
  ["an exported `require`", 'import { forms } from "./forms.js"; forms.handle(Ask, use, { ask: { control: (resume) => resume(1) } });'],
  ["a copy of the runtime", 'import { handle as own } from "./vendor.js"; own(Ask, use, clauses);'],
])("a control clause is not missed when it comes from %s", (_, line) => {
  const more = {
    "forms.js": 'export const forms = require("effc");',
    "vendor.js": 'const state = globalThis[Symbol.for("effc.runtime.v1")]; export const handle = (...args) => state.run(args);',
  };
  expect(keeps(`${HEAD} function use() { return ask() + 1; } ${line}`, more)).toBe(true);
});
