// The accepted and rejected examples of the papers behind the checker, put into JavaScript. A device or a file is a
// capability, and a box with an empty capture set is a `@pure` parameter or function.
import { expectFindings } from "./support";

const prelude = `
  const Device = (name) => effect(name, { use: "once" });
  const File = Device("File"), Console = Device("Console"), Time = Device("Time");
  const withDevice = (Kind, body) => handle(Kind, body, { use: () => 0 });
  const withFile = (body) => withDevice(File, body);
  const withIO = (body) => withDevice(Console, (out) => withDevice(Time, (time) => body(out, time)));
  const repeat = (n, f) => { if (n > 0) { f(); repeat(n - 1, f); } };
  const Exc = effect("Exc", { raise: "once" });
  const attempt = (body, recover = () => 0) => handle(Exc, body, { raise: { abort: recover } });`;

const game = `
  const Move = effect("Move", { move: "multi" }), Cheat = effect("Cheat", { cheat: "once" });
  const Choose = effect("Choose", { choose: "multi" }), State = effect("State", { get: "once", put: "once" });
  const move = (player, n) => perform(Move.move(player, n)), get = () => perform(State.get());
  const aliceTurn = (n) => (n <= 0 ? "Bob" : bobTurn(n - move("Alice", n)));
  const bobTurn = (n) => (n <= 0 ? "Alice" : aliceTurn(n - move("Bob", n)));
  const game = (n) => () => aliceTurn(n);
  const run = (/** @pure */ m) => m();
  const handler = (E, clauses) => (m) => () => handle(E, m, clauses);
  const validMoves = (n) => [1, 2, 3].filter((m) => m <= n);
  const pp = handler(Move, { move: { control: (k, p, n) => k(Math.max(1, n % 4)) } });
  const pc = handler(Move, { move: { control: (k, p, n) => (p === "Alice" ? k(Math.max(1, n % 4)) : k(n)) } });
  const gametree = handler(Move, { move: { control: (k, p, n) => [p, validMoves(n).map(k)] }, return: (x) => [x] });
  const report = handler(Cheat, { cheat: { abort(p) { throw new Error(p + " cheated!"); } } });
  const checker = handler(Move, {
    move: { control(k, p, n) { const m = move(p, n); return validMoves(n).includes(m) ? k(m) : perform(Cheat.cheat(p)); } },
  });
  const bobChooses = (m) => () => (perform(Choose.choose()) ? pc(m)() : pp(m)());
  const allResults = handler(Choose, { choose: { control: (k) => [...k(true), ...k(false)] }, return: (x) => [x] });
  const coin = handler(Choose, { choose: { control: (k) => (Math.random() > 0.5 ? k(true) : k(false)) } });
  const state = (s) => (m) => () => handle(State, m, {
    get: { control: (k) => (now) => k(now)(now) }, put: { control: (k, next) => () => k()(next) }, return: (x) => () => x,
  })(s);
  const scoreUpdater = handler([], { return(x) { perform(State.put([...get(), x])); return x; } });
  const printer = handler([], { return(x) { console.log(get()); return x; } });
  const replay = (n) => (m) => handler([], { return: (x) => (n <= 1 ? x : replay(n - 1)(m)()) })(m);`;

const limit = `
  /** @checked */
  class LimitExceeded extends Error {}
  /** @throws {LimitExceeded} */
  function f(x) { if (x < 10e9) return x * x; throw new LimitExceeded(); }
  const sum = (xs) => xs.reduce((a, b) => a + b, 0);`;

const affine = `
  /** @affine */
  const makeOnce = () => () => {};
  const Decide = effect("Decide", { decide: "multi" }), Once = effect("Once", { op: "once" });
  const decide = () => perform(Decide.decide());
  const handleDecide = (main) => handle(Decide, main, { decide: { control: (k) => k(false) || k(true) } });`;

expectFindings({
  "Effects, Capabilities, and Boxes: lexical exceptions": `
    const eachLine = (lines, each) => attempt((exc3) => lines.forEach((line) => each(line, exc3)));
    function process(exc1) {
      const abort = () => perform(exc1.raise("processing aborted"));
      attempt((exc2) => eachLine(["a"], (line, exc3) => (line ? abort() : perform((line ? exc2 : exc3).raise()))));
    }
    attempt(process);`,
  "Effects, Capabilities, and Boxes: rethrow and prependInfo": `
    const rethrow = (func, prog) => attempt(prog, (message) => perform(Exc.raise(func(message))));
    const prependInfo = (prog) => rethrow((text) => ask() + text, prog);
    const prog = () => perform(Exc.raise("no"));
    attempt(() => asking(() => prependInfo(prog)));
    attempt(() => prependInfo(prog)); // unhandled!
    asking(() => prependInfo(prog)); // unhandled!`,
  "Effects, Capabilities, and Boxes: a leak by closure, and a boxed capability": `
    attempt((exc) => () => perform(exc.raise("Unsound!"))); // escape!
    attempt((exc) => exc); // escape!`,
  "Effects, Capabilities, and Boxes: sayTime, repeat and repeater": `
    const repeater = (f) => (n) => repeat(n, f);
    withIO((out, time) => {
      const sayTime = () => perform(out.use(perform(time.use())));
      repeat(3, () => perform(out.use("Hello!")));
      repeat(3, () => sayTime());
      repeater(sayTime)(3);
    });
    withDevice(Time, (time) => repeater(() => perform(time.use()))); // escape!`,
  "Effects, Capabilities, and Boxes: parallel takes pure boxes": `
    const blocks = (f, g) => [f(), g()];
    const parallel = (/** @pure */ f, /** @pure */ g) => [f(), g()];
    withIO((out) => {
      blocks(() => perform(out.use("Hello, ")), () => perform(out.use("world!")));
      parallel(() => 1, () => 2);
      parallel(() => perform(out.use("Hello, ")), () => perform(out.use("world!"))); // undeclared!
      /** @pure */
      const box = () => perform(out.use("Hello, ")); // undeclared!
    });`,
  "Effects, Capabilities, and Boxes: a block over file A leaves the scope of file B": `
    withFile((file) => perform(file.use(0)));
    withFile((fileA) => {
      const offsetReader = withFile((fileB) => {
        const offset = perform(fileB.use(0));
        return (position) => perform(fileA.use(position + offset));
      });
      return offsetReader(10);
    });
    withFile((fileA) => withFile((fileB) => (position) => perform(fileB.use(position)))(10)); // escape!`,
  "Effects, Capabilities, and Boxes: exceptions and the stopwatch": `
    const Stopwatch = effect("Stopwatch", { elapsed: "once" });
    withIO((out, time) => {
      attempt((exc) => { perform(out.use("hello")); perform(exc.raise("world")); }, (text) => perform(out.use(text)));
      const before = perform(time.use());
      handle(Stopwatch, (watch) => perform(out.use(perform(watch.elapsed()))), {
        elapsed: { control: (resume) => resume(perform(time.use()) - before) },
      });
    });`,

  "Reach capabilities: Logger, repeated and mapFirst": `
    class Logger { constructor(file) { this.file = file; } log(text) { perform(this.file.use(text)); } }
    const repeated = (f) => ({ next: () => f(), hasNext: () => true });
    const mapFirst = ([x, y], f) => [f(x), y];
    withFile((file) => {
      const [logger] = mapFirst([file, () => perform(file.use())], (f) => new Logger(f));
      repeated(() => logger.log("test")).next();
    });
    withFile((file) => mapFirst([file, 1], (f) => new Logger(f))); // escape!`,
  "Reach capabilities: a box hides its captures until it is opened": `
    withIO((out) => {
      const consoleOps = [() => perform(out.use())];
      /** @pure */
      const f = () => consoleOps.length === 0;
      /** @pure */
      const g = () => consoleOps[0](); // undeclared!
    });`,
  "Reach capabilities: a leaked file": `
    withFile((file) => file); // escape!
    withFile((file) => () => perform(file.use()))(); // escape!`,
  "Reach capabilities: mkIterator and runOps": `
    const mkIterator = (ops) => { let current = ops; return { next() { const [f] = current; current = current.slice(1); return f(); } }; };
    const runOps = (ops) => ops.forEach((op) => op());
    /** @pure */
    const pure = () => mkIterator([() => 1, () => 2]).next();
    withIO((out) => {
      const ops = [() => perform(out.use("Hello"))];
      mkIterator(ops).next();
      /** @pure */
      const r2 = () => runOps(ops); // undeclared!
    });
    withFile((file) => mkIterator([() => perform(file.use())])); // escape!`,
  "Reach capabilities: makeFilePure launders nothing": `
    const map = (files) => (op) => files.map(op);
    const makeFilePure = (file) => map([file])((x) => x)[0];
    withFile((file) => makeFilePure(file)); // escape!`,
  "Reach capabilities: flatMap of iterators": `
    function* flatMap(items, f) { for (const item of items) yield* f(item); }
    withFile((file) => [...flatMap([1], (n) => [perform(file.use(n))])]);
    withFile((file) => flatMap([1], (n) => [perform(file.use(n))])); // escape!`,
  "Reach capabilities: futures": `
    const future = (compute) => Promise.resolve().then(compute);
    const safe = (compute) => Promise.resolve().then(compute);
    withFile((file) => future(() => perform(file.use()))); // escape!
    safe(() => withFile((file) => perform(file.use())));`,
  "Reach capabilities: all, and a collector": `
    const all_ = (futures) => Promise.all(futures.map((start) => start()));
    const under = (body) => handleAsync(File, body, { use: () => 0 });
    await under(async (io) => {
      const futures = [async () => perform(io.use())];
      return () => all_(futures); // escape!
    });
    await under(async (io) => {
      const queue = [], run = async (node) => { await node; return perform(io.use(node)) ? [node] : []; };
      queue.push(run(0));
      while (queue.length > 0) for (const child of await queue.shift()) queue.push(run(child));
    });`,

  "Rows and Handlers: the games that run": `${game}
    run(pp(game(7)));
    run(gametree(game(3)));
    run(pp(report(checker(game(7)))));
    run(pc(report(checker(game(7)))));
    run(pp(report(checker(pc(game(7))))));
    run(allResults(bobChooses(game(7))));
    run(coin(bobChooses(game(7))));
    run(state([])(printer(replay(10)(coin(bobChooses(scoreUpdater(game(7))))))));`,
  "Rows and Handlers: run takes only a closed row": `${game}
    run(game(7)); // unhandled! // undeclared!
    run(pp(checker(game(7)))); // unhandled! // undeclared!
    run(report(checker(game(7)))); // unhandled! // undeclared!
    run(bobChooses(game(7))); // unhandled! // undeclared!
    run(pp(scoreUpdater(game(7)))); // unhandled! // undeclared!`,

  "Safer Exceptions: a throw needs the capability": `${limit}
    export function bare(x) { if (x < 10e9) return x * x; throw new LimitExceeded(); } // throws!`,
  "Safer Exceptions: map needs no ceremony": `${limit}
    const map = (xs, g) => { const ys = []; for (const x of xs) ys.push(g(x)); return ys; };
    export function test(xs) { try { console.log(sum(xs.map(f)), map(xs, f), map(xs, (x) => f(x))); } catch { console.log("too large"); } }
    export function careless(xs) { return map(xs, f); } // throws!`,
  "Safer Exceptions: escaped": `${limit}
    function escaped(xs) { try { return () => sum(xs.map(f)); } catch { return () => -1; } }
    const g = escaped([1, 2, 1e10]);
    g(); // throws!`,
  "Safer Exceptions: the way round for old code": `${limit}
    f(1); // effc-ignore throws`,
  "Safer Exceptions: pureMap, lazyMap and _try": `
    const cell = (x) => (k) => k(x);
    const pureMap = (c, /** @pure */ f) => c((x) => cell(f(x)));
    const lazyMap = (c, f) => () => c((x) => cell(f(x)));
    withIO((io) => {
      const c = cell(() => perform(io.use("1")));
      const g = (f) => perform(io.use(f() + f()));
      lazyMap(c, g)();
      pureMap(c, (f) => [f]);
      pureMap(c, g); // undeclared!
    });
    attempt((canThrow) => lazyMap(cell(1), () => perform(canThrow.raise()))); // escape!`,

  "A Substructural Type and Effect System: decide": `${affine}
    handleDecide(() => { const x = { value: true }; x.value = decide() && x.value; return x.value; });
    handle(Once, () => perform(Once.op()), { op: { control: (k) => k(false) || k(true) } }); // resumed-twice!`,
  "A Substructural Type and Effect System: a multi-shot effect captures no affine value": `${affine}
    handle(Once, () => { const k = makeOnce(); perform(Once.op()); k(); }, { op: { control: (k) => k() } });
    handleDecide(() => { const k = makeOnce(); decide(); k(); }); // affine!
    handleDecide(() => { const k = makeOnce(); (() => decide())(); k(); }); // affine!
    handleDecide(() => { const k = makeOnce(); return [decide(), k]; }); // affine!`,
  "A Substructural Type and Effect System: the identity that calls f first": `${affine}
    const restricted = (f, x) => { f(); return x; };
    const unrestricted = (f, x) => { f(); return x; };
    const neither = (f, x) => { f(); return x; }; // affine!
    asking(() => { const k = makeOnce(); restricted(ask, k); });
    handleDecide(() => unrestricted(decide, 1));
    handleDecide(() => { const k = makeOnce(); neither(decide, k); });`,
  "A Substructural Type and Effect System: lift": `
    const counted = (f) => handle(Ask, () => ask() + mask(Ask, f), { ask: () => 1 });
    asking(() => counted(ask));
    counted(ask); // unhandled!`,
  "A Substructural Type and Effect System: a generator keeps its continuation in a reference": `
    const generate = (walk) => {
      let next = () => handle(Log, walk, { log: { control: (k, x) => { next = k; return x; } } });
      return () => next();
    };
    const next = generate(() => { log(); log(); });
    next();
    next();`,

  "Gradual compartmentalization: a module has only the devices that it is given": {
    "logger.js": `/** @restricted */
      export const makeLogger = (fs, path) => ({ log: (text) => fs.appendFileSync(path, text) });`,
    "printer.js": `/** @restricted */
      export const printInt = (n) => console.log(n); // restricted!`,
    "main.js": `import * as fs from "node:fs";
      import { makeLogger } from "./logger.js";
      makeLogger(fs, "log.txt").log("Hello world");`,
  },
  "Gradual compartmentalization: unrestricted code is called only in an enclosure": {
    "unsafe.js": "export const log = (text) => console.log(text);",
    "enclosed.js": `/** @restricted */
      import { enclosure } from "effc/enclosure";
      import { log } from "./unsafe.js";
      export const safeLog = enclosure({ syscalls: "none" }, (text) => log(text));`,
    "direct.js": `/** @restricted */
      import { log } from "./unsafe.js"; // restricted!
      export const unsafeLog = (text) => log(text);`,
  },
}, { prelude, flags: ["--exceptions"] });
