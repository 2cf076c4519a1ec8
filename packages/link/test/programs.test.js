// Programs that are linked by the command, and then run.
import { sandbox } from "../../project/test/sandbox.js";

/** `bystander` makes an unknown call, so it has a twin unless it is known that no such call can perform. */
const BYSTANDER = "function bystander() { return process.title.repeat(0); }";
const ASK = `import { effect, handle, handleAsync, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  const ask = () => perform(Ask.ask());
  const bracket = { ask: { control: (resume) => "<" + resume(1) + ">" } };`;

async function linked(main, more = {}, name = "main.js") {
  const files = Object.fromEntries(Object.entries(more).map(([file, text]) => [`src/${file}`, text]));
  const project = sandbox({ "package.json": { type: "module" }, [`src/${name}`]: `${main}\n${BYSTANDER}`, ...files });
  const { stderr } = await project.effc(["transform", "src", "--out-dir", "out", "--whole-program", "--backend", "cps"]);
  expect(stderr).toBe("");
  const isPrecise = !project.read("out/main.js").includes("bystander$cps");
  return { prints: (await project.node(["out/main.js"])).trim(), isPrecise };
}

test.concurrent("the fibers of effc/std", async () => {
  const main = `import * as std from "effc/std";
    const slowly = (n) => std.wait(Promise.resolve(n)) + bystander();
    function work() {
      const fiber = std.fork(() => (std.pause(), slowly(1)));
      const both = std.all([2, 3].map((n) => () => slowly(n))).map((n) => slowly(n));
      const first = std.race([() => slowly(4), () => std.sleep(5000)]);
      const nested = std.scope(() => std.timeout(5000, () => std.retry(() => std.shield(() => slowly(5)))));
      return [fiber.join(), both, first, nested, std.runFibers(() => (std.sleep(6), std.now()))].join();
    }
    console.log(await std.runAsync(work));`;
  expect(await linked(main)).toEqual({ prints: "1,2,3,4,5,6", isPrecise: true });
});

test.concurrent.each([
  ["an option", "runAsync(() => retry((n) => (n > 1 ? n : null.x), { when: () => relay(() => wait(true)) }))", "2"],
  ["a body", "runAsync(() => state().run(1, () => relay(() => wait(2))).join())", "2,1"],
  ["an export that is not described", "[...iterate((emit) => relay(() => emit(7)))].join()", "7"],
  ["a limit", "semaphore(1).run(() => relay(() => wait(3)))", "3"],
  ["a build", 'runAsync(() => withServices(service("S", () => relay(() => wait(4))).get))', "4"],
])("effc/std calls back: %s", async (_, expression, prints) => {
  const main = `import { iterate, retry, runAsync, semaphore, service, state, wait, withServices } from "effc/std";
    const relay = (f) => f();
    console.log(await ${expression});`;
  expect((await linked(main)).prints).toBe(prints);
});

test.concurrent.each([
  ["a generator that was made elsewhere", "const it = (function* () { yield ask(); })();", "{ const [a] = it; return a; }"],
  ["yield*", "const a = (function* () { yield ask(); })(), it = (function* () { yield* a; })();", "it.next().value"],
  ["an iterator", "const it = { [Symbol.iterator]: () => ({ next: () => ({ value: ask() }) }) };", "{ for (const n of it) return n; }"],
  ["an array with another iterator", "let it = []; it[Symbol.iterator] = function* () { yield ask(); }; it = it;", "Array.from(it, (n) => n + bystander())[0]"],
])("iteration keeps its twins: %s", async (_, setUp, body) => {
  const main = `${ASK} ${setUp} const first = () => ${body}; console.log(handle(Ask, () => first(), bracket));`;
  expect((await linked(main)).prints).toBe("<1>");
});

test.concurrent("a span of effc/otel calls a body that waits", async () => {
  const main = `import { span } from "effc/otel";
    import { runAsync, wait } from "effc/std";
    const relay = (f) => f();
    console.log(await runAsync(() => span("s", () => relay(() => wait(5)))));`;
  expect((await linked(main)).prints).toBe("5");
});

test.concurrent("chains of resumptions, and recursion that is captured, stay off the native stack", async () => {
  const main = `${ASK}
    const relay = (resume) => resume(1) + 1;
    function loop() { for (let i = 0; i < 100000; i++) ask(); return bystander().length; }
    const descend = (n) => (n === 0 ? ask() : descend(n - 1) + 1);
    const nest = (n) => handle(Ask, () => (n === 0 ? 0 : ask() + nest(n - 1)), clauses);
    const clauses = { ask: { control: (resume) => relay(resume) } };
    console.log(handle(Ask, loop, clauses), handle(Ask, () => descend(100000), clauses), nest(20000));`;
  expect(await linked(main)).toEqual({ prints: "100000 100002 40000", isPrecise: true });
});

test.concurrent("the body and clauses of a handleAsync are captured by one further out", async () => {
  const main = `${ASK}
    const Stop = effect("Stop", { stop: "once" });
    const inner = () => handleAsync(Stop, () => perform(Stop.stop(ask())), { stop: { abort: (n) => n + ask() } });
    console.log(await handleAsync(Ask, inner, { ask: { control: async (resume) => "<" + (await resume(1)) + ">" } }));`;
  expect(await linked(main)).toEqual({ prints: "<<2>>", isPrecise: true });
});

test.concurrent("under handleAsync, an async function is captured whoever calls it", async () => {
  const main = `${ASK}
    const Who = effect("Who", { who: "once" });
    async function later() { await 0; return ask() + bystander(); }
    const body = () => handle(Who, async () => (await 0, perform(Who.who())), { who: () => ask() });
    const clauses = { ask: { control: async (resume) => "<" + (await resume(1)) + ">" } };
    console.log(await handleAsync(Ask, () => Promise.resolve().then(bindHandlers(later)), clauses));
    console.log(await handleAsync(Ask, body, clauses));
    import { bindHandlers } from "effc";`;
  expect(await linked(main)).toEqual({ prints: "<1>\n<1>", isPrecise: true });
});

test.concurrent("a callback is followed through both kinds of module", async () => {
  const main = `${ASK}
    import whole, { named } from "./old.cjs";
    import { renamed, space } from "./barrel.js";
    import byDefault from "./new.js";
    const { once } = await import("./new.js");
    const calls = [whole.named, named, renamed, space.once, byDefault, once];
    console.log(handle(Ask, () => calls.map((call) => call(ask)).join("") + bystander(), bracket));`;
  const more = {
    "old.cjs": 'Object.defineProperty(exports, "__esModule", { value: true }); exports.named = require("./deep.cjs");',
    "deep.cjs": "module.exports = (f) => f();",
    "barrel.js": 'export { once as renamed } from "./new.js"; export * as space from "./star.js";',
    "star.js": 'export * from "./new.js";',
    "new.js": "export let once; once = (f) => f(); export default function (f) { return once(f); }",
  };
  expect(await linked(main, more)).toEqual({ prints: "<<<<<<111111>>>>>>", isPrecise: true });
});

test.concurrent("TypeScript's parameter properties and casts are followed", async () => {
  const main = `${ASK}
    enum Kind { One = 1 }
    abstract class Base { constructor(protected readonly source: () => number) {} abstract get(): number; }
    class Service extends Base { get(this: Service): number { return (this.source as () => number)!() * Kind.One; } }
    console.log(handle(Ask, () => new Service(ask).get() + bystander(), bracket));`;
  expect(await linked(main, {}, "main.ts")).toEqual({ prints: "<1>", isPrecise: true });
});

test.concurrent.each([
  ["JSX", "/** @jsx make */ const make = (tag, { f }) => f; const f = <a f={ask} />;", "main.jsx"],
  ["a namespace", "namespace N { export const f = () => ask(); } const { f } = N;", "main.ts"],
  ["a decorator", "let f; const keep = (m) => void (f = m); class A { @keep m() { return ask(); } }", "main.ts"],
  ["a replaced built-in", "let f; Array.prototype.findLast = (g) => (f = g); [].findLast(ask);", "main.js"],
  ["an added built-in", "let f; Array.prototype.keep = function () { f = this[0]; }; [ask].keep();", "main.js"],
  ["a thenable", "const f = await { then: (give) => give(ask) };", "main.js"],
])("a function that passes through %s keeps its callers' twins", async (_, declaration, name) => {
  const main = `${declaration.startsWith("/**") ? "/** @jsxRuntime classic */" : ""}${ASK} ${declaration}
    const use = () => f() + 1;
    console.log(handle(Ask, use, bracket));`;
  expect((await linked(main, {}, name)).prints).toBe("<2>");
});
