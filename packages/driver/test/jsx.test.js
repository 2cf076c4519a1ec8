import { createRequire } from "node:module";
import { transformSync } from "@babel/core";
import effc from "@effc/babel";
import { transform } from "@effc/driver";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { sandbox } from "../../project/test/sandbox.js";

const project = sandbox({
  "package.json": {},
  "classic/tsconfig.json": { compilerOptions: { jsx: "react", jsxFactory: "h", jsxFragmentFactory: "Group" } },
});
const compile = (source, name, options) => transform(source, { filename: project.path(name), ...options }).code;
const babel = (source, plugins, name = "a.jsx") =>
  transformSync(source, { configFile: false, sourceType: "script", filename: project.path(name), plugins }).code;
const reactJsx = (options) => ["@babel/plugin-transform-react-jsx", { throwIfNamespace: false, ...options }];

/** What a script returns. Each function that it requires from a JSX runtime is `factory(name)`. */
function run(code, factory = (name) => (...args) => [name, ...args]) {
  const [jsx, jsxs, createElement] = ["jsx", "jsxs", "createElement"].map(factory);
  const modules = { "react/jsx-runtime": { jsx, jsxs, Fragment: "Fragment" }, "react": { createElement } };
  const load = (specifier) => modules[specifier] ?? createRequire(__filename)(specifier);
  return new Function("require", "exports", `${code}; return exports.result;`)(load, {});
}

const HEAD = `const { effect, handle, perform } = require("effc");
  const Ask = effect("Ask", { ask: "multi" }), ask = () => perform(Ask.ask());
  const under = (body) => handle(Ask, body, { ask: { control: (resume) => [resume(1)] } });`;

test.each(["classic", "automatic"])("elements mean what they do to Babel, with the %s runtime", (runtime) => {
  const source = `/** @jsxRuntime ${runtime} */
    const React = { ...require("react"), Fragment: "Fragment" }, ui = { Part: "part" }, _jsx = "taken", É = "accent";
    let n = 0;
    const props = { key: "spread", a: 1 };
    exports.result = (function () { return [
      <a />, <ui.Part on data-x="&lt;\\n
        b" xml:lang='"' class={_jsx} />, <my-tag />, <svg:g />, <this.Own />, <É />, <></>, <>{n++}</>,
      <a key={n++} b={n++}>{n++}</a>, <a {...props} key="k">one</a>, <a key="k" {...props} b=<i /> />,
      <p>
        two  lines &amp;
        {/* nothing */} {n++}<b>{[<i />]}</b>{" "}
      </p>,
    ]; }).call({ Own: "own" });`;
  const expected = run(babel(source, [reactJsx({ useSpread: true })]));
  expect(run(compile(source, "a.jsx"))).toEqual(expected);
  expect(run(compile(source, "a.jsx", { compile: false }))).toEqual(expected);
});

test("a continuation is captured through the automatic runtime, and resumed twice", () => {
  const factory = run(compile("exports.result = (tag, props) => tag(props);", "runtime.js"));
  const source = `${HEAD} const Item = ({ n }) => n + ask();
    exports.result = handle(Ask, () => <Item n={10} />, { ask: { control: (resume) => [resume(1), resume(2)] } });`;
  expect(run(compile(source, "a.jsx"), () => factory)).toEqual([11, 12]);
});

test("tsconfig.json names the factory and the fragment, and a comment wins over it", () => {
  const source = `${HEAD} const h = (tag) => tag + ask(), make = () => "made", Group = "group";
    exports.result = under(() => <></>);`;
  expect(run(compile(source, "classic/a.tsx"))).toEqual(["group1"]);
  expect(run(compile(`/** @jsx make */ ${source}`, "classic/a.tsx"))).toBe("made");
});

test("a setting that means nothing is refused", () => {
  expect(() => compile("/** @jsx a+b */\n<a />", "a.jsx")).toThrow(/:2:1: The JSX factory or fragment a\+b is not/);
  expect(() => compile("/** @jsxRuntime new */ <a />", "a.jsx")).toThrow(/no JSX runtime called new/);
});

test("the call of an element maps to the element", () => {
  const source = "/** @jsx make */\n\nconst made =   <a />;";
  const { code, map } = transform(source, { filename: project.path("a.jsx"), sourceMaps: true });
  const before = code.slice(0, code.indexOf('make("a"')).split("\n");
  const place = { line: before.length, column: before.at(-1).length };
  expect(originalPositionFor(new TraceMap(map), place)).toMatchObject({ line: 3, column: 15 });
});

describe.each([
  ["a bundler", (source, name, options) => babel(compile(source, name, { lower: false }), [reactJsx(options)])],
  ["Babel", (source, name, options) => babel(source, [effc, reactJsx(options)], name)],
])("where %s lowers JSX", (_, lower) => {
  const NAMED = { pragma: "h", pragmaFrag: "Group" };
  const LOCAL = `${HEAD} const h = () => "outer";
    function render(h) { ask(); { let Group = "a"; (() => (Group = "b"))(); ask(); return <></>; } }
    exports.result = under(() => render((tag) => tag));`;

  test("a twin keeps the variables that a comment or tsconfig.json names", () => {
    expect(run(lower(`/** @jsx h */ /** @jsxFrag Group */ ${LOCAL}`, "a.jsx"))).toEqual([["b"]]);
    expect(run(lower(LOCAL, "classic/a.jsx", NAMED))).toEqual([["b"]]);
  });

  test("a twin keeps a variable named React", () => {
    const source = `${HEAD} const render = (React) => (ask(), <a />);
      exports.result = under(() => render({ createElement: (tag) => tag }));`;
    expect(run(lower(source, "a.jsx"))).toEqual(["a"]);
  });

  test("an element is a call if the file's comments settle its meaning", () => {
    const source = `/** @jsxRuntime classic */ /** @jsx h */ ${HEAD} const h = (tag) => tag + ask();
      exports.result = under(() => <a />);`;
    expect(run(lower(source, "a.jsx"))).toEqual(["a1"]);
  });

  test("the host's own settings are otherwise obeyed", () => {
    const source = `${HEAD} exports.result = under(() => <a>{ask()}</a>);`;
    expect(run(lower(source, "classic/a.jsx", { runtime: "automatic" }))).toEqual([["jsx", "a", { children: 1 }]]);
  });
});

test("under effc/jest an element is a call, and a mock's factory may hold one", async () => {
  const tests = sandbox({
    "package.json": { jest: { transform: { "\\.jsx?$": "effc/jest" } } },
    "tsconfig.json": { compilerOptions: { jsx: "react-jsx", jsxImportSource: "." } },
    "jsx-runtime.js": 'export const jsx = (tag) => (tag === Fragment ? tag : tag()), Fragment = "fragment";',
    "view.js": "",
    "a.test.jsx": `import { View } from "./view.js"; ${HEAD}
      jest.mock("./view.js", () => ({ View: () => <></> }));
      const Item = () => ask();
      test("elements", () => console.log(JSON.stringify([under(() => <Item />), <View />])));`,
  });
  expect(await tests.output("jest", ["--verbose"])).toContain('[[1],"fragment"]');
});
