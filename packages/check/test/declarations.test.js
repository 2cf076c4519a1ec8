import { expectFindings } from "./support";

const libraries = {
  "node_modules/tagged/package.json": { name: "tagged", types: "index.d.ts", peerDependencies: { effc: "*" } },
  "node_modules/tagged/index.d.ts": `import type { Effect, Op } from "effc";
    export interface Db { query(sql: string): Op<number>; trace(): Op<void> }
    /** @defaults trace */
    export declare const Db: Effect<Db>;
    /** @performs Db.query */
    export declare function count(): number;
    /** @handles Db */
    export declare function withDb<T>(body: () => T): T;
    /** @pure */
    export declare function each(visit: () => void): void;
    export declare function parallel(/** @pure */ task: () => void): void;
    export declare class Table { /** @performs Db */ size(): number }`,
  "node_modules/offered/package.json": {
    name: "offered",
    peerDependencies: { effc: "*" },
    exports: { "effc-check": "./src/index.ts", types: "./index.d.ts", default: "./index.js" },
  },
  "node_modules/offered/index.d.ts": "export declare function tick(): void; export declare function timed(f: () => void): void;",
  "node_modules/offered/src/index.ts": `import { effect, handle, perform } from "effc";
    const Clock = effect("Clock", { tick: "once" });
    export const tick = () => perform(Clock.tick());
    export const timed = (body: () => void) => handle(Clock, body, { tick() {} });
    export function faulty() { let leak; handle(Clock, (cap) => { leak = cap; }, {}); }`,
  "node_modules/silent/package.json": { name: "silent", types: "index.d.ts", peerDependencies: { effc: "*" } },
  "node_modules/silent/index.d.ts": "export declare function run(body: () => void): void;",
};

describe("rows", () => {
  expectFindings({
    "a function is held to its row": `
      /** @performs Log, Ask.ask */
      export function both() { log(); ask(); }
      /** @performs Log */
      export function one() {
        asking(ask);
        both(); // undeclared!
      }
      /** @pure */
      export const handled = () => logging(log);
      /** @pure */
      export const impure = () => [1].map(log); // undeclared!`,
    "what its callbacks perform is theirs": `
      /** @pure */
      function apply(f: () => void) { f(); }
      logging(() => apply(log));`,
    "a capability counts": `
      /** @pure */
      const say = (cap: any) => perform(cap.log()); // undeclared!
      logging(say);`,
    "a name that is no effect": `
      /** @performs Lgo */
      export function typo() {} // undeclared!`,
    "a pure parameter, by its tag or its type": `
      /** @pure */
      type Task = () => void;
      function first(/** @pure */ task: () => void) { task(); }
      function second(task: Task) { task(); }
      logging(() => { first(() => logging(log)); second(() => {}); });
      logging(() => first(log)); // undeclared!
      logging(() => second(() => log())); // undeclared!`,
    "an interface binds its implementations, and informs its callers": `
      interface Store { /** @performs Log */ load(): void }
      export class Good implements Store { load() { log(); } }
      export class Bad implements Store { load() { ask(); } } // undeclared!
      declare const store: Store;
      logging(() => store.load());
      store.load(); // unhandled!`,
    "a library's tags": `
      import { count, Db, each, parallel, Table, withDb } from "tagged";
      withDb(() => count() + new Table().size() + perform(Db.query("")));
      handle(Db, count, { query: () => 1, trace() {} });
      perform(Db.trace());
      pausing(() => each(ask));
      count(); // unhandled!
      new Table().size(); // unhandled!
      perform(Db.query("")); // unhandled!
      withDb(log); // unhandled!
      logging(() => parallel(log)); // undeclared!`,
    "a library's source": `
      import { faulty, tick, timed } from "offered";
      timed(tick);
      tick(); // unhandled!
      timed(log); // unhandled!`,
    "a library with no rows may handle anything": `import { run } from "silent"; run(log);`,
  }, { files: libraries, extension: "ts" });
});

describe("affine values", () => {
  const prelude = `
    /** @affine */
    class Ticket { id = 1; spend() {} }
    const spend = (ticket: Ticket) => ticket.spend();`;
  expectFindings({
    "once on each path": `
      export function use(n: number) { const t = new Ticket(); if (t.id && n) spend(t); else t.spend(); }
      for (const n of [1, 2]) { const t = new Ticket(); spend(t); }`,
    twice: `
      export function a(t: Ticket) { spend(t); t.spend(); } // affine!
      export function b(t: Ticket) { return [t, t]; } // affine!
      export function c(t: Ticket) { for (const n of [1, 2]) spend(t); } // affine!
      export function d(t: Ticket) { const f = () => spend(t); f(); f(); } // affine!`,
    "through a generic function": `
      const dup = <T>(x: T) => [x, x]; // affine!
      const t = new Ticket();
      dup(t);`,
    "by a tag on a variable or a function": `
      /** @affine */
      const open = () => ({ close() {} });
      const file = open();
      file.close();
      file.close(); // affine!
      /** @affine */
      const token = {};
      console.log(token, token); // affine!`,
    "live across a multi operation": `
      all(() => { const t = new Ticket(); spend(t); flip(); });
      all(() => { flip(); const t = new Ticket(); spend(t); });
      asking(() => { const t = new Ticket(); ask(); spend(t); });
      all(() => { const t = new Ticket(); flip(); spend(t); }); // affine!`,
  }, { extension: "ts", prelude });
});

describe("exceptions", () => {
  const prelude = `
    class Failure extends Error {}
    class Missing extends Failure {}
    /** @throws {Missing} */
    function load() { throw new Missing(); }`;
  const programs = {
    "a catch or a declaration": `
      export function caught() { try { load(); } catch {} }
      /** @throws {Failure} */
      export function declared() { load(); }
      export function neither() { load(); } // throws!
      export function onlyFinally() { try { load(); } finally {} } // throws!
      declared(); // throws!`,
    "a catch that throws again": `
      export function sorts() { try { load(); } catch (error) { if (!(error instanceof Missing)) throw error; } }
      export function misses() { try { load(); } catch (error) { if (!(error instanceof TypeError)) throw error; } } // throws!`,
    "through a handler": `
      try { logging(() => load()); } catch {}
      logging(() => load()); // throws!`,
    promises: `
      /** @throws {Missing} */
      async function fetchIt() { load(); }
      export async function awaited() { try { await fetchIt(); } catch {} fetchIt().catch(() => {}); }
      export function dropped() { try { fetchIt(); } catch {} } // throws!
      export function timer() { try { setTimeout(load); } catch {} } // throws!`,
  };
  expectFindings(programs, { flags: ["--exceptions"], prelude });
  describe("are off by default", () => expectFindings({ "an uncaught call": "load();" }, { prelude }));
});

describe("restricted modules", () => {
  expectFindings({
    "take their devices as arguments": {
      "pure.ts": `/** @restricted */
        import type { Stats } from "node:fs";
        import { perform } from "effc";
        import { double } from "./also";
        export const run = (console: { log(n: number): void }, s?: Stats) => console.log(double(Math.max(1, +new Date(0))));`,
      "also.ts": "// @restricted\nexport const double = (n: number) => JSON.parse(`${n * 2}`);",
    },
    "and have no others": {
      "bad.js": `/** @restricted */
        import { readFileSync } from "node:fs"; // restricted!
        import { helper } from "./free.js"; // restricted!
        export const a = () => readFileSync(helper());
        export const b = () => console.log(1); // restricted!
        export const c = () => globalThis["pro" + "cess"]; // restricted!
        export const d = () => Math.random(); // restricted!
        export const e = () => new Date(); // restricted!
        export const f = (name) => import(name); // restricted!
        export const g = () => f.constructor("return process")(); // restricted!
        export const h = () => require("node:os"); // restricted!
        Array.prototype.map = null; // restricted!`,
      "free.js": "export const helper = () => process.env.HOME;",
    },
  });
});

describe("--strict", () => {
  expectFindings({
    "says where it cannot know": `
      import { run } from "silent";
      declare const anything: any;
      export const dynamic = (f: any) => f(); // unknown!
      anything.go(); // unknown!
      perform(anything); // unknown!
      handle(anything, () => 1, {}); // unknown!
      run(() => {}); // unknown!
      (globalThis as any).plugin(); // unknown!
      logging((cap) => { throw cap; }); // unknown!
      handle(Log, log, Math.random() ? { log() {} } : {}); // unknown!`,
    "and not where it can": `
      import { readFileSync } from "node:fs";
      export const apply = (f: () => void, names: string[], o: { go(): void }) => { f(); o.go(); return names.map((n) => n.trim()); };
      logging(() => readFileSync("a", "utf8").split("\\n").forEach(log));
      try { console.log(new Date().toISOString(), Object.keys({}).length); } catch (error) { console.log(String(error)); }`,
  }, { flags: ["--strict"], files: libraries, extension: "ts" });
});
