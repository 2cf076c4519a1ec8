// With `effc/context`, handlers go wherever an `AsyncLocalStorage` store goes.
import "effc/context";
import { deepEqual, equal, rejects } from "node:assert/strict";
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { EventEmitter, once } from "node:events";
import { Readable } from "node:stream";
import { test } from "node:test";
import { effect, handle, handleAsync, perform, withoutHandlers } from "effc";
import { all, channel, failure, fork, reader, runAsync, sleep, timeout, wait } from "effc/std";
import { simulate, tick } from "./support.mjs";
// The host's own stores must be kept just as well when the handlers are one of them.
import "./host-stores.mjs";

const Tenant = reader("Tenant", () => "nobody");
const Bad = failure("Bad");
const tenant = () => Tenant.get();
const forBoth = (body) => Promise.all(["a", "b"].map((who) => Tenant.provide(who, body)));

/** No compiler has seen this function. */
const uncompiled = new Function("tick", "return async (callback) => { await tick(); return callback(); }")(tick);

const PLACES = {
  "a promise callback": (see) => tick().then(see),
  "a timer": (see) => new Promise((resolve) => setTimeout(() => resolve(see()))),
  "a microtask": (see) => new Promise((resolve) => queueMicrotask(() => resolve(see()))),
  "a stream": async (see) => {
    const stream = new Readable({ objectMode: true, read: () => (stream.push(see()), stream.push(null)) });
    return (await once(stream, "data"))[0];
  },
  "a thenable": (see) => uncompiled(() => ({ then: (resolve) => resolve(see()) })),
  "uncompiled code": uncompiled,
};
for (const [name, place] of Object.entries(PLACES)) {
  test(`handlers reach ${name}`, async () => {
    deepEqual(await forBoth(() => place(tenant)), ["a", "b"]);
    const task = (who) => () => Tenant.provide(who, () => (sleep(1), wait(place(tenant)) + tenant()));
    deepEqual(await runAsync(() => all([task("a"), task("b"), () => place(tenant)])), ["aa", "bb", "nobody"]);
    equal(tenant(), "nobody");
  });
}

test("a listener has the handlers of whoever emits, unless the host has bound it", () => {
  const events = new EventEmitter();
  const seen = [];
  const see = () => seen.push(tenant());
  Tenant.provide("listener", () => events.on("go", see).on("go", AsyncResource.bind(see)));
  Tenant.provide("emitter", () => (events.emit("go"), see()));
  deepEqual(seen, ["emitter", "listener", "emitter"]);
});

test("a handler ends with its body, even inside a run of another storage", async () => {
  const store = new AsyncLocalStorage();
  const inner = () => [Tenant.provide("in", () => store.run(2, tenant)), tenant(), store.getStore()];
  deepEqual(await Tenant.provide("out", () => store.run(1, () => uncompiled(inner))), ["in", "out", 1]);
});

test("withoutHandlers keeps them from the callbacks of its work", async () => {
  const body = async () => (await withoutHandlers(() => uncompiled(tenant))) + tenant();
  deepEqual(await forBoth(body), ["nobodya", "nobodyb"]);
});

test("a fiber that another run wakes keeps its handlers in its callbacks", async () => {
  const mail = channel({ external: true });
  const receivers = forBoth(() => runAsync(() => (mail.receive(), wait(uncompiled(tenant)))));
  await Tenant.provide("sender", () => runAsync(() => (mail.send(1), mail.send(2))));
  deepEqual(await receivers, ["a", "b"]);
});

test("an abort passes through uncompiled code and promise callbacks", async () => {
  for (const place of [uncompiled, PLACES["a promise callback"]]) {
    const body = () => place(() => Bad.raise(tenant()));
    const failures = ["a", "b"].map((error) => ({ ok: false, error }));
    deepEqual(await forBoth(() => Bad.attemptAsync(body)), failures);
    deepEqual(await forBoth(() => runAsync(() => Bad.attempt(() => wait(body())))), failures);
  }
});

test("an abort from a callback that outlives its handler is refused", async () => {
  const { value } = Bad.attempt(() => [uncompiled(() => Bad.raise("late"))]);
  await rejects(value[0], { code: "EFFC_ESCAPED" });
});

test("a control clause of handleAsync serves an async callback of uncompiled code", async () => {
  const Ask = effect("Ask", { ask: "once" });
  const clauses = { ask: { control: async (resume) => `<${await resume(await uncompiled(tenant))}>` } };
  const body = () => Tenant.provide("!", () => uncompiled(async () => perform(Ask.ask()) + (await uncompiled(tenant))));
  deepEqual(await forBoth(() => handleAsync(Ask, body, clauses)), ["<a!>", "<b!>"]);
});

test("a resumed body gives its callbacks the handlers of whoever resumed it", async () => {
  const Stop = effect("Stop", { here: "once" });
  const body = () => (perform(Stop.here()), uncompiled(tenant));
  const suspended = () => handle(Stop, body, { here: { control: (resume) => resume } });
  equal(await Tenant.provide("later", Tenant.provide("first", suspended)), "later");
});

test("an async callback of uncompiled code may wait and fork", async () => {
  const callback = async () => (sleep(1), fork(tenant).join());
  deepEqual(await forBoth(() => runAsync(() => uncompiled(callback))), ["a", "b"]);
});

test("a timeout stops an async task, which cleans up under its own handlers", async () => {
  const log = [];
  const task = async () => {
    try {
      await new Promise(() => {});
    } finally {
      log.push(await uncompiled(tenant));
    }
  };
  await rejects(simulate(() => timeout(1, () => Tenant.provide("a", task))), { code: "EFFC_TIMEOUT" });
  deepEqual(log, ["a"]);
});
