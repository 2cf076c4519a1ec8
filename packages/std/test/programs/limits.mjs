import assert from "node:assert/strict";
import { test } from "node:test";
import { all, backoff, failure, fork, now, pool, race, rateLimiter, retry, runAsync, runFibers } from "effc/std";
import { scope, semaphore, sleep, timeout } from "effc/std";
import { boom, errorOf, noting, range, simulate } from "./support.mjs";

const tick = () => new Promise(setImmediate);
const never = () => new Promise(() => {});
const counting = (log, options) => {
  let made = 0;
  return pool({ size: 1, open: () => ++made, close: (id) => log.push(`-${id}`), ...options });
};

for (const [name, make] of Object.entries({
  semaphore: (size) => semaphore(size).run,
  pool: (size) => counting([], { size }).use,
})) {
  test(`a ${name} serves in order`, () => {
    const run = make(2);
    const tasks = range(1, 5).map(() => () => run(() => (sleep(10), now())));
    assert.deepEqual(runFibers(() => all(tasks)), [10, 10, 20, 20, 30]);
  });

  test(`a ${name} is shared by runs, async functions, and code under no run`, async () => {
    const [run, log] = [make(1), []];
    const job = (id) => async () => (log.push(id), await tick(), log.push(id), id);
    const results = await Promise.all([
      run(job(1)),
      runAsync(() => run(job(2))),
      runAsync(async () => await Promise.all([run(job(3)), run(() => job(4)())])),
      run(() => ({ then: (resolve) => job(5)().then(resolve) })),
      run(job(6)),
    ]);
    assert.deepEqual([results.flat(), log], [range(1, 6), range(1, 6).flatMap((id) => [id, id])]);
  });

  test(`a ${name} does not hold up the caller of an async body`, async () => {
    const run = make(1);
    const tasks = () => range(1, 3).map((id) => run(async () => (await tick(), id === 1 ? boom() : id)));
    const settled = await runAsync(async () => await Promise.allSettled(tasks()));
    assert.deepEqual(settled.map(({ value }) => value), [undefined, 2, 3]);
  });

  test(`a ${name} loses and gains no permit, whenever and however a user is cancelled`, async () => {
    const bodies = [() => sleep(10), async () => (await 0, sleep(10)), async () => await never(), never];
    const callers = [(use) => use(), async (use) => await use(), async (use) => (await 0, use())];
    for (const body of bodies) {
      for (const caller of callers) {
        for (const at of [0, 5, 10, 15, 20]) {
          const run = make(1);
          await simulate(() => {
            const first = fork(() => (run(() => sleep(10)), at === 10 && victim.cancel()));
            const victim = fork(() => caller(() => run(body)));
            sleep(at === 10 ? 11 : at);
            victim.cancel();
            first.join();
          });
          const twice = () => all([1, 2].map(() => () => run(() => (sleep(1), now()))));
          assert.deepEqual(runFibers(twice), [1, 2]);
        }
      }
    }
  });

  test(`a ${name} is released by an exception or a failure`, async () => {
    const [run, Failed] = [make(1), failure()];
    await assert.rejects(run(async () => boom()), /boom/);
    const raising = async () => await run(async () => (await tick(), Failed.raise("no")));
    assert.equal(await Failed.catch(raising, (error) => error), "no");
    assert.equal(await runAsync(() => Failed.catch(raising, (error) => error)), "no");
    assert.equal(runFibers(() => run(() => "free")), "free");
  });
}

test("a rate limiter keeps to its window, and a cancelled waiter leaves no gap", async () => {
  const { run } = rateLimiter({ count: 2, per: 100 });
  const times = await simulate(() => {
    const early = [run(now), (sleep(30), run(now))];
    const quitter = () => race([() => run(boom), () => sleep(20)]);
    return [...early, ...all([quitter, ...range(1, 3).map(() => () => (sleep(1), run(async () => now())))])];
  });
  assert.deepEqual(times, [0, 30, undefined, 100, 130, 200]);
  const quick = rateLimiter({ count: 1, per: 1 });
  assert.deepEqual(await Promise.all([1, 2, 3].map((id) => quick.run(async () => id))), [1, 2, 3]);
});

test("a pool reuses a resource, unless its user was cancelled or reuse refuses it", async () => {
  const log = [];
  const { use } = counting(log);
  const picky = counting(log, { open: async () => "picky", reuse: (_, exit) => exit.ok });
  await simulate(() => {
    assert.deepEqual([use((id) => id), errorOf(() => use(() => boom())).message, use((id) => id)], [1, "boom", 1]);
    errorOf(() => timeout(1, () => use(() => sleep(5))));
    errorOf(() => picky.use(boom));
    assert.deepEqual([use((id) => id), log], [2, ["-1", "-picky"]]);
  });
});

test("a pool keeps what was opened for a user who has gone, and survives a failure to open", async () => {
  let calls = 0;
  const { use } = counting([], { open: async () => (sleep(10), ++calls === 1 ? boom() : calls) });
  await simulate(() => {
    assert.equal(errorOf(() => use(() => {})).message, "boom");
    assert.equal(errorOf(() => timeout(1, () => use(boom))).code, "EFFC_TIMEOUT");
    assert.equal(use((id) => id), 2);
  });
});

test("closing a pool waits for its users, and refuses those who come later", async () => {
  const log = [];
  const { use, close } = counting(log, { close: async (id) => (await tick(), log.push(`-${id}`)) });
  await simulate(() => {
    fork(() => use(() => (sleep(10), log.push("used"))));
    fork(() => log.push(errorOf(() => use(boom)).code));
    sleep(1);
    close();
    assert.deepEqual(log, ["used", "EFFC_CLOSED", "-1"]);
  });
  await assert.rejects(use(async () => {}), { code: "EFFC_CLOSED" });
  await close();
  assert.equal(log.length, 3);
});

test("backoff grows up to its max, and jitter only shortens", (t) => {
  assert.deepEqual(range(1, 5).map(backoff({ base: 10, factor: 3, max: 200, jitter: 0 })), [10, 30, 90, 200, 200]);
  assert.equal(backoff({ base: 0 })(5000), 0);
  t.mock.method(Math, "random", () => 0.5);
  assert.deepEqual([backoff()(2), backoff({ jitter: 1 })(2)], [150, 100]);
});

test("retry's on retries that failure and no other, and raises the last", async () => {
  const [Busy, Other] = [failure(), failure()];
  const options = { on: Busy, delay: backoff({ base: 10, jitter: 0 }) };
  for (const style of [(body) => body, (body) => async (n) => (await 0, body(n))]) {
    const outcome = (body, more) =>
      simulate(() => [Other.attempt(() => Busy.attempt(() => retry(style(body), { ...options, ...more }))), now()]);
    const busy = (error) => ({ ok: true, value: { ok: false, error } });
    assert.deepEqual(await outcome(Busy.raise), [busy(3), 30]);
    assert.deepEqual(await outcome(Busy.raise, { when: (n) => n < 2 }), [busy(2), 10]);
    assert.deepEqual(await outcome(Other.raise), [{ ok: false, error: 1 }, 0]);
    const [{ value }] = await outcome((n) => (n === 1 ? boom() : n === 2 ? Busy.raise(n) : "up"));
    assert.deepEqual(value, { ok: true, value: "up" });
  }
  const fromAsync = async () => (await 0, retry(async (n) => (await 0, n < 3 ? Busy.raise(n) : n), options));
  assert.equal(await simulate(fromAsync), 3);
});

test("catchTags handles its tags, and passes the others on with nothing unwound", async () => {
  const [Failed, log] = [failure(), []];
  const handlers = { NotFound: ({ id }) => `no ${id}`, Again: () => Failed.raise({ tag: "NotFound", id: "outer" }) };
  const run = (error) => Failed.catchTags(() => noting(log, "unwound", () => Failed.raise(error)), handlers);
  assert.equal(run({ tag: "NotFound", id: 7 }), "no 7");
  assert.equal(Failed.attempt(() => run({ tag: "Again" })).error.id, "outer");
  for (const error of [{ tag: "Other" }, { tag: "toString" }, null]) {
    log.length = 0;
    const seen = () => void log.push("seen");
    assert.deepEqual(Failed.attempt(() => Failed.recover(() => run(error), seen)), { ok: false, error });
    assert.deepEqual(log, ["seen", "unwound"]);
  }
  const later = (tag) => Failed.catchTags(async () => (await tick(), Failed.raise({ tag, id: 1 })), handlers);
  assert.equal(await later("NotFound"), "no 1");
  assert.equal(await Failed.catch(() => later("Other"), ({ tag }) => tag), "Other");
  assert.equal(await runAsync(() => Failed.catch(() => scope(() => later("Other")), ({ tag }) => tag)), "Other");
  const stuck = () => Failed.catchTags(async () => { try { await never(); } finally { log.push("cut"); } }, handlers);
  await assert.rejects(simulate(() => timeout(1, stuck)), { code: "EFFC_TIMEOUT" });
  assert.equal(log.at(-1), "cut");
});

test("wrong arguments are refused", () => {
  for (const wrong of [
    () => semaphore(0),
    () => semaphore(1).run(Promise.resolve()),
    () => rateLimiter({ count: 1 }),
    () => pool({ size: 1, open() {} }),
    () => backoff(100),
    () => backoff({ jitter: 2 }),
    () => retry(() => {}, { on: Error }),
    () => failure().catchTags(() => {}, { NotFound: 404 }),
  ])
    assert.throws(wrong, { name: "TypeError", message: /expected/ });
});
