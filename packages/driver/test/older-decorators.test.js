// Under experimentalDecorators a program means what tsc makes of it.
import { createRequire } from "node:module";
import { transform } from "@effc/driver";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import ts from "typescript";
import { sandbox } from "../../project/test/sandbox.js";

const HEAD = `
  import { effect, handle, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  const say = log;
  const show = (value) => (Array.isArray(value) ? value.map(show).join() : value?.name);
  const note = (name: string, tell = log) => (tell("made " + name), (_on, key, third) => void say([name, key, typeof third].join()));
  const Reflect = { metadata: (key, value) => () => void say(key + " " + show(value)) };
  const watched = (prototype, key) => void Object.defineProperty(prototype, key, { set: (v) => say("set " + v) });`;

/** The second time, each `log` suspends. `say` is for the calls that the language makes, which are barriers. */
const TAIL = `
  body();
  handle(Ask, () => ((log = (line) => perform(Ask.ask(line))), body()), {
    ask: { control: (resume, line) => [say(line), resume()] },
  });`;

const BODIES = {
  "order of evaluation": `
    @note("class") class A {
      @note("static") static s = 1;
      @note("field") x = 1;
      constructor(@note("constructor", say) a?: string, @note("property", say) private b?: number) {}
      @note("outer") @note("inner") m(@note("parameter", say) c: boolean) { log("m"); }
      @note("getter") get g(): string { return ""; }
      @note("accessor") accessor y = 2;
    }
    new A().m(true);`,
  "members alone": `class A { @note("x") x?: string; @note("y") y = 1; } log(Object.keys(new A()).join());`,
  "a setter on the prototype": `class A { @watched x = 1; } new A().x = 2;`,
  metadata: `
    type Id = string; enum Size { Small } interface Shape {} class Other {}
    class A {
      @note("a") a: Id; @note("b") b: Size; @note("c") c: Shape; @note("d") d: Map<string, Other>; @note("e") e: string | null;
      @note("m") async m(other: Other, when: Date, list: number[]): Promise<void> {}
    }`,
  "a type of the function around": `
    type Count = number;
    [1].forEach(() => { class A { @note("n") n: Count; } });`,
  "a class that its decorator replaces": `
    const extend = (Base) => class extends Base { name() { return "<" + super.name() + ">"; } };
    @extend class A { static make() { return new A(); } name() { log("name"); return "a"; } }
    log(A.make().name());`,
};

function run(code) {
  const lines = [];
  new Function("require", "exports", "log", code)(createRequire(__filename), {}, (line) => void lines.push(line));
  return lines;
}

const DIALECTS = [true, false].map((isNew) => ({
  ...{ experimentalDecorators: true, emitDecoratorMetadata: true },
  ...{ useDefineForClassFields: isNew, strict: isNew },
}));

test.each(Object.keys(BODIES))("%s is as with tsc, directly and under a control handler", (name) => {
  const program = `${HEAD} function body() { ${BODIES[name]} log("end"); }`;
  for (const dialect of DIALECTS) {
    const compilerOptions = { ...dialect, module: "commonjs", target: "es2022" };
    const expected = run(ts.transpileModule(`${program} body(); body();`, { compilerOptions }).outputText);
    expect(expected.at(-1)).toBe("end");
    for (const backend of ["cps", "generator"])
      expect(run(transform(program + TAIL, { filename: "a.ts", backend, dialect, commonjs: true }).code)).toEqual(
        expected,
      );
  }
});

const [dialect] = DIALECTS;

test("the source map leads to the source", () => {
  const source =
    'const keep = (type) => type;\n\n@keep\nexport class A {\n  m() {\n    throw new Error("here");\n  }\n}';
  const { code, map } = transform(source, { filename: "a.ts", dialect, sourceMaps: true });
  const before = code.slice(0, code.indexOf('new Error("here")')).split("\n");
  const position = originalPositionFor(new TraceMap(map), { line: before.length, column: before.at(-1).length });
  expect(position).toMatchObject({ line: 6, column: 10 });
});

test.each([
  ["const A = class {\n  @keep m() {}\n};", dialect, /only on a class declaration/],
  ["class A {\n  @keep #m() {}\n}", dialect, /not #private/],
  ["class A {\n  m(@keep a) {}\n}", {}, /parameter decorator needs/],
])("%j is refused at its decorator", (source, dialect, reason) => {
  expect(() => transform(source, { filename: "a.ts", dialect })).toThrow(reason);
  expect(() => transform(source, { filename: "a.ts", dialect })).toThrow(/a\.ts:2:/);
});

test("effc run and effc/jest follow tsconfig.json, with JSX and either kind of module", async () => {
  const service = `
    const h = (tag: string) => tag;
    export const seen: unknown[] = [];
    Object.assign(Reflect, { metadata: (_key: string, types: Function[]) => () => void seen.push(types[0].name) });
    const inject = (_type: unknown, _key: unknown, index: number) => void seen.push(index);
    export class Service { constructor(@inject when: Date) {} view = <b />; }`;
  const project = sandbox({
    "package.json": { jest: { transform: { "\\.[cm]?[jt]sx?$": "effc/jest" } } },
    "tsconfig.json": { compilerOptions: { ...dialect, jsx: "react", jsxFactory: "h" } },
    "service.tsx": service,
    "old.cts":
      'import path = require("node:path"); const keep = (a) => a; @keep class Old { static sep = path.posix.sep; } export = Old;',
    "main.ts":
      'import Old from "./old.cts"; import { seen, Service } from "./service"; console.log(seen.join(), new Service(null).view, Old.sep);',
    "a.test.ts": `import { seen, Service } from "./service";
      test("a", () => expect([seen, new Service(null).view]).toEqual([["Date", 0], "b"]));`,
  });
  expect(await project.effc(["run", "main.ts"])).toMatchObject({ stdout: "Date,0 b /\n", stderr: "" });
  expect(await project.run("jest", ["--coverage"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("1 passed"),
  });
}, 60_000);
