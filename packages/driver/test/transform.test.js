import { createRequire } from "node:module";
import { LIMITS, transform } from "@effc/driver";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { AS_MODULE, AS_SCRIPT, PRINTS, sandbox } from "../../project/test/sandbox.js";

const project = sandbox({
  "package.json": {},
  "esm/package.json": { type: "module" },
  "old/tsconfig.json": {
    compilerOptions: { target: "es2020", experimentalDecorators: true, jsx: "react", jsxFactory: "h" },
  },
});
const compile = (source, name = "a.js", options = {}) =>
  transform(source, { filename: project.path(name), ...options });

/** What the compiled program prints. */
function run(source, name, options) {
  let printed = "";
  const console = { log: (...values) => (printed += `${values.join(" ")}\n`) };
  const { code } = compile(source, name, { commonjs: true, ...options });
  new Function("require", "exports", "console", code.replace(/^\uFEFF?#!.*/, ""))(
    createRequire(__filename),
    {},
    console,
  );
  return printed;
}

describe("languages", () => {
  test.each([
    ["a.mjs", AS_MODULE],
    ["a.cjs", `${AS_SCRIPT}return;`],
    ["a.ts", `import { type Op } from "./types"; import { Gone } from "./gone"; let gone: Gone;${AS_MODULE}`],
    ["a.cts", `import fx = require("effc"); const { effect, handle, perform } = fx;${AS_SCRIPT.replace(/.*/, "")}`],
  ])("%s runs on both backends", (name, source) => {
    for (const backend of ["cps", "generator"]) expect(run(source, name, { backend })).toBe(PRINTS);
  });

  test("what Node 20 lacks is lowered, in twins too", () => {
    const source = `
      import { effect, handle, perform } from "effc";
      const Ask = effect("Ask", { ask: "once" });
      const twice = (method) => function (...args) { return 2 * method.apply(this, args); };
      enum Size { Small = 1, Large }
      class Box { accessor size = Size.Large; @twice get2(n: number) { return n * this.size; } }
      function body(): number {
        using _ = { [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: () => console.log("disposed") };
        return new Box().get2(perform(Ask.ask()) as number);
      }
      console.log(handle(Ask, body, { ask: { control: (resume) => resume(5) + 1 } }), /(?i:a)b/.test("Ab"));`;
    expect(run(source, "a.ts")).toBe("disposed\n21 true\n");
  });

  test("a namespace's variables are shared between its blocks and with the outside", () => {
    const source = `
      namespace N { export let n = 0, unset; export const step = 2; export const bump = () => ({ n } = { n: n + step }); }
      namespace N { export const read = (step = 0) => [n++, step, bump().n]; }
      N.n = 10;
      console.log(N.read(), N.n);`;
    expect(run(source, "a.ts")).toBe("10,0,13 13\n");
  });

  test("tsconfig.json chooses the JSX factory, the decorators and the meaning of fields", () => {
    const source = `
      const h = (tag: string, _props: null, child: string) => tag + ":" + child;
      const mark = (_prototype: object, key: string) => { console.log(key); };
      class A { unset: number; double = this.n * 2; constructor(private n: number) {} @mark method() {} }
      console.log(<b>{JSON.stringify(new A(2))}</b>);`;
    expect(run(source, "old/a.tsx")).toBe('method\nb:{"n":2,"double":4}\n');
  });

  test.each(["", "@keep"])("below ES2022, every kind of member keeps its meaning and its twin: %j", (decorator) => {
    const source = `
      import { effect, handle, perform } from "effc";
      const Ask = effect("Ask", { ask: "once" });
      const keep = (type) => type;
      class Base { set x(value) { console.log("set", value); } base() { return perform(Ask.ask()); } }
      ${decorator} class A extends Base {
        x = 1;
        #own = 2;
        static { console.log("block"); }
        #hidden() { return super.base() + this.#own; }
        static has(value) { return #own in value; }
        run() { return this.#hidden() + super.base(); }
        arrow = () => this.run();
      }
      const a = new A();
      console.log(handle(Ask, a.arrow, { ask: { control: (resume) => resume(1) + 10 } }), A.has(a), Reflect.ownKeys(a));`;
    for (const backend of ["cps", "generator"])
      expect(run(source, "old/a.ts", { backend })).toBe("block\nset 1\n24 true arrow\n");
  });

  test("a spread in JSX is read before the attributes after it", () => {
    const source = `/** @jsxRuntime classic */ /** @jsx h */
      const h = (_tag, props) => props.a, props = { a: 1 };
      console.log(<b {...props} b={(props.a = 2)} />);`;
    expect(run(source, "a.jsx")).toBe("1\n");
  });

  test.each([
    ["a.js", {}, "commonjs"],
    ["a.ts", {}, "commonjs"],
    ["a.mjs", {}, "module"],
    ["esm/a.js", {}, "module"],
    ["esm/a.cjs", {}, "commonjs"],
    ["a.js", { unmarked: "module" }, "module"],
  ])("%s %j with no import or export is %s", (name, options, format) => {
    const result = compile("globalThis.call = (f) => f() + 1;", name, options);
    expect(result.format).toBe(format);
    expect(result.code).toMatch(format === "module" ? /from "effc\/runtime\/v2"/ : /require\("effc\/runtime\/v2"\)/);
  });

  test.each([
    ["commonjs", '(function (make) { typeof exports === "object" ? make(exports) : make({}); })(function (exports) { exports.f = f; });'],
    ["commonjs", 'if (typeof module === "object" && module) module.exports = f;'],
    ["commonjs", "function load(require) { return require(1); } exports.f = f;"],
    ["module", 'globalThis.isNode = typeof require === "function";'],
    ["module", 'function require() {} (function (module) { return () => [module.id, require("a")]; })({});'],
  ])("a bundler gets %s for: %s", (format, source) => {
    expect(compile(`function f(g) { return g() + 1; } ${source}`, "a.js", { unmarked: "module" }).format).toBe(format);
  });

  test("TypeScript that is left to the host is still TypeScript of the same meaning", () => {
    const source = `${AS_MODULE}let n: unknown = 1; (n as number)++; (<number>n)++; console.log(n);`;
    expect(run(compile(source, "a.ts", { lower: false }).code, "a.ts")).toBe(`${PRINTS}3\n`);
  });

  test("effc's own output is not compiled again", () => {
    const { code } = compile(AS_MODULE);
    expect(compile(code)).toMatchObject({ code, changed: false });
  });
});

describe("files as people save them", () => {
  const text = `#!/usr/bin/env node\n${AS_MODULE}const größe = "→"; console.log(größe);`;
  const utf16 = (mark) => Buffer.from(mark + text, "utf16le");
  test.each([
    ["a byte-order mark", Buffer.from(`\uFEFF${text}`)],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["UTF-16LE", utf16("\uFEFF")],
    ["UTF-16BE", utf16("\uFEFF").swap16()],
    ["UTF-16 with no mark", utf16("")],
    ["Latin-1 in a comment", Buffer.concat([Buffer.from(text), Buffer.from(" // é", "latin1")])],
  ])("%s", (_name, bytes) => {
    expect(run(bytes)).toBe(`${PRINTS}→\n`);
    expect(compile(bytes).code).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  test.each(["", "\uFEFFconst  a = 1 ;\r\n// b\r\n", "export const add = (a, b) => 1 + 2"])(
    "%j comes back as it is",
    (code) => {
      expect(compile(Buffer.from(code), "a.js", { sourceMaps: true })).toMatchObject({
        code,
        changed: false,
        map: null,
      });
    },
  );

  test.each([
    [Buffer.from('let a;\nlet b = "é";', "latin1"), /a\.js:2:10: This byte is not UTF-8[^]*Save the file as UTF-8/],
    [Buffer.from("let é;", "latin1"), /a\.js:1:5: This byte is not UTF-8/],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), /UTF-32/],
    ['import a from "a";\nlet b = ;', /a\.js:2:9: Unexpected token \[EFFC_SYNTAX\][^]*> 2 \| let b = ;/],
    [`${"a;".repeat(9999)}let = = 1;`, /^[^]{0,600}$/],
  ])("bad file %# gets a message that names the cause", (source, message) => {
    expect(() => compile(source)).toThrow(message);
  });
});

describe("limits", () => {
  test("a chain near the limit compiles, though Node's own stack is too small for it", () => {
    const terms = LIMITS.nesting - 50;
    const source = `${AS_SCRIPT}const sum = (f) => f()${"+f.length".repeat(terms)}; console.log(sum((_) => 0));`;
    expect(run(source)).toBe(`${PRINTS}${terms}\n`);
  });

  test.each([
    ["brackets", "[".repeat(1e6), /deeper than the limit of 10000/],
    ["members", `a${".b".repeat(LIMITS.nesting + 1)}`, /deeper than the limit of 10000/],
    ["functions", `${"() => ".repeat(LIMITS.functions + 1)}0`, /Functions are nested deeper than the limit of 200/],
    ["bytes", " ".repeat(LIMITS.size + 1), /the limit is 16 MiB/],
  ])("too many %s are refused", (_what, source, message) => {
    expect(() => compile(source)).toThrow(message);
  });
});

test("a map leads through an earlier tool's map to the original, from the direct form and from the twin", () => {
  const original = "type A = 1;\n\n\nexport function f(g: () => A) {\n  return g() + marker;\n}\n";
  const first = compile(original, "a.ts", { compile: false, sourceMaps: true });
  project.write({ "a.js.map": first.map });
  const { code, map } = compile(`${first.code}//# sourceMappingURL=a.js.map`, "a.js", { sourceMaps: true });
  const places = code.split("\n").flatMap((text, index) => {
    const column = text.indexOf("marker");
    return column < 0 ? [] : [originalPositionFor(new TraceMap(map), { line: index + 1, column })];
  });
  expect(places.length).toBeGreaterThan(1);
  for (const place of places) expect(place).toMatchObject({ source: project.path("a.ts"), line: 5, column: 15 });
  expect(code).not.toContain("sourceMappingURL");
});
