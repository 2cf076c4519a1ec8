import { expectFindings } from "./support";

expectFindings({
  "a direct call, and a chain": `
    function a() { return b(); }
    function b() { return log(); }
    logging(a);
    a(); // unhandled!`,
  "an exported function is no entry point": `export function greet() { log(); }`,
  "a handler for another effect": `asking(log); // unhandled!`,
  "two effects of one name": `
    const Twin = effect("Log", { log: "once" });
    logging(() => perform(Twin.log())); // unhandled!`,
  "a missing clause goes outward": `
    const State = effect("State", { get: "once", set: "once" });
    handle(State, () => perform(State.get()), { get: () => 1 });
    handle(State, () => handle(State, (s) => perform(s.set(1)), { get: () => 1 }), { set() {} });
    handle(State, (s) => perform(s.set(1)), { get: () => 1 }); // unhandled!`,
  "each use of a higher-order function has its own row": `
    const twice = (f) => { f(); f(); };
    twice(() => 1);
    logging(() => twice(log));
    asking(() => twice(ask));
    logging(() => twice(ask)); // unhandled!`,
  "a callback that is never called": `const ignore = (f) => 1; ignore(log); const kept = [log]; console.log(kept.length);`,
  "mutual recursion": `
    const even = (n) => (n ? odd(n - 1) : true), odd = (n) => (n ? even(n - 1) : ask());
    asking(() => even(4));
    even(4); // unhandled!`,
  "clauses run outside their handler": `
    logging(() => handle(Ask, ask, { ask: log }));
    handle(Ask, () => 1, { ask: log });
    handle(Ask, ask, { ask: () => ask() + 1 }); // unhandled!
    handle(Ask, () => logging(ask), { ask: { abort: log } }); // unhandled!
    handle(Log, () => 1, { log() {}, return: log }); // unhandled!`,
  masks: `
    asking(() => asking(() => mask(Ask, ask)));
    asking(() => mask(Log, ask));
    asking((cap) => mask(Ask, () => perform(cap.ask())));
    asking(() => mask(Ask, ask)); // unhandled!
    asking(() => asking(() => mask(Ask, () => mask(Ask, ask)))); // unhandled!`,
  defaults: `
    const Clock = effect("Clock", { now: "once", set: "once" }, { now: () => 0 });
    const Loud = effect("Loud", { say: "once" }, { say: log });
    perform(Clock.now());
    logging(() => perform(Loud.say()));
    handle(Loud, () => perform(Loud.say()), { say() {} });
    handle(Loud, () => mask(Loud, () => perform(Loud.say())), { say() {} }); // unhandled!
    perform(Clock.set(1)); // unhandled!
    perform(Loud.say()); // unhandled!`,
  "a shallow handler takes one request": `
    const once = (body) => handleShallow(Ask, body, { ask: { control: (resume) => resume(1) } });
    const every = (body) => handleShallow(Ask, body, { ask: { control: (resume) => every(() => resume(1)) } });
    once(ask);
    once(() => (Math.random() ? ask() : ask()));
    every(() => { for (;;) ask(); });
    asking(() => once(() => ask() + ask()));
    once(() => { for (let i = 0; i < 2; i++) ask(); }); // unhandled!
    once(() => [1, 2].map(ask)); // unhandled!`,
  "a continuation performs what is left of its body": `
    const suspend = (body) => logging(() => handle(Ask, body, { ask: { control: (resume) => resume } }));
    suspend(() => { log(); ask(); })();
    const later = suspend(() => { ask(); log(); });
    logging(() => later());
    suspend(() => { ask(); log(); })(); // unhandled!`,
  "what comes after a suspension belongs to whoever resumes": `
    const suspend = (body) => handle(Ask, body, { ask: { control: (resume) => resume } });
    const later = suspend(() => { ask(); log(); });
    logging(() => later());
    suspend(() => { log(); ask(); }); // unhandled!
    suspend(() => { if (Math.random()) ask(); log(); }); // unhandled!
    handle(Ask, () => { ask(); log(); }, { ask: { control: (resume) => resume(1) } }); // unhandled!`,
  "a literal flag decides a branch": `
    const work = (loud) => { if (loud) log(); }, pass = (quiet) => (!quiet ? log() : work(false));
    work(false);
    pass(true);
    work(true); // unhandled!
    pass(); // unhandled!
    pass(Math.random() ? true : undefined); // unhandled!
    [true, undefined].forEach(pass); // unhandled!`,
  "a fallback that is never needed": `
    const orLog = (choose) => choose() ?? log();
    orLog(() => ({ chosen: true }));
    orLog(() => (Math.random() ? { chosen: true } : undefined)); // unhandled!`,
  "methods, inheritance and super": `
    class Base { run() { return this.step(); } step() { return 1; } }
    class Loud extends Base { step() { return log(); } }
    class Louder extends Loud { step() { return super.step(); } }
    class Quiet extends Loud { step() { return 2; } }
    new Base().run();
    new Quiet().run();
    new Loud().run(); // unhandled!
    new Louder().run(); // unhandled!`,
  "two objects of one class": `
    class Job { #work; constructor(work) { this.#work = work; } run() { return this.#work(); } static of(f) { return new Job(f); } }
    Job.of(() => 1).run();
    asking(() => Job.of(ask).run());
    Job.of(log).run(); // unhandled!`,
  "prototypes by hand": `
    function Old(f) { this.f = f; }
    Old.prototype.run = function () { return this.f(); };
    new Old(() => 1).run();
    new Old(log).run(); // unhandled!`,
  "two queues from one factory": `
    const makeQueue = () => { const jobs = []; return { add: (job) => jobs.push(job), run: () => jobs.forEach((job) => job()) }; };
    const quiet = makeQueue(), loud = makeQueue();
    quiet.add(() => 1);
    loud.add(log);
    quiet.run();
    loud.run(); // unhandled!`,
  "effects from a factory": `
    const makeState = () => {
      const State = effect("State", { get: "once" });
      return [() => perform(State.get()), (body) => handle(State, body, { get: () => 1 })];
    };
    const [getA, withA] = makeState(), [getB, withB] = makeState();
    withA(getA);
    withB(() => withA(() => getA() + getB()));
    withA(getB); // unhandled!`,
  containers: `
    const table = { quiet: () => 1, loud: log }, map = new Map();
    map.set("quiet", () => 1).set("loud", log);
    table.quiet();
    map.get("quiet")();
    table.loud(); // unhandled!
    map.get("loud")(); // unhandled!
    for (const f of new Set([log])) f(); // unhandled!
    Object.values(table).forEach((f) => f()); // unhandled!
    [[log]].flat().filter(Boolean).at(0)(); // unhandled!`,
  "call, apply, bind and spread": `
    const forward = (f, ...args) => f(...args), second = (a, b) => b();
    const bound = second.bind(null, log);
    forward(second, log, () => 1);
    bound(() => 1);
    log.call(null); // unhandled!
    second.apply(null, [1, log]); // unhandled!
    forward(second, 1, log); // unhandled!
    bound(log); // unhandled!`,
  "default arguments run only where they are needed": `
    const run = (f = log) => f(), open = ({ f = log } = {}) => f();
    run(() => 1);
    open({ f: () => 1 });
    run(); // unhandled!
    open(); // unhandled!`,
  "a request is a value": `
    const send = (request) => perform(request), request = Log.log("x");
    logging(() => send(request));
    asking(() => send(Ask.ask()));
    asking(() => [request].map(perform)); // unhandled!`,
  "clauses in a class, a spread and a list of effects": `
    class Quiet { log() {} }
    const base = { log() {} };
    handle(Log, log, new Quiet());
    handle([Log, Ask], () => log() + ask(), { ...base, ask: () => 1 });
    handle(Log, log, Object.fromEntries(["log"].map((name) => [name, () => 1])));
    handle([Log, Ask], () => log() + ask(), { ...base }); // unhandled!`,
  "an answer that is a function belongs to its own handler": `
    const provide = (service, body) => handle(Ask, body, { ask: () => service });
    const logic = () => ask().query();
    logging(() => provide({ query: log }, logic));
    provide({ query: () => 1 }, logic);
    provide({ query: flip }, logic); // unhandled!`,
  "a payload that is a function runs where the clause runs it": `
    const Task = effect("Task", { fork: "once" });
    const forking = (body) => handle(Task, body, { fork: (child) => forking(child) });
    logging(() => forking(() => perform(Task.fork(log))));
    forking(() => logging(() => perform(Task.fork(log)))); // unhandled!`,
  "handlers that are stacked in a loop": `
    const stack = (...handlers) => (body) => handlers.reduceRight((inner, handler) => () => handler(inner), body)();
    stack(logging, asking)(() => log() + ask());
    let run = () => log() + ask();
    for (const handler of [logging, asking]) { const inner = run; run = () => handler(inner); }
    run();
    const nest = (list, body) => (list.length === 0 ? body() : list[0](() => nest(list.slice(1), body)));
    nest([logging, asking], () => log() + ask());
    stack(logging, asking)(flip); // unhandled!`,
  "a table of handlers and bodies": `for (const [handler, body] of [[logging, log], [asking, ask]]) handler(body);`,
  "timers and promise callbacks have no handlers": `
    logging(() => setTimeout(bindHandlers(log)));
    setTimeout(() => logging(log));
    logging(() => setTimeout(log)); // unhandled!
    logging(() => Promise.resolve().then(() => log())); // unhandled!
    logging(() => process.on("exit", log)); // unhandled!
    globalThis.queueMicrotask(log); // unhandled!
    setTimeout(bindHandlers(log)); // unhandled!`,
  "handlers stay in force across await": `
    async function work() { await 1; log(); }
    await logging(work);
    await handleAsync(Log, work, { log() {} });
    await work(); // unhandled!`,
  "a generator performs where it is iterated": `
    function* lines() { yield log(); }
    const made = lines();
    logging(() => [...made]);
    for (const line of lines()) console.log(line); // unhandled!`,
  "an emitter performs where it emits": `
    import { EventEmitter } from "node:events";
    class Bus extends EventEmitter {}
    const bus = new Bus();
    bus.on("loud", log);
    bus.emit("quiet");
    logging(() => bus.emit("loud"));
    bus.emit("loud"); // unhandled!`,
  "a server's callback is an entry point": `
    import { createServer } from "node:http";
    createServer(() => logging(log));
    logging(() => createServer(() => log())); // unhandled!`,
  "names that only look like the forms": `{ const perform = (x) => x, handle = (e, body) => body(); perform(1); handle(Log, () => 1); }`,
  "unknown code is left alone": `
    globalThis.plugin(log);
    JSON.parse("{}").run(log);
    export const generic = (E, clauses) => handle(E, log, clauses);`,
  "a comment silences one finding": `
    // effc-ignore unhandled: shows the error
    log();
    log(); // effc-ignore unhandled
    log(); // unhandled!
    // effc-ignore escape
    log(); // unhandled!`,
  "across modules": {
    "effects.ts": `import * as fx from "effc";
      export interface Log { log(text: string): fx.Op<void> }
      export const Log = fx.effect<Log>("Log", { log: "once" });
      export { perform as send } from "effc";
      export default function quietly<T>(body: () => T): T { return fx.handle(Log, body, { log() {} }); }`,
    "index.ts": `export * from "./effects.js"; export { default as quietly } from "./effects"; export * as app from "./app";`,
    "app.ts": `import { Log, send } from "./index";
      export namespace Greeter { export const greet = (name: string): void => send(Log.log(name)); }
      export class Service { constructor(private readonly work: () => void) {} run() { this.work!(); } }`,
    "main.ts": `import { app, quietly } from "./index";
      quietly(() => app.Greeter.greet("a"));
      new app.Service(() => app.Greeter.greet("b")).run(); // unhandled!
      (await import("./app")).Greeter.greet("c"); // unhandled!`,
  },
  CommonJS: {
    "lib.cjs": `const effc = require("effc");
      const Log = effc.effect("Log", { log: "once" });
      module.exports = { Log, greet() { effc.perform(Log.log()); } };`,
    "main.cjs": `const { handle: under } = require("effc"), lib = require("./lib.cjs");
      under(lib.Log, lib.greet, { log() {} });
      lib.greet(); // unhandled!`,
    "main.mjs": `import lib from "./lib.cjs";
      lib.greet(); // unhandled!`,
  },
});
