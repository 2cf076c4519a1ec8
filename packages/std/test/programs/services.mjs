import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { test } from "node:test";
import { bindHandlers } from "effc";
import { acquire, all, chain, defer, failure, fork, now, onExit, race, reader, runAsync, runFibers } from "effc/std";
import { service, sleep, timeout, wait, withResources, withServices } from "effc/std";
import { boom, errorOf, noting, simulate } from "./support.mjs";

const tick = () => new Promise(setImmediate);
const logged = (log, name, build = () => name) =>
  service(name, () => {
    const value = build();
    log.push(`+${name}`);
    defer(() => log.push(`-${name}`));
    return value;
  });

test("services that do not wait need no run, and shut down in reverse order", () => {
  const log = [];
  const Pool = logged(log, "Pool");
  const Users = logged(log, "Users", () => ({ pool: Pool.get() }));
  assert.equal(withServices(() => Users.get() === Users.get() && Users.get().pool), "Pool");
  assert.deepEqual(log, ["+Pool", "+Users", "-Users", "-Pool"]);
  assert.equal(runFibers(() => withServices(Pool.get)), "Pool");
});

test("tasks that ask together share one build, and cleanups that wait or are async are waited for", async () => {
  const log = [];
  const Pool = service("Pool", async () => {
    const opened = await acquire(async () => "pool", async (value) => (await tick(), log.push(`-${value}`)));
    sleep(10);
    log.push("+pool");
    return opened;
  });
  const Users = service("Users", () => (defer(() => (sleep(5), log.push("-users"))), [Pool.get()]));
  await simulate(() => {
    const [a, b] = withServices(() => all([Users.get, async () => (await tick(), Users.get())]));
    assert.equal(a, b);
    assert.deepEqual([log, now()], [["+pool", "-users", "-pool"], 15]);
  });
});

test("a build has the handlers, stores and resources of withServices, and outlives its first asker", async () => {
  const [Who, storage, log] = [reader("Who"), new AsyncLocalStorage(), []];
  const as = (who, body) => Who.provide(who, () => storage.run(who, body));
  const Slow = logged(log, "Slow", () => [storage.getStore(), (sleep(10), Who.get()), storage.getStore()]);
  const request = (who, ms) => as(who, () => withResources(() => timeout(ms, Slow.get)));
  await simulate(() =>
    as("app", () =>
      withServices(() => {
        const second = fork(() => (sleep(1), request("second", 100)));
        assert.equal(errorOf(() => request("first", 5)).code, "EFFC_TIMEOUT");
        assert.deepEqual([second.join(), log], [["app", "app", "app"], ["+Slow"]]);
      }),
    ),
  );
  assert.deepEqual(log, ["+Slow", "-Slow"]);
});

test("each request may be a run of its own", async () => {
  const log = [];
  const Users = logged(log, "Users", () => wait(tick().then(() => ({}))));
  const late = await withServices(async () => {
    const request = bindHandlers((signal) => runAsync(Users.get, { signal }));
    const controller = new AbortController();
    const first = request(controller.signal);
    const others = Promise.all([request(), new Promise((resolve) => setImmediate(() => resolve(request())))]);
    assert.throws(Users.get, /await runAsync\(Users.get\)/);
    controller.abort(new Error("hung up"));
    await assert.rejects(first, /hung up/);
    const [a, b] = await others;
    assert.ok(a === b && a === Users.get());
    return request;
  });
  assert.deepEqual(log, ["+Users", "-Users"]);
  await assert.rejects(late(), { code: "EFFC_CLOSED" });
});

test("a build that fails releases what it has, tells every waiter, and is tried again", async () => {
  const log = [];
  const Flaky = service("Flaky", () => (onExit((exit) => log.push(exit.how)), sleep(1), log.length ? "up" : boom()));
  const ask = () => assert.equal(errorOf(Flaky.get).message, "boom");
  assert.equal(await simulate(() => withServices(() => (all([ask, ask]), Flaky.get()))), "up");
  assert.deepEqual(log, ["threw", undefined]);
  assert.throws(() => withServices(service("Broken", boom).get), /boom/);
});

for (const [kind, build] of Object.entries({
  "at once": (raise) => raise,
  "after a wait": (raise) => () => (sleep(1), raise()),
  "after an await": (raise) => async () => (await tick(), raise()),
})) {
  test(`a failure that a build raises ${kind} goes to the handler around withServices`, async () => {
    const Failed = failure();
    const Config = service("Config", build(() => Failed.raise("no file")));
    const ask = () => Failed.catch(Config.get, () => "the request's handler");
    assert.equal(await simulate(() => Failed.catch(() => withServices(ask), (error) => error)), "no file");
    const app = () => withServices(async () => await runAsync(ask));
    assert.equal(await Failed.catch(app, (error) => error), "no file");
  });
}

test("a cycle is named, also when two tasks enter it from both ends", async () => {
  const A = service("A", () => (sleep(1), B.get()));
  const B = service("B", () => (sleep(1), A.get()));
  const Self = service("Self", () => Self.get());
  await assert.rejects(simulate(() => withServices(A.get)), { code: "EFFC_CYCLE", message: /A -> B -> A/ });
  await assert.rejects(simulate(() => withServices(() => all([A.get, B.get]))), { code: "EFFC_CYCLE" });
  assert.throws(() => withServices(Self.get), /Self -> Self/);
});

test("the end of withServices cancels a build, and the fibers of a service before its resources", async () => {
  const log = [];
  const Stuck = service("Stuck", () => (onExit((exit) => log.push(exit.how)), sleep(1e6)));
  const Ticker = logged(log, "Ticker", () => fork(() => noting(log, "stopped", () => sleep(1e6))));
  await simulate(() => withServices(() => (Ticker.get(), race([Stuck.get, () => sleep(5)]))));
  assert.deepEqual(log, ["+Ticker", "cancelled", "stopped", "-Ticker"]);
});

test("a cancelled withServices still shuts down, and no error of a service is lost", async () => {
  const log = [];
  const Slow = service("Slow", () => onExit((exit) => (sleep(5), log.push(exit.how))));
  for (const body of [() => (Slow.get(), sleep(100)), async () => (Slow.get(), await new Promise(() => {}))])
    await assert.rejects(simulate(() => timeout(1, () => withServices(body))), { code: "EFFC_TIMEOUT" });
  assert.deepEqual(log, ["cancelled", "cancelled"]);
  const Bad = service("Bad", () => defer(() => boom("closing")));
  const Dies = service("Dies", () => fork(() => (sleep(1), boom("background"))));
  const body = () => (Bad.get(), Dies.get(), sleep(2), assert.throws(Dies.get, /background/));
  const { errors } = await simulate(() => withServices(body)).catch((error) => error);
  assert.deepEqual(errors.map(({ message }) => message), ["background", "closing"]);
});

test("provide rebuilds what depends on the fake, shares the rest, and leaks nothing", () => {
  const log = [];
  const [Pool, Mail] = [logged(log, "Pool"), logged(log, "Mail")];
  const Users = logged(log, "Users", () => `${Pool.get()} ${Mail.get()}`);
  const App = service("App", () => Users.get());
  withServices(() => {
    assert.deepEqual([App.get(), Pool.provide("fake", App.get), App.get()], ["Pool Mail", "fake Mail", "Pool Mail"]);
    assert.deepEqual(log, ["+Pool", "+Mail", "+Users", "+Users", "-Users"]);
  });
  assert.deepEqual(withServices(() => [Pool.provide("fake", App.get), App.get()]), ["fake Mail", "Pool Mail"]);
  assert.equal(chain(Pool.as("a"), Mail.as("b"))(() => withServices(App.get)), "a b");
});

test("misuse is explained", () => {
  assert.throws(service("Users", () => 1).get, { code: "EFFC_UNHANDLED", message: /Users.get.*withServices/ });
  assert.throws(() => service(() => 1), /expected a name/);
});

test("onExit is told how the body ended", async () => {
  const Failed = failure();
  const error = new Error("boom");
  const endings = [() => 1, () => wait(Promise.reject(error)), () => Failed.raise("no"), () => sleep(100)];
  for (const style of [(body) => body, (body) => async () => (await 0, body())]) {
    const exits = [];
    for (const ending of endings) {
      const body = style(() => (onExit((exit) => (sleep(1), exits.push(exit))), ending()));
      await simulate(() => Failed.attempt(() => timeout(10, () => withResources(body)))).catch(() => {});
    }
    assert.deepEqual(exits, [
      { ok: true },
      { ok: false, how: "threw", error },
      { ok: false, how: "raised", error: "no" },
      { ok: false, how: "cancelled" },
    ]);
  }
});
