// The rules for async functions, for callbacks that run later, and for the host's context.
import { expectFindings } from "./support";

const prelude = `import { withoutHandlers } from "effc"; import * as std from "effc/std";
  const { acquire, failure, reader, runAsync, runFibers, shield, signal, sleep, state, timeout, wait } = std;
  const Bad = failure("Bad"), Db = reader("Db"), Count = state("Count");
  const find = async () => { await 1; return Bad.raise(1); };`;

const files = {
  "node_modules/server/package.json": { name: "server", types: "index.d.ts" },
  "node_modules/server/index.d.ts": `
    export class Server { use(f: (next: () => void) => void): void; get(f: () => unknown): void; }
    export function transact<T>(body: () => Promise<T>): Promise<T>;`,
};

expectFindings({
  "under runAsync an async function may wait": `
    import { transact } from "server";
    const total = async () => { await 1; sleep(1); return std.all([async () => { await 1; sleep(1); }]); };
    await runAsync(total);
    await runAsync(() => wait(total()) + timeout(5, total));
    await runAsync(() => transact(total));
    await runAsync(async () => { await 1; JSON.parse("1", () => sleep(1)); }); // barrier!
    runFibers(async () => { await 1; sleep(1); }); // barrier!
    await total(); // unhandled!`,
  "signal needs a fiber, and does not suspend": `
    await runAsync(async () => { await 1; return { get value() { return signal(); } }.value; });
    signal(); // unhandled!`,
  "a failure passes through async functions to a handler that lasts": `
    import { transact } from "server";
    await Bad.attemptAsync(find);
    await Bad.catch(async () => { await find(); }, () => 0);
    await Bad.catch(() => transact(find), () => 0);
    await Bad.attemptAsync(() => Bad.recover(() => Bad.restartable(find, { use: () => 1 }), (_, { use }) => use()));
    await Bad.attemptAsync(() => std.withResources(async () => { await 1; acquire(() => 1, () => {}); await find(); }));
    await Bad.attemptAsync(() => std.transaction([], () => shield(find)));
    await Bad.catch(async () => { void find(); }, () => 0); // escape!`,
  "or to one that is suspended": `
    await runAsync(() => Bad.attempt(() => wait(find())));
    await runAsync(() => Bad.attempt(() => std.all([find, find])));
    await runAsync(() => handle(Log, () => timeout(5, async () => { await 1; log(); }), { log: { abort() {} } }));`,
  "but not to one that has ended": `
    const late = async () => { await 1; Bad.raise(1); };
    await Bad.attemptAsync(late);
    Bad.attempt(late); // escape!
    await runAsync(() => Bad.attempt(() => (sleep(1), (async () => { await 1; Bad.raise(1); })()))); // escape!`,
  "values come out of async bodies": `
    const [fromState] = await Count.runAsync(0, async () => { await 1; Count.get(); return log; });
    const Out = std.writer("Out");
    const [, [written]] = await Out.collectAsync(async () => Out.write(ask));
    fromState(); // unhandled!
    written(); // unhandled!
    (await Bad.catch(find, () => log))(); // unhandled!`,
  "a catch that ends in throw is clean-up": `
    const rollsBack = () => { try { ask(); } catch (error) { console.log("undo"); throw error; } };
    const swallows = () => { try { ask(); } catch { console.log("never"); } };
    handle(Ask, swallows, { ask: { control: () => 0 } });
    handle(Ask, rollsBack, { ask: { control: () => 0 } }); // dropped-continuation!`,
  "AsyncLocalStorage.run is no barrier": `
    import { AsyncLocalStorage } from "node:async_hooks";
    const store = new AsyncLocalStorage();
    pausing(() => store.run(1, (f) => f(), ask));
    store.run(1, (f) => f(), ask); // unhandled!`,
  "a thenable's then has the awaiter's handlers": `
    const query = () => ({ then: (done) => done(Db.get()) });
    await Db.provide(1, async () => { await query(); await Promise.all([query()]); return query(); });
    await Db.provide(1, () => runAsync(() => wait(query())));
    (await Db.provide(log, async () => await query()))(); // unhandled!
    await Db.provide(1, query); // unhandled!`,
  withoutHandlers: `
    logging(() => withoutHandlers(() => logging(log)));
    logging(() => withoutHandlers(() => log)());
    logging(() => withoutHandlers(log)); // unhandled!`,
  "a generator falls back on the handlers that it was made under": `
    async function* lines() { yield Db.get(); }
    for await (const line of Db.provide(1, lines)) console.log(line);
    for await (const line of lines()) console.log(line); // unhandled!`,
  "a route may have the handlers of a middleware": `
    import { Server } from "server";
    const app = new Server();
    app.use((next) => Db.provide(1, next));
    app.get(() => Db.get());
    app.get(() => Count.get()); // unhandled!`,
  "a later callback has no handlers": `
    globalThis.onmessage = (event) => logging(() => event.data.filter(log));
    logging(() => process.argv.map(log));
    logging(() => { setTimeout(log); }); // unhandled!
    logging(() => { new MessageChannel().port1.onmessage = log; }); // unhandled!`,
  "a later callback takes a default in place of its handler": `
    const Locale = reader("Locale", () => "en"), Time = effect("Time", { now: "once" }, { now: () => 0 });
    const inFrench = (body) => Locale.provide("fr", body), soon = (work) => setTimeout(work);
    setTimeout(Locale.get);
    Db.provide(1, () => setTimeout(Locale.get));
    inFrench(() => setTimeout(bindHandlers(Locale.get)));
    inFrench(() => setTimeout(() => inFrench(Locale.get)));
    inFrench(() => setTimeout(() => withoutHandlers(Locale.get)));
    inFrench(() => withoutHandlers(() => setTimeout(Locale.get)));
    inFrench(async () => { await 1; Locale.get(); });
    handle(Time, () => setTimeout(() => perform(Time.now())), {});
    handle(Time, () => setTimeout(() => perform(Time.now())), { now: () => 1 }); // lost-handler!
    inFrench(() => Promise.resolve().then(Locale.get)); // lost-handler!
    inFrench(() => setTimeout(() => queueMicrotask(() => Locale.get()))); // lost-handler!
    inFrench(() => soon(() => Locale.get())); // lost-handler!`,
}, { prelude, files });

expectFindings({
  "with effc/context, a later callback keeps its handlers": `
    import "effc/context";
    import { stat } from "node:fs";
    logging((cap) => { setTimeout(log); stat(".", log); Promise.resolve().then(() => perform(cap.log())); });
    await Bad.catch(() => Promise.resolve().then(() => Bad.raise(1)), () => 0);
    await runAsync(() => wait(Promise.resolve().then(async () => sleep(1))));
    const Locale = reader("Locale", () => "en");
    Locale.provide("fr", () => setTimeout(Locale.get));
    setTimeout(log); // unhandled!
    logging(() => withoutHandlers(() => setTimeout(log))); // unhandled!
    pausing(() => { setTimeout(ask); }); // barrier!
    Bad.attempt(() => { setTimeout(() => Bad.raise(1)); }); // escape!`,
}, { prelude });
