import { expectFindings } from "./support";

const files = {
  "node_modules/typed/package.json": { name: "typed", types: "index.d.ts" },
  "node_modules/typed/index.d.ts": `
    export function each<T>(items: T[], visit: (item: T) => void): void;
    export function memoize<F extends () => unknown>(f: F): F;
    export function inspect(value: unknown): string;`,
  "effc.config.json": { include: "compiled" },
  "node_modules/compiled/package.json": { name: "compiled", main: "index.js" },
  "node_modules/compiled/index.js": "exports.each = (items, visit) => items.forEach(visit);",
  "node_modules/untyped/package.json": { name: "untyped", main: "index.js" },
  "node_modules/untyped/index.js": "exports.each = (items, visit) => items.forEach(visit);",
};

expectFindings({
  "accessors and constructors": `
    class Thing { get value() { return ask(); } set value(x) { ask(); } }
    class Built { field = ask(); }
    class Derived extends Built {}
    const thing = new Thing();
    asking(() => [thing.value, new Built()]);
    handle(Ask, () => thing.value, { ask: { abort: () => 0 } });
    pausing(() => thing.value); // barrier!
    pausing(() => { thing.value = 1; }); // barrier!
    pausing(() => { const { value } = thing; }); // barrier!
    pausing(() => new Derived()); // barrier!`,
  "a whole handle behind a barrier": `pausing(() => ({ get value() { return pausing(ask); } }).value);`,
  "a field's key is evaluated with the class": `const Made = asking(() => class { [ask()] = 1; }); pausing(() => new Made());`,
  "an argument is evaluated outside": `class Box { constructor(x) { this.x = x; } } pausing(() => new Box(ask()));`,
  "a generator, unless a native function drives it": `
    function* numbers() { yield ask(); }
    function* plain() { yield 1; }
    pausing(() => { for (const n of plain()) ask(); });
    pausing(() => [...numbers()]);
    pausing(() => numbers().next());
    pausing(() => Array.from(numbers()));
    pausing(() => new Set(numbers())); // barrier!`,
  "implicit calls": `
    const iterable = { [Symbol.iterator]: () => ({ next: () => ({ value: ask(), done: true }) }) };
    const number = { valueOf: ask }, text = { toString: ask };
    pausing(() => iterable[Symbol.iterator]().next() && number.valueOf());
    pausing(() => { for (const n of iterable) break; });
    pausing(() => new Set(iterable)); // barrier!
    pausing(() => number + 1); // barrier!
    pausing(() => \`\${text}\`); // barrier!
    pausing(() => new Proxy({}, { get: ask }).anything); // barrier!`,
  "the built-ins that effc compiles through": `
    pausing(() => [[2, 1].map(ask).sort(ask), Array.from("ab", ask), "a".replace(/a/, ask), new Set([1]).forEach(ask)]);
    pausing(() => [new Uint8Array(2).map(ask), "a b".split(" ").filter(ask), Reflect.apply(ask, null, [])]);
    pausing(() => { using file = { [Symbol.dispose]: ask }; Uint8Array.prototype.map.call([1], ask); });
    pausing(() => JSON.stringify({}, ask)); // barrier!
    pausing(() => new Promise((resolve) => resolve(ask()))); // barrier!`,
  "the built-ins that the shared table describes": `
    pausing(() => Uint8Array.from([1], ask));
    pausing(() => [JSON.stringify({}, null), JSON.stringify({}, ["a"])]);
    asking(() => Promise.try(ask));
    Uint8Array.from([1], ask); // unhandled!
    asking(() => Array.fromAsync([1], ask)); // unhandled!
    pausing(() => Promise.try(ask)); // barrier!`,
  "a package's callback": `
    import { each, inspect, memoize } from "typed";
    import untyped from "untyped";
    const cached = memoize(ask);
    asking(() => each([1], ask) + cached());
    inspect(ask);
    untyped.each([1], ask);
    each([1], ask); // unhandled!
    pausing(() => each([1], ask)); // barrier!
    pausing(() => cached()); // barrier!
    pausing(() => untyped.each([1], ask)); // barrier!`,
  "a package that `include` names is no barrier": `
    import { each } from "compiled";
    pausing(() => each([1], ask));
    pausing(() => ({ get value() { return each([1], ask); } }).value); // barrier!`,
  "a plain clause has its performer's barrier": `
    const thing = { get value() { return log(); } };
    pausing(() => handle(Log, log, { log: ask }));
    pausing(() => handle(Log, () => thing.value, { log: ask })); // barrier!`,
  "an async function needs handleAsync": `
    const clauses = { ask: { control: (resume) => resume(1) } };
    await handleAsync(Ask, async () => { await 1; ask(); }, clauses);
    await handleAsync(Ask, async () => { for await (const n of (async function* () { yield ask(); })()); }, clauses);
    await (async () => { await 1; pausing(ask); })();
    await handle(Ask, async () => { ask(); }, clauses); // barrier!`,
}, { files });
