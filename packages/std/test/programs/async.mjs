import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { getEventListeners } from "node:events";
import { test } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import { effect, handleAsync, perform } from "effc";
import { all, failure, fork, now, pause, race, retry, runAsync, runFibers, scope, shield, sleep } from "effc/std";
import { timeout, virtualClock, wait } from "effc/std";
import { boom, noting, range, simulate } from "./support.mjs";

const never = () => wait(new Promise(() => {}));
const after = (ms, value) => () => (sleep(ms), value);

/** Waits for ever, and takes 10 ms to clean up. */
const slowToStop = (log, label) => () => {
  try {
    never();
  } catch {
    log.push("a catch saw the cancellation");
  } finally {
    sleep(10);
    log.push(`${label} at ${now()}`);
  }
};

test("wait takes promises, thenables and values, anywhere in an ordinary function", async () => {
  const sources = [delay(1, 1), { then: (resolve) => resolve(2) }, 3];
  deepEqual(await runAsync(() => sources.map((source) => wait(source))), [1, 2, 3]);
  await rejects(
    runAsync(() => wait(Promise.reject(new Error("no")))),
    /no/,
  );
  equal(await runAsync(async () => await delay(1, "async")), "async");
});

test("runAsync starts at once, and a long loop takes no stack", async () => {
  let sum = 1;
  const done = runAsync(() => {
    sum = 0;
    for (let i = 0; i < 50_000; i++) sum += wait(Promise.resolve(1));
  });
  equal(sum, 0);
  await done;
  equal(sum, 50_000);
});

test("misuse says what to do", async () => {
  throws(() => wait(1), { code: "EFFC_UNHANDLED", message: /runAsync/ });
  throws(() => runFibers(() => wait(1)), /under runFibers/);
  await rejects(
    runAsync(() => Promise.resolve().then(() => wait(1))),
    /outside a fiber/,
  );
  await rejects(
    runAsync(() => JSON.parse("1", () => wait(1))),
    { code: "EFFC_BARRIER" },
  );
  await rejects(
    runAsync(() => JSON.parse("1", () => all([never]))),
    { code: "EFFC_BARRIER" },
  );
  await rejects(runAsync(1), TypeError);
  await rejects(
    runAsync(() => all([Promise.resolve()])),
    /expected functions.*a promise/,
  );
  await rejects(
    runAsync(() => all([], { concurrency: 0 })),
    /concurrency/,
  );
  await rejects(
    runAsync(() => race([])),
    RangeError,
  );
  await rejects(
    runAsync(() => sleep(NaN)),
    TypeError,
  );
});

test("Effekt 4.5: the output of the async example", () => {
  const log = [];
  const task = () => (log.push("Async 1"), pause(), log.push("Async 2"), pause(), 42);
  const main = () => {
    const promise = fork(task);
    log.push("Main");
    log.push(`Main with result ${promise.join()}`);
  };
  runFibers(main, { order: "child-first" });
  deepEqual(log, ["Async 1", "Main", "Async 2", "Main with result 42"]);
});

test("all keeps the order and the bound", async () => {
  deepEqual(await simulate(() => [all([after(30, "a"), after(10, "b"), async () => "c"]), all([]), now()]), [
    ["a", "b", "c"],
    [],
    30,
  ]);
  const tasks = [30, 10, 10, 10, 10].map((ms) => () => (sleep(ms), now()));
  deepEqual(await simulate(() => all(new Set(tasks), { concurrency: 2 })), [30, 10, 20, 30, 40]);
});

test("a failure cancels the others, waits for their cleanup, and starts no more", async () => {
  const log = [];
  const tasks = [slowToStop(log, "a"), () => (sleep(5), boom()), () => log.push("started")];
  await rejects(
    simulate(() => noting(log, "thrown", () => all(tasks, { concurrency: 2 }))),
    /boom/,
  );
  deepEqual(log, ["a at 15", "thrown"]);
});

test("race ends as its first task does", async () => {
  const log = [];
  equal(await simulate(() => race([slowToStop(log, "loser"), after(5, "won"), after(5, "tied")])), "won");
  deepEqual(log, ["loser at 15"]);
  await rejects(
    simulate(() => race([after(5), boom])),
    /boom/,
  );
});

test("timeout, on both clocks", async () => {
  deepEqual(await simulate(() => [timeout(100, after(5, "in time")), now()]), ["in time", 5]);
  await rejects(
    simulate(() => timeout(3_600_000, never)),
    { code: "EFFC_TIMEOUT" },
  );
  await rejects(
    runAsync(() => timeout(2, after(2 ** 31))),
    { code: "EFFC_TIMEOUT" },
  );
  await rejects(
    runAsync(() =>
      timeout(2, () => {
        for (;;) pause();
      }),
    ),
    { code: "EFFC_TIMEOUT" },
  );
});

test("a cancelled wait aborts its signal, and its late rejection goes nowhere", async () => {
  let given;
  await rejects(
    runAsync(() => timeout(1, () => wait((signal) => delay(60_000, 0, { signal: (given = signal) })))),
    /Timed out/,
  );
  await delay(1);
  ok(given.aborted);
});

test("retry follows its options", async () => {
  const times = [];
  const flaky = (attempt) => (times.push(now()), attempt < 4 ? Promise.reject(new Error(`attempt ${attempt}`)) : "ok");
  equal(await simulate(() => retry(flaky, { attempts: 5, delay: (attempt) => 100 * 2 ** attempt })), "ok");
  deepEqual(times, [0, 200, 600, 1400]);
  await rejects(
    simulate(() => retry(flaky)),
    /attempt 3/,
  );
  await rejects(
    simulate(() => retry(flaky, { when: () => false })),
    /attempt 1/,
  );
});

test("retry does not undo a cancellation", async () => {
  let attempts = 0;
  const body = () => {
    try {
      attempts++;
      never();
    } finally {
      boom("cleanup");
    }
  };
  await rejects(
    simulate(() => timeout(5, () => retry(body))),
    ({ errors }) => errors.length === 2,
  );
  equal(attempts, 1);
});

test("a signal cancels every level, and its listener is removed", async () => {
  const log = [];
  const controller = new AbortController();
  const { signal } = controller;
  const inner = () => (fork(slowToStop(log, "child")), sleep(5), controller.abort(new Error("stop")));
  await rejects(
    simulate(() => noting(log, "main", () => scope(inner)), { signal }),
    /stop/,
  );
  deepEqual(log, ["child at 15", "main"]);
  deepEqual(getEventListeners(signal, "abort"), []);
  await rejects(runAsync(boom, { signal }), /stop/);
  await rejects(
    runAsync(() => scope(boom, { signal })),
    /stop/,
  );
});

test("a failed cleanup under a cancelled fiber is reported, and cannot be used to outlive the cancellation", async () => {
  const log = [];
  const child = () => {
    try {
      never();
    } finally {
      boom("cleanup");
    }
  };
  const host = () => {
    try {
      all([child]);
    } catch {
      log.push("survived");
    }
  };
  await rejects(
    simulate(() => race([host, after(1)])),
    /cleanup/,
  );
  deepEqual(log, []);
});

test("a shield delays a cancellation until the next wait", async () => {
  const log = [];
  const body = () => (shield(() => all([after(20)])), log.push(now()), sleep(1), log.push("too far"));
  await rejects(
    simulate(() => timeout(5, body)),
    { code: "EFFC_TIMEOUT" },
  );
  deepEqual(log, [20]);
});

test("an abort from a child leaves through its scope, after the others have cleaned up", async () => {
  const log = [];
  const Bad = failure("Bad");
  const tasks = [slowToStop(log, "sibling"), () => timeout(99, () => (sleep(1), Bad.raise("why")))];
  deepEqual(await simulate(() => [Bad.attempt(() => all(tasks)), now()]), [{ ok: false, error: "why" }, 11]);
  deepEqual(
    Bad.attempt(() => runFibers(() => (fork(() => noting(log, "sync", after(9))), pause(), Bad.raise(1)))).error,
    1,
  );
  deepEqual(log, ["sibling at 11", "sync"]);
});

test("an abort reaches a handleAsync around the run", async () => {
  const Stop = effect("Stop", { stop: "once" });
  for (const first of [() => {}, () => sleep(1), () => wait(Promise.resolve())]) {
    const log = [];
    const main = () => (fork(slowToStop(log, "child")), pause(), first(), perform(Stop.stop()));
    const body = async () => (await simulate(main), log.push("went on"));
    equal(await handleAsync(Stop, body, { stop: { abort: () => `stopped after ${log.length}` } }), "stopped after 1");
  }
});

test("a virtual clock lets promises settle before it jumps, and a manual one never jumps", async () => {
  equal(await simulate(() => timeout(1, () => range(1, 100).map((n) => wait(Promise.resolve(n))).length)), 100);
  const clock = virtualClock({ start: 1000, manual: true });
  const log = [];
  const done = runAsync(() => (sleep(50), log.push(now())), { clock });
  clock.advance(49);
  await delay(2);
  deepEqual(log, []);
  clock.advance(1);
  await done;
  deepEqual(log, [1050]);
});

test("virtual timers fire in the order of their times", () => {
  const times = range(0, 499).map((n) => (n * 7919) % 200);
  const woken = [];
  runFibers(() => all(times.map((ms) => () => (sleep(ms), woken.push([ms, now()])))));
  deepEqual(
    woken,
    times.toSorted((a, b) => a - b).map((ms) => [ms, ms]),
  );
});

test("runs can share a virtual clock", async () => {
  const clock = virtualClock();
  const twice = (ms) => runAsync(() => (sleep(ms), sleep(ms), now()), { clock });
  deepEqual(await Promise.all([twice(100), twice(10), twice(30)]), [200, 20, 60]);
});

test("scopes nest deeply", async () => {
  const descend = (depth) => (depth === 0 ? wait(Promise.resolve(0)) : scope(() => descend(depth - 1)) + 1);
  equal(await runAsync(() => descend(5000)), 5000);
});
