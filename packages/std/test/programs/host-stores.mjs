// A fiber has its own `AsyncLocalStorage` stores.
import { deepEqual, equal } from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { test } from "node:test";
import { effect, handle, perform } from "effc";
import { all, channel, failure, fork, pause, runAsync, runFibers, scope, sleep, timeout, wait } from "effc/std";
import { simulate, tick } from "./support.mjs";

const store = new AsyncLocalStorage();

const WAITS = {
  pause,
  sleep: () => sleep(1),
  wait: () => wait(tick()),
  "a scope": () => all([pause, () => sleep(1)]),
  "a join": () => fork(() => store.run("other", sleep, 1)).join(),
};
for (const [name, block] of Object.entries(WAITS)) {
  test(`stores are kept across ${name}`, async () => {
    const read = () => (block(), store.getStore());
    const task = (who) => () => [store.run(who, read), read()];
    const asyncTask = async () => [await store.run("c", async () => (await 0, read(), await 0, read())), read()];
    const seen = await store.run("run", () => runAsync(() => all([task("a"), task("b"), asyncTask])));
    deepEqual(seen, ["a", "b", "c"].map((who) => [who, "run"]));
  });
}

test("a fiber starts with the stores of its fork", () => {
  const read = () => (pause(), store.getStore());
  const main = () => ["a", "b"].map((who) => store.run(who, fork, read)).map((fiber) => fiber.join());
  deepEqual(runFibers(main), ["a", "b"]);
});

test("whoever wakes a fiber lends it no store", async () => {
  const mail = channel({ external: true });
  const receive = () => [mail.receive(), store.getStore()];
  const runs = [store.run("a", runAsync, receive), runAsync(receive), store.run("c", runAsync, async () => receive())];
  await tick();
  store.run("sender", () => [1, 2, 3].forEach((message) => mail.trySend(message)));
  deepEqual(await Promise.all(runs), [[1, "a"], [2, undefined], [3, "c"]]);
});

test("whoever cancels a fiber lends it no store", async () => {
  const seen = [];
  const waiting = () => {
    try {
      sleep(1e6);
    } finally {
      seen.push(store.getStore());
    }
  };
  const awaiting = async () => {
    try {
      await new Promise(() => {});
    } finally {
      seen.push(store.getStore());
    }
  };
  for (const body of [waiting, awaiting]) {
    const controller = new AbortController();
    const run = store.run("signal", runAsync, body, { signal: controller.signal }).catch(() => {});
    store.run("canceller", () => controller.abort());
    await run;
    await simulate(() => {
      const fiber = store.run("cancel", fork, body);
      sleep(1);
      store.run("canceller", () => fiber.cancel());
    });
    await simulate(() => timeout(1, () => store.run("timeout", body))).catch(() => {});
  }
  deepEqual(seen, ["signal", "cancel", "timeout", "signal", "cancel", "timeout"]);
});

test("enterWith holds for the rest of its fiber, and for no other", async () => {
  const entering = (who) => () => {
    store.enterWith(who);
    return Object.values(WAITS).map((block) => (block(), store.getStore())).join("");
  };
  const bystander = () => (sleep(1), store.getStore());
  const seen = await store.run("run", runAsync, () => [...all([entering("a"), entering("b"), bystander]), bystander()]);
  deepEqual(seen, ["aaaaa", "bbbbb", "run", "run"]);
});

test("enterWith after a wait reaches neither the next fiber to run nor the caller of runAsync", async () => {
  const mail = channel();
  const seen = await store.run("run", async () => {
    const inside = await runAsync(() => {
      fork(() => (wait(tick()), store.enterWith("a"), mail.send(1)));
      return scope(() => (mail.receive(), store.getStore()));
    });
    return [inside, store.getStore()];
  });
  deepEqual(seen, ["run", "run"]);
});

test("run and exit are no barrier to a control clause or an abort", () => {
  const Ask = effect("Ask", { ask: "once" });
  const read = () => [perform(Ask.ask()), store.getStore()];
  const clauses = { ask: { control: (resume) => store.run("clause", resume, store.getStore()) } };
  deepEqual(store.run("out", () => handle(Ask, () => store.run("in", read), clauses)), ["out", "in"]);
  equal(runFibers(() => store.run("in", () => store.exit(() => (pause(), store.getStore())))), undefined);
  const Bad = failure("Bad");
  const raising = () => store.run("in", () => (pause(), Bad.raise()));
  equal(runFibers(() => Bad.catch(raising, () => store.getStore())), undefined);
});
