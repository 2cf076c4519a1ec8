// Cancelling async functions, and what the scheduler must not lose.
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { getEventListeners } from "node:events";
import { createRequire } from "node:module";
import { test } from "node:test";
import * as std from "effc/std";
import { all, channel, fork, now, pause, race, retry, runAsync, scope, shield, signal, sleep } from "effc/std";
import { timeout, wait } from "effc/std";
import { boom, range, simulate, tick } from "./support.mjs";

const TIMEOUT = { code: "EFFC_TIMEOUT" };
const never = () => new Promise(() => {});

async function cleaningUp(log, name, body) {
  try {
    await body();
    log.push(`${name} went on`);
  } finally {
    log.push(await tick(name));
  }
}

/** Cancels a fiber of `body` at time 1, and gives its status once its scope has ended. */
async function cancelled(body) {
  const fiber = await simulate(() => {
    const forked = fork(body);
    sleep(1);
    forked.cancel();
    return forked;
  });
  return fiber.status;
}

test("async calls are stopped innermost first, and the scope waits for them", async () => {
  const log = [];
  const returning = async () => (await 0, cleaningUp(log, "inner", never));
  const helper = (flag) => (flag ? returning() : undefined);
  await rejects(simulate(() => timeout(1, () => cleaningUp(log, "outer", () => helper(true)))), TIMEOUT);
  deepEqual(log, ["inner", "outer"]);
});

test("a task that returns the promise of a cancelled call is cancelled, and has not failed", async () => {
  const inner = async () => await never();
  equal(await cancelled(async () => inner()), "cancelled");
  const returnsThenWaits = async () => {
    try {
      shield(() => sleep(2));
      return inner();
    } finally {
      await tick();
    }
  };
  equal(await cancelled(returnsThenWaits), "cancelled");
});

test("a cancellation stops a for await, and closes its generator", async () => {
  const log = [];
  async function* rows() {
    try {
      yield 1;
      await never();
    } finally {
      log.push(await tick("closed"));
    }
  }
  equal(await cancelled(async () => { for await (const row of rows()) log.push(row); }), "cancelled");
  deepEqual(log, [1, "closed"]);
});

test("a charge that times out is not made, however often it is retried", async () => {
  const clock = std.virtualClock();
  const log = [];
  const charge = async () => {
    await new Promise((resolve) => clock.after(20, resolve));
    log.push("charged");
  };
  const main = () => {
    try {
      retry(() => timeout(10, charge));
    } catch ({ code }) {
      log.push(code, now());
    }
    sleep(100);
  };
  await runAsync(main, { clock });
  deepEqual(log, ["EFFC_TIMEOUT", 30]);
});

const HOLDERS = {
  stored: async (work) => {
    const promise = work();
    await promise;
  },
  "handed to Promise.all": async (work) => await Promise.all([work()]),
  "given a callback": (work) => work().then(String),
  "given to wait": (work) => wait(work()),
};
for (const [name, hold] of Object.entries(HOLDERS)) {
  test(`a promise that is ${name} is left to settle`, async () => {
    const log = [];
    let open;
    const work = async () => log.push(await new Promise((resolve) => (open = resolve)));
    equal(await cancelled(() => hold(work)), "cancelled");
    open("settled");
    await tick();
    deepEqual(log, ["settled"]);
  });
}

test("signal() aborts with its task and no other, and never inside a shield", async () => {
  const signals = {};
  await simulate(() => {
    signals.main = signal();
    race([
      () => ((signals.winner = signal()), sleep(1)),
      () => ((signals.waiting = signal()), sleep(5)),
      async () => (await 0, (signals.async = signal()), await never()),
      () => shield(() => ((signals.shielded = signal()), sleep(5))),
    ]);
  });
  deepEqual(Object.keys(signals).filter((name) => signals[name].aborted).sort(), ["async", "waiting"]);
});

test("signal() lets a cancellation reach work that a promise stands for", async () => {
  const log = [];
  const request = (stop) =>
    new Promise((_, reject) => stop.addEventListener("abort", () => reject(log.push("aborted"))));
  await rejects(simulate(() => timeout(1, async () => await request(signal()))), TIMEOUT);
  await tick();
  deepEqual(log, ["aborted"]);
});

test("timeout returns a value that its body has produced, even late", async () => {
  equal(await simulate(() => timeout(1, () => shield(() => (sleep(5), "late")))), "late");
  equal(await simulate(() => timeout(1, async () => shield(async () => (sleep(5), "late")))), "late");
  await rejects(simulate(() => timeout(1, () => shield(() => sleep(5)))), TIMEOUT);
});

const SCOPES = { scope, timeout: (body) => timeout(10, body), race: (body) => race([body, () => sleep(10)]) };
for (const [name, around] of Object.entries(SCOPES)) {
  test(`a finished ${name} returns its value, and its host is cancelled at the next wait`, async () => {
    const log = [];
    const host = (body) => (log.push(around(body)), pause(), log.push("went on"));
    for (const task of [host, async (body) => host(body)]) {
      await simulate(() => {
        const fiber = fork(() => task(() => (fiber.cancel(), "value")));
      });
    }
    deepEqual(log, ["value", "value"]);
  });
}

test("several failing tasks give the first error, with the others as its hidden suppressed", async () => {
  const failing = (message) => () => shield(() => (sleep(1), boom(message)));
  const error = await simulate(() => all([failing("first"), failing("second")])).catch((thrown) => thrown);
  deepEqual([error.message, error.suppressed.message, Object.keys(error)], ["first", "second", []]);
  const rejecting = (message) => async () => boom(message);
  const three = await simulate(() => all(["a", "b", "c"].map(rejecting))).catch((thrown) => thrown);
  deepEqual([three, ...three.suppressed.errors].map(({ message }) => message), ["a", "b", "c"]);
});

const mail = channel({ capacity: 1 });
const BUSY = {
  pauses: pause,
  "waits for settled promises": () => wait(1),
  "uses a channel": () => (mail.send(1), mail.receive()),
};
for (const [name, step] of Object.entries(BUSY)) {
  test(`timers fire while a fiber or an async function only ${name}`, async () => {
    const spin = () => {
      let hasFired = false;
      setTimeout(() => (hasFired = true));
      while (!hasFired) step();
      return "fired";
    };
    deepEqual([await runAsync(spin), await runAsync(async () => spin())], ["fired", "fired"]);
  });
}

test("scopes that share a signal share one listener, and leave none", async () => {
  const { signal: shared } = new AbortController();
  const listeners = () => getEventListeners(shared, "abort").length;
  const counts = await Promise.all(range(1, 20).map(() => simulate(() => (sleep(1), listeners()), { signal: shared })));
  deepEqual([Math.max(...counts), listeners()], [1, 0]);
});

test("the ES module and CommonJS builds share their effects and their errors", async () => {
  const required = createRequire(import.meta.url)("effc/std");
  ok(required.sleep !== std.sleep);
  for (const [one, other] of [[std, required], [required, std]]) {
    const log = [];
    const work = async () => {
      other.defer(() => log.push("released"));
      other.onRollback(() => log.push("undone"));
      const numbers = other.channel();
      one.fork(() => (numbers.send(other.wait(tick(1))), numbers.close()));
      numbers.forEach((n) => log.push(n));
      await never();
    };
    const main = () => other.timeout(50, () => one.withResources(() => one.transaction([], work)));
    const clock = one.virtualClock({ manual: true });
    const outcome = one.runAsync(main, { clock }).catch((thrown) => thrown);
    while (log.length === 0) await tick();
    clock.advance(50);
    const error = await outcome;
    deepEqual([error instanceof one.StdError, error.code, ...log], [true, "EFFC_TIMEOUT", 1, "undone", "released"]);
  }
});
