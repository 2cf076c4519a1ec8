// Random trees of scopes, cancelled at random moments. Whatever was opened is closed, before its parent is.
import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import {
  acquire,
  all,
  channel,
  failure,
  fork,
  pause,
  race,
  retry,
  runAsync,
  scope,
  select,
  shield,
  sleep,
} from "effc/std";
import { timeout, virtualClock, wait, withResources } from "effc/std";

const SEEDS = Number(process.env.EFFC_COUNT ?? 400);
const Bad = failure("Bad");

function generator(seed) {
  const state = { seed };
  return (below) => {
    state.seed = (Math.imul(state.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((state.seed / 2 ** 32) * below);
  };
}

function world(seed) {
  const random = generator(Math.imul(seed, 2654435761));
  const clock = virtualClock();
  const line = channel({ capacity: random(2) });
  const open = new Set();
  const faults = [];
  const counts = { cancelled: 0 };
  const later = (settle) => new Promise((resolve, reject) => clock.after(random(9), () => settle(resolve, reject)));

  const waits = [
    pause,
    () => sleep(random(9)),
    () => wait(Promise.resolve()),
    () => wait(later((resolve) => resolve())),
  ];
  const anyWait = () => waits[random(waits.length)]();
  const leaves = [
    ...waits,
    ...waits,
    () => wait(later((_, reject) => reject(new Error("expected")))),
    () => Bad.raise("raised"),
    () => select([line.onSend(1, () => {}), line.onReceive(() => {})], { timeout: random(9), otherwise: () => {} }),
  ];
  const forkAndCancel = (child) => {
    const fiber = fork(child);
    fork(child, { daemon: random(2) === 0 });
    anyWait();
    fiber.cancel();
  };
  const signalled = (child) => {
    const controller = new AbortController();
    clock.after(random(9), () => controller.abort(new Error("expected")));
    scope(child, { signal: controller.signal });
  };
  const catching = (child) => {
    try {
      child();
    } catch (error) {
      if (!isExpected(error)) throw error;
    }
  };
  const branches = [
    (child) => all([child, child, child], { concurrency: 1 + random(3) }),
    (child) => race([child, child]),
    (child) => timeout(random(15), child),
    (child) => retry(child, { attempts: 2, delay: random(3) }),
    (child) => scope(() => forkAndCancel(child)),
    (child) => Bad.attempt(child),
    (child) => (child(), child()),
    signalled,
    catching,
  ];

  function node(depth, parent) {
    const self = { parent };
    const close = () => {
      if (!open.delete(self)) faults.push("closed twice");
      if (parent && !open.has(parent)) faults.push("outlived its parent");
    };
    const work = () =>
      depth === 0 ? leaves[random(leaves.length)]() : branches[random(branches.length)](() => node(depth - 1, self));
    if (random(3) === 0)
      return withResources(
        () => (
          acquire(
            () => (open.add(self), anyWait()),
            () => (anyWait(), close()),
          ),
          work()
        ),
      );
    let returned = false;
    open.add(self);
    try {
      work();
      returned = true;
    } finally {
      if (!returned) counts.cancelled++;
      shield(anyWait);
      close();
      if (random(25) === 0) fail();
    }
  }
  return { clock, open, faults, counts, random, run: () => Bad.attempt(() => node(4)) };
}

function fail() {
  throw new Error("expected");
}

const isExpected = (error) =>
  error.errors?.every(isExpected) ?? (error.message === "expected" || error.code === "EFFC_TIMEOUT");

test("no cancellation loses a finally, or leaves an unhandled rejection", async () => {
  const unhandled = [];
  process.on("unhandledRejection", (reason) => unhandled.push(reason));
  let unwound = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { clock, open, faults, counts, random, run } = world(seed);
    const controller = new AbortController();
    clock.after(random(60), () => controller.abort(new Error("expected")));
    const order = random(2) ? "child-first" : "parent-first";
    await runAsync(run, { clock, order, signal: controller.signal }).catch((error) => ok(isExpected(error), error));
    deepEqual({ seed, open: open.size, faults }, { seed, open: 0, faults: [] });
    // The promises that nobody waits for any more settle now.
    clock.advance(1000);
    unwound += counts.cancelled;
  }
  await new Promise(setImmediate);
  deepEqual(unhandled, []);
  ok(unwound > SEEDS, "the programs are cut short often enough to show something");
});

test("no cancellation loses or repeats a message", async () => {
  for (let seed = 1; seed <= SEEDS / 4; seed++) {
    const random = generator(Math.imul(seed, 2654435761));
    const line = channel({ capacity: random(3) });
    const got = [];
    const take = [() => got.push(line.receive()), () => select([line.onReceive((n) => got.push(n))])];
    const produce = () => {
      for (let n = 0; n < 10; n++) {
        sleep(random(3));
        line.send(n);
      }
    };
    const consume = () => {
      while (got.length < 10) race([take[random(2)], () => (sleep(random(3)), random(2) && pause())]);
    };
    await runAsync(() => all([produce, consume]), { clock: virtualClock() });
    equal(got.join(""), "0123456789", `seed ${seed}`);
  }
});
