import generate from "@babel/generator";
import { parse } from "@babel/parser";
import { compile, CompileError } from "@effc/compiler";

const HEAD = `import { effect, handle, perform } from "effc";
const State = effect("State", { get: "once" }), Log = effect("Log", { log: "once" }), Amb = effect("Amb", { flip: "multi" });
`;

function run(source, options, plugins = []) {
  const file = parse(HEAD + source, { sourceType: "module", plugins });
  const { changed, report } = compile(file, { verify: true, ...options });
  return { changed, code: generate(file).code, ...report() };
}
const formsOf = ({ functions }) => Object.fromEntries(functions.map(({ name, form }) => [name, form]));
const liftsOf = ({ performs }) =>
  performs.map(({ operation, handlers }) => [operation, ...handlers.map(({ lift }) => lift)]);
/** The text of the copy of a function of the top level. */
const copyOf = (code, name) => new RegExp(`^function ${name}\\$[A-Z]\\w*\\([^]*?^}`, "m").exec(code)[0];

describe("selection", () => {
  const source = `
    const square = (x) => Math.abs(x * x);
    function main() { return report(square(2)); }
    export const report = (x) => console.log(format(x));
    export class Box { get value() { return report(1); } }
    main();`;

  test.each(["cps", "generator"])("gives a %s twin only where a control operation may be reached", (backend) => {
    expect(formsOf(run(source, { backend }))).toEqual({
      square: "untouched",
      main: "untouched",
      report: backend,
      value: "untouched",
    });
  });

  test("gives no twin to an arrow whose `arguments` an eval may read", () => {
    const source = `export function owner() { const around = () => g(() => eval("arguments")); return g(around); }`;
    expect(formsOf(run(source))).toMatchObject({ owner: "generator", around: "untouched" });
  });

  test("leaves a file with nothing to translate alone", () => {
    expect(run("export const add = (a, b) => Math.max(a, b) + 1;").changed).toBe(false);
  });

  test("gives the factory of a module wrapper no twin", () => {
    const wrapper = `(function (factory) { typeof define === "function" ? define(factory) : factory(); })(function make() { work(); });`;
    expect(formsOf(run(wrapper)).make).toBe("untouched");
  });

  test("leaves calls that a bundler must see as they are written", () => {
    const { code } = run(`export function f() { g(); return [import.meta.glob("./*.js"), require.resolve("a")]; }`);
    expect(code.match(/import\.meta\.glob\("\.\/\*\.js"\), require\.resolve\("a"\)/g)).toHaveLength(2);
  });

  test.each([
    ["(async () => await f())", "()"],
    ["(async () => await f())", ".call(1)"],
    ["({ run() { g(); } })", ".run?.()"],
    ["(function* () { yield g(); })", "().next()"],
  ])("marks %s as pure, and not its call %s", (value, call) => {
    const isMarked = (source) => run(source).code.includes("@__PURE__");
    expect([isMarked(`export const made = ${value};`), isMarked(`${value}${call};`)]).toEqual([true, false]);
  });
});

describe("lift inference", () => {
  const nested = `
    function work() { perform(Log.log(1)); return perform(State.get()); }
    handle(State, () => handle(Log, work, { log() {} }), { get: () => 1 });`;

  test("counts the handlers on the way, and leaves no look-up in the copy", () => {
    const result = run(nested);
    expect(liftsOf(result)).toEqual([
      ["Log.log", 0],
      ["State.get", 1],
    ]);
    const copy = copyOf(result.code, "work");
    expect(copy).toMatch(/^function work\$Log\(handler\$\)[^]*handler\$\.clauses\.log\(1\)[^]*handler\$\.outside/);
    expect(copy).not.toMatch(/\$(find|ask|send)|\bperform\(/);
  });

  test("puts a copy beside its function, and not at the handle", () => {
    const { code } = run(`
      function work() { return perform(State.get()); }
      export function main() { const extra = 0; return handle(State, () => work() + extra, { get: () => 1 }); }`);
    expect(copyOf(code, "work")).toContain("handler$.clauses.get()");
    expect(code).toContain("work$State(handler$) + extra");
  });

  test("follows a capability through a parameter, past a handler of the same effect", () => {
    const result = run(`
      function read(cap) { return perform(cap.get()) + perform(State.get()); }
      handle(State, (outer) => handle(State, () => read(outer), { get: () => 2 }), { get: () => 1 });`);
    expect(liftsOf(result)).toEqual([
      ["cap.get", 1],
      ["State.get", 0],
    ]);
  });

  test("leaves the body of an exported wrapper to the look-up", () => {
    const result = run(`
      export const all = (body) => handle(Amb, body, { flip: { control: (resume) => [resume(true), resume(false)] } });
      all(() => perform(Amb.flip()));`);
    expect(result.performs).toMatchObject([{ handlers: [], lookup: "no handle in this file is known to be around it" }]);
  });

  test("leaves an imported effect to the look-up, since its binding may change", () => {
    const result = run(`import { Ask } from "./ask.js"; handle(Ask, () => perform(Ask.ask()), { ask: () => 1 });`);
    expect(liftsOf(result)).toEqual([["Ask.ask"]]);
    expect(result.code).toContain('$find(maker, "ask")');
  });

  test("resolves the same when pruning has taken every twin", () => {
    const source = `
      function inner() { return perform(State.get()); }
      function outer() { return 1 + inner(); }
      handle(State, () => 1 + outer(), { get: { abort: () => 0 } });`;
    const result = run(source, { need: () => "direct" });
    expect(liftsOf(result)).toEqual([["State.get", 0]]);
    expect(copyOf(result.code, "outer")).toMatch(/(\S+) = inner\$State\(handler\$\);\s+if \(\1 === handler\$\) return \1;/);
  });

  test("says why a look-up remains", () => {
    expect(run(nested, { optimise: false }).performs.map(({ lookup }) => lookup)).toEqual(
      Array(2).fill("the optimiser is off"),
    );
    expect(run("export const f = (op) => perform(op);").performs[0].lookup).toBe(
      "the operation is known only at run time",
    );
  });
});

describe("the size of the output", () => {
  const nest = (depth, wrap) => `export const f = ${Array.from({ length: depth }).reduce(wrap, "() => g()")};`;
  const SHAPES = {
    arrows: (inner) => `() => g(${inner})`,
    "methods of literals": (inner) => `() => g({ m() { return g(${inner}); } })`,
    "async functions": (inner) => `async () => await g(${inner})`,
    "known handlers": (inner) => `() => handle(State, ${inner}, { get: () => perform(State.get()) })`,
  };

  test.each(Object.keys(SHAPES))("does not double with each level of nested %s", (shape) => {
    const [shallow, deep] = [6, 12].map((depth) => run(nest(depth, SHAPES[shape])).code.replace(/\s/g, "").length);
    expect(deep / shallow).toBeLessThan(5);
  });
});

test("a call inside syntax that effc does not know is an error with a place and a way out", () => {
  let error;
  try {
    run("export const f = () => 1 + do { g(); };", {}, ["doExpressions"]);
  } catch (caught) {
    error = caught;
  }
  expect(error).toBeInstanceOf(CompileError);
  expect(error).toMatchObject({ code: "EFFC_UNSUPPORTED_SYNTAX", position: { line: 3, column: 27 } });
  expect(error.wayOut).toMatch(/statement of its own/);
});
