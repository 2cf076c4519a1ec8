// What each function needs. A program prints the same linked as compiled alone, and `idle` is left as it is written.
import { transform } from "@effc/driver";
import { sandbox } from "../../project/test/sandbox.js";
import { linkFrom } from "./support.js";

const HEAD = `import { bindHandlers, effect, handle, handleAsync, mask, perform } from "effc";
  import { chain, defer, fork, reader, runAsync, service, sleep, timeout, wait, withResources, withServices } from "effc/std";
  const Ask = effect("Ask", { ask: "once" });
  const ask = () => perform(Ask.ask());
  const bracket = { ask: { control: (resume) => "<" + resume(1) + ">" } };
  const tick = (ms = 0) => new Promise((done) => setTimeout(done, ms));
  const lose = (value) => ((globalThis.lost = value), globalThis.lost);
  const log = [];
  lose(async function idle(f) { try { return await f(); } catch { return String(f).trim(); } });`;

/** Name, program, what `main` gives, and whether `idle` is left alone. */
const CASES = [
  ["a handler ends what its effect needs", "lose(() => handle(Ask, ask, bracket)); const main = () => lost();", "<1>", true],
  ["a handler of a list does too", 'const B = effect("B", { b: "once" }); const main = lose(() => handle([B, Ask], ask, bracket));', "<1>", true],
  ["a class instance does too", "class Two { ask() { return 2; } } const main = lose(() => handle(Ask, ask, new Two()));", "2", true],
  ["an async function keeps its handlers", "async function f() { await tick(); return ask(); } const main = () => handle(Ask, () => f(), { ask: () => 2 });", "2", true],
  ["a bound callback has them", "async function f() { await tick(); return new Promise((done) => setTimeout(bindHandlers(() => done(ask())))); } const main = () => handle(Ask, () => f(), { ask: () => 2 });", "2", true],
  ["a generator has those of its maker", "function* g() { yield ask(); } async function make() { await tick(); return g(); } async function main() { return [...(await handle(Ask, () => make(), { ask: () => 2 }))]; }", "2", true],
  ["a default is performed under the performer's handlers", 'const D = effect("D", { d: "once" }, { d: ask }); async function f() { await tick(); return perform(D.d()); } const main = () => handle(Ask, () => f(), { ask: () => 2 });', "2", true],
  ["a bound function has its twin", "const make = () => ask.bind(null); const bound = make(); const main = () => handle(Ask, bound, bracket);", "<1>", true],
  ["a callback of data's own method is not lost", 'const main = () => handle(Ask, () => JSON.parse("[1]").map(ask), bracket);', "<1>", true],
  ["a reader's value is followed", 'const Db = reader("Db"); const query = () => Db.get().run(); const main = () => runAsync(() => Db.provide({ run: () => wait(tick()) ?? 3 }, query));', "3", true],
  ["a service's too", 'const Db = service("Db", () => ({ run: () => (sleep(1), 3) })); const main = () => runAsync(() => withServices(() => Db.get().run()));', "3", true],
  ["a chain of wrappers is followed", 'const N = reader("N"); const own = (body) => "(" + body() + ")"; const all = chain(N.as(3), own); const main = () => runAsync(() => all(() => (sleep(1), N.get())));', "(3)", true],
  ["a clean-up may wait", "const open = () => defer(() => (sleep(1), log.push(4))); const use = () => withResources(open); const main = () => runAsync(use).then(() => log);", "4", true],
  ["a clause that is missing leaves the request to go on", "const inner = (clauses) => handle(Ask, ask, clauses); inner({ ask: () => 0 }); const main = () => handle(Ask, () => inner({}), bracket);", "<1>", true],
  ["one that is deleted does too", "const clauses = { ask: () => 0 }; delete clauses.ask; const inner = () => handle(Ask, ask, clauses); const main = () => handle(Ask, inner, bracket);", "<1>", false],
  ["so does a handler of another effect from the same place", 'const make = () => effect("E", { ask: "once" }); const [A, B] = [make(), make()]; const inner = () => handle(A, () => perform(B.ask()), { ask: () => 0 }); const main = () => handle(B, inner, bracket);', "<1>", true],
  ["a mask passes a handler", "const inner = () => handle(Ask, () => mask(Ask, ask), { ask: () => 0 }); const main = () => handle(Ask, inner, bracket);", "<1>", true],
  ["a capability does too", "const inner = (own) => handle(Ask, () => perform(own.ask()), { ask: () => 0 }); const main = () => handle(Ask, (own) => inner(own), bracket);", "<1>", true],
  ["a catch does not see an abort", 'function f() { try { return new (class { v = ask(); })(); } catch { log.push("seen"); } } const main = () => [handle(Ask, () => f(), { ask: { abort: () => 5 } }), log];', "5,", false],
  ["nor one from a getter", 'const o = { get v() { return ask(); } }; function f() { try { return o.v; } catch { log.push("seen"); } } const main = () => [handle(Ask, () => f(), { ask: { abort: () => 5 } }), log];', "5,", false],
  ["an abort stops a sibling", 'async function sibling() { await tick(5); log.push("went on"); } async function fails() { await 0; ask(); } const both = () => Promise.allSettled([sibling(), fails()]); async function main() { const error = await handleAsync(Ask, both, { ask: { abort: () => 6 } }); await tick(20); return [error, log]; }', "6,", false],
  ...[
    ["through a function that returns the promise", "const relay = () => slow(); const task = async () => void (await relay());", true],
    ["through a method of a built-in's name", "const repo = lose({ find: slow }); const task = () => repo.find();", true],
    ["to a function that was lost", "const found = lose(slow); const task = () => found();", false],
  ].map(([name, setUp, isPrecise]) => [
    `a cancellation goes ${name}`,
    `async function slow() { try { await tick(30); log.push("went on"); } finally { log.push("stopped"); } } ${setUp}
      const main = () => runAsync(() => timeout(1, task)).catch(() => tick(50)).then(() => log);`,
    "stopped",
    isPrecise,
  ]),
  ["a fork that fails cancels a task that has no signal", 'async function slow() { await tick(30); log.push("went on"); } const main = () => runAsync(() => (fork(() => null.x), slow())).catch(() => tick(50)).then(() => log);', "", true],
];

const plans = CASES.map(([, program]) => {
  const source = `${HEAD}\n${program}\nexport const result = String(await main());`;
  const linked = linkFrom({ "main.mjs": source });
  return { alone: transform(source, { filename: "main.mjs" }).code, linked: linked.compiled("main.mjs", { optimise: true }) };
});

let results;
beforeAll(async () => {
  const files = plans.flatMap((codes, index) => Object.entries(codes).map(([how, code]) => [`${how}${index}.mjs`, code]));
  const script = `const results = {};
    for (const name of ${JSON.stringify(files.map(([name]) => name))}) results[name] = await import("./" + name).then((m) => m.result, String);
    console.log(JSON.stringify(results));`;
  results = JSON.parse(await sandbox({ ...Object.fromEntries(files), "run.mjs": script }).node(["run.mjs"]));
});

test.each(CASES.map((entry, index) => [...entry, index]))("%s", (_name, _program, gives, isPrecise, index) => {
  expect([results[`alone${index}.mjs`], results[`linked${index}.mjs`]]).toEqual([gives, gives]);
  expect(/function idle\(f\) \{\s*try \{\s*return await f\(\);/.test(plans[index].linked)).toBe(isPrecise);
});

test("a handler in code that nothing uses gives no twin", () => {
  const lib = `import { effect, handle, perform } from "effc";
    const Ask = effect("Ask", { ask: "once" });
    export const ask = () => perform(Ask.ask());
    export const plainly = () => handle(Ask, ask, { ask: () => 1 });
    export const all = () => handle(Ask, ask, { ask: { control: (resume) => [resume(1)] } });`;
  const twins = (name) => linkFrom({ "main.js": `import { ${name} } from "./all.js"; ${name}();`, "all.js": 'export * from "./lib.js";', "lib.js": lib }).twinsIn("lib.js");
  expect([twins("plainly"), twins("all")]).toEqual([[], ["ask", "control"]]);
});

test("clauses that are all functions need no means to unwind, wherever they are written", () => {
  const compiled = (clause) => {
    const main = `import { effect, handle } from "effc"; import { clauses } from "./clauses.js";
      handle(effect("Ask", { ask: "once" }), () => {}, clauses);`;
    const files = { "main.js": main, "clauses.js": `export const clauses = { ask: ${clause} };` };
    return linkFrom(files).compiled("main.js", { optimise: true });
  };
  expect(["() => 1", "{ abort: () => 1 }", "{}"].map((clause) => compiled(clause).includes("$plainly("))).toEqual([true, false, false]);
});

describe("effc/react", () => {
  const head = `import { effect, perform } from "effc"; import { Handlers, useHandled, useTask } from "effc/react";
    import { reader, sleep, wait } from "effc/std"; import { jsx } from "react/jsx-runtime"; import { useState } from "react";
    const Toast = effect("Toast", { show: "once" }), User = reader("User");
    const show = () => perform(Toast.show(User.get()));
    const load = () => (sleep(1), User.get());
    function Other(props) { return props.render(); }
    function Page() { useTask(load, []); return jsx(Other, { onClick: useHandled(show) }); }`;
  const twins = (props) => {
    const files = { "main.js": `${head} jsx(Handlers, { ${props}, children: jsx(Page, {}) });`, "node_modules/react/index.js": "" };
    return linkFrom(files).twinsIn("main.js").sort();
  };

  test.each([
    ["effect: Toast, clauses: { show: useState()[1] }", ["load"]],
    ["effect: Toast, clauses: { show: useState()[1], other() { wait(1); } }", ["load"]],
    ['with: User.as("Ada")', ["load"]],
    ["with: function wrap(body) { return [body()][0]; }", ["load", "wrap"]],
    ['with: function wrap(body) { return User.provide("Ada", body); }', ["load", "wrap"]],
  ])("only a task that waits, and what it runs inside, gets a twin under { %s }", (props, expected) => {
    expect(twins(props)).toEqual(expected);
  });

  test.each(["{ control: (resume) => resume() }", "() => wait(1)"])("a callback gets one under the clause %s", (clause) => {
    expect(twins(`effect: Toast, clauses: { show: ${clause} }`)).toContain("show");
  });
});
