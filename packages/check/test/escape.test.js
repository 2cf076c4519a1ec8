import { expectFindings } from "./support";

expectFindings({
  "in the result": `
    logging((cap) => cap); // escape!
    logging((cap) => () => perform(cap.log())); // escape!
    logging((cap) => ({ deep: [new Map([[1, cap.log]])] })); // escape!
    logging((cap) => cap.log("a request")); // escape! // unperformed!
    logging((cap) => (function* () { yield perform(cap.log()); })()); // escape!`,
  "in an object of a class": `
    class Logger { constructor(cap) { this.cap = cap; } say() { return perform(this.cap.log()); } }
    logging((cap) => new Logger(cap).say());
    logging((cap) => new Logger(cap)); // escape!`,
  "through an abort or a return clause": `
    handle(Log, (cap) => cap, { log() {}, return: () => 1 });
    handle(Log, (cap) => perform(cap.log(cap)), { log: { abort: (given) => given } }); // escape!`,
  "in an outer variable": `
    let saved;
    logging((cap) => { let inner; inner = cap; perform(inner.log()); });
    logging((cap) => { saved = () => perform(cap.log()); }); // escape!
    saved();`,
  "in an outer variable, by a helper": `
    let saved;
    const keep = (value) => { saved = value; };
    keep(1);
    logging((cap) => { keep(cap); }); // escape!`,
  "at the caller of a helper, and not in the helper": `
    const list = [];
    const keepAll = (items) => items.forEach((item) => list.push(item)), keepOne = (item) => keepAll([item]);
    const soon = (work) => { setTimeout(work); }, background = (work) => { void work(); };
    const send = (value) => perform(Log.log(value)), withLog = (use) => logging((cap) => use(cap));
    const wrapUp = (cap) => ({ cap });
    class Job { constructor(cap) { this.cap = cap; } enlist() { list.push(this); } }
    logging(() => { keepOne({}); soon(() => 1); send(1); });
    logging((cap) => { keepOne(cap); }); // escape!
    logging((cap) => { new Job(cap).enlist(); }); // escape!
    logging((cap) => { soon(() => perform(cap.log())); }); // escape!
    logging(() => asking((cap) => { send(cap); })); // escape!
    withLog((cap) => [cap]); // escape!
    withLog((cap) => { list.push(cap); }); // escape!
    logging(wrapUp); // escape!
    withLog(wrapUp); // escape!
    withLog(keepOne); // escape!
    await handleAsync(Log, async () => background(async () => { await 1; log(); }), { log: { abort() {} } }); // escape!
    soon(log); // unhandled!`,
  "in an outer container": `
    const list = [], map = new Map(), box = {};
    logging((cap) => { const own = []; own.push(cap); own.forEach((one) => perform(one.log())); list.push(1); });
    logging((cap) => { list.push(() => perform(cap.log())); }); // escape!
    logging((cap) => { map.set("key", { cap }); }); // escape!
    logging((cap) => { box.cap = cap; }); // escape!
    logging((cap) => { globalThis.leak = cap; }); // escape!`,
  "an outer capability may leave an inner handler": `
    logging((outer) => {
      let kept;
      const use = asking((inner) => { const n = perform(inner.ask()); kept = outer; return () => perform(outer.log(n)); });
      use();
      perform(kept.log());
    });`,
  "an inner one may not": `
    logging((outer) => {
      const list = [];
      asking((inner) => { list.push(inner); }); // escape!
    });`,
  "in a payload": `
    logging(() => asking((cap) => { log(perform(cap.ask())); }));
    asking((cap) => handle(Log, () => perform(Log.log(() => perform(cap.ask()))), { log: (f) => f() }));
    handle(Log, () => asking((cap) => perform(Log.log(() => perform(cap.ask())))()), { log: (f) => f });
    logging(() => asking((cap) => { perform(Log.log(cap)); })); // escape!`,
  "in a timer": `
    logging((cap) => { setTimeout(bindHandlers(() => perform(cap.log()))); });
    logging((cap) => { setTimeout(() => perform(cap.log())); }); // escape!
    logging((cap) => { Promise.resolve().then(() => perform(cap.log())); }); // escape!`,
  "in a promise that is not awaited": `
    const later = async (cap) => { await 1; perform(cap.log()); };
    const under = (body) => handleAsync(Log, body, { log() {} });
    await under(async (cap) => { await later(cap); });
    await under((cap) => later(cap));
    await under(async (cap) => { const first = later(cap); await Promise.all([first, ...[1].map(() => later(cap))]); });
    await under(async (cap) => { await later(cap).catch(() => {}); });
    await logging(later);
    await under(async (cap) => { void later(cap); }); // escape!
    await under(async (cap) => { const forgotten = later(cap); }); // escape!
    await under(async (cap) => { [1].forEach(async () => { await 1; perform(cap.log()); }); }); // escape!
    logging((cap) => { later(cap).catch(() => {}); }); // escape!`,
  "an abort after its handle has returned": `
    const clauses = { log: { abort: () => 0 } };
    await handleAsync(Log, async () => { await 1; log(); }, clauses);
    await handle(Log, async () => { log(); await 1; }, clauses);
    await handle(Log, async () => { await 1; log(); }, clauses); // escape!
    await handleAsync(Log, async () => { (async () => { await 1; log(); })(); }, clauses); // escape!`,
  "a continuation may leave with its own capability": `
    const resume = handle(Ask, (cap) => perform(cap.ask()) + perform(cap.ask()), { ask: { control: (k) => k } });
    resume(1)(2);`,
  "but not with that of a handler that has ended": `
    const resume = logging((cap) => handle(Ask, () => { ask(); perform(cap.log()); }, { ask: { control: (k) => k } }));
    resume(1); // escape!`,
  "a new handler at each level of a recursion": `
    const descend = (n, outer) => (n === 0 ? perform(outer.ask()) : asking((inner) => descend(n - 1, inner)) + perform(outer.ask()));
    asking((top) => descend(3, top));`,
  "in a function that nothing calls": `
    export function open() { return logging((cap) => ({ say: () => perform(cap.log()) })); } // escape!
    export function keep(list) { logging((cap) => { list.push(cap); }); } // escape!
    export function put(box) { logging((cap) => { box.cap = cap; }); } // escape!
    export const use = (body) => logging((cap) => body(cap));`,
  "a closure that does not mention it": `const f = logging((cap) => { const n = perform(cap.log()); return () => n; }); f();`,
});
