import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { test } from "node:test";
import { handle } from "effc";
import { acquire, all, choose, chain, defer, failure, fork, now, onRollback, reader, runAsync, search } from "effc/std";
import { sleep, state, timeout, transaction, wait, withResources, writer } from "effc/std";
import { boom, multiShot, noting, range, simulate } from "./support.mjs";

const Count = state("Count");
const Other = state("Other");
const Name = reader("Name");
const Log = writer("Log");
const Bad = failure("Bad");

test("states are distinct, and nest", () => {
  const body = () => [Count.run(10, () => Count.update((n) => n + Other.get())), Count.get()];
  deepEqual(
    Count.run(1, () => Other.run(5, body)[0]),
    [[[15, 15], 1], 1],
  );
  throws(() => Count.get(), { code: "EFFC_UNHANDLED", operation: "Count.get" });
});

test("Frank: dropEverySecond", () => {
  const keep = () => Count.update((kept) => !kept);
  deepEqual(Count.run(false, () => [1, 2, 3, 4].filter(keep))[0], [1, 3]);
});

multiShot("run backtracks and runShared does not, in either order of search", () => {
  const body = () => [choose([1, 2]), choose([10, 20])].forEach((n) => Count.update((sum) => sum + n));
  for (const order of ["depth-first", "breadth-first"]) {
    deepEqual(
      search.all(() => Count.run(0, body)[1], { order }),
      [11, 21, 12, 22],
    );
    deepEqual(
      search.all(() => Count.runShared(0, body)[1], { order }),
      [11, 32, 44, 66],
    );
  }
});

multiShot("Eff 6.7: the imperative eight queens need state that backtracks", () => {
  const safe = (x, y) => Count.get().every((row, column) => row !== y && Math.abs(row - y) !== x - column);
  const place = () => {
    for (let x = 0; x < 8; x++) {
      const y = choose(range(1, 8).filter((row) => safe(x, row)));
      Count.update((rows) => [...rows, y]);
    }
    return Count.get();
  };
  deepEqual(
    search.first(() => Count.run([], place)[0]),
    [1, 5, 8, 6, 3, 7, 2, 4],
  );
  equal(Count.run([], () => search.first(place))[0], undefined);
});

test("a reader has the innermost value, its fallback, or an error", () => {
  deepEqual(
    Name.provide("a", () => [Name.provide(`${Name.get()}b`, Name.get), Name.get()]),
    ["ab", "a"],
  );
  equal(reader("Port", () => 80).get(), 80);
  throws(Name.get, { code: "EFFC_UNHANDLED" });
  throws(() => reader("Port", 80), /expected a function, but got 80/);
  equal(handle(Name.effect, Name.get, { get: () => "mine" }), "mine");
});

test("a fiber keeps the handlers that were in force where it was forked", async () => {
  const later = () => (sleep(1), Name.get());
  const body = () => {
    const fibers = ["x", "y"].map((name) => Name.provide(name, () => fork(later)));
    return [...fibers.map((fiber) => fiber.join()), ...Name.provide("z", () => all([later])), later()];
  };
  deepEqual(await Name.provide("outer", () => simulate(body)), ["x", "y", "z", "outer"]);
});

test("Eff 6.6: accumulate", () => {
  deepEqual(
    Log.collect(() => (Log.write("hello"), Log.write("world"), 3 * 14)),
    [42, ["hello", "world"]],
  );
  const prefixed = chain((body) => Log.into((line) => Log.write(`> ${line}`), body), Log.collect);
  deepEqual(prefixed(() => Log.write("a"))[1], ["> a"]);
});

multiShot("each branch has its own entries", () => {
  deepEqual(
    search.all(() => Log.collect(() => (Log.write(0), Log.write(choose([1, 2]))))[1]),
    [
      [0, 1],
      [0, 2],
    ],
  );
});

test("a failure passes catch blocks and other failures, and runs finally blocks", () => {
  const log = [];
  const body = () => {
    try {
      return noting(log, "finally", () => Bad.raise(7));
    } catch {
      return "caught";
    }
  };
  deepEqual(
    Bad.attempt(() => failure("Else").attempt(body)),
    { ok: false, error: 7 },
  );
  deepEqual(log, ["finally"]);
  deepEqual(
    Bad.attempt(() => 1),
    { ok: true, value: 1 },
  );
  equal(
    Bad.catch(body, (n) => n + 1),
    8,
  );
  throws(() => Bad.attempt(boom), /boom/);
});

test("a restart is chosen before anything unwinds, and the innermost of a name wins", () => {
  const log = [];
  const item = (n) =>
    Bad.restartable(() => noting(log, n, () => (n > 0 ? n : Bad.raise(n))), { use: (value) => value });
  const items = () => Bad.restartable(() => [1, -1, -2, -3, 2].map(item), { use: boom, giveUp: () => "gave up" });
  const policy = (n, restarts) => (log.push("asked"), n === -1 ? restarts.use(0) : undefined);
  equal(
    Bad.recover(
      () => Bad.recover(items, policy),
      (_, restarts) => restarts.giveUp(),
    ),
    "gave up",
  );
  deepEqual(log, [1, "asked", -1, "asked", -2]);
  deepEqual(
    Bad.attempt(() => Bad.recover(items, policy)),
    { ok: false, error: -2 },
  );
  throws(() => Bad.recover(items, () => 5), /expected a restart or undefined, but got 5/);
});

test("a chooser may wait, and a restart may leave a scope", async () => {
  const work = () => Bad.restartable(() => all([() => Bad.raise(1), () => sleep(50)]), { use: (value) => value });
  equal(
    await simulate(() => Bad.recover(work, (_, restarts) => restarts.use(wait(Promise.resolve("asked"))))),
    "asked",
  );
});

test("resources are released last first, whatever the body and the other cleanups do", () => {
  const log = [];
  const using = (last) => () => {
    equal(
      acquire(
        () => "a",
        (name) => log.push(name),
      ),
      "a",
    );
    defer(last);
    defer(() => log.push("b"));
    boom("body");
  };
  const messages = ({ errors }) => errors.map(({ message }) => message).join() === "body,cleanup";
  throws(() => withResources(using(() => boom("cleanup"))), messages);
  deepEqual(
    Bad.attempt(() => withResources(using(() => Bad.raise(1)))),
    { ok: false, error: 1 },
  );
  deepEqual(log, ["b", "a", "b", "a"]);
  throws(() => acquire(boom, boom), { code: "EFFC_UNHANDLED" });
});

test("a cancellation interrupts neither opening nor closing", async () => {
  const log = [];
  const use = () => {
    acquire(
      () => sleep(10),
      () => (sleep(10), log.push(`closed at ${now()}`)),
    );
    sleep(5);
  };
  for (const ms of [5, 12, 20]) await simulate(() => timeout(ms, () => withResources(use))).catch(() => log.push(ms));
  deepEqual(log, ["closed at 20", 5, "closed at 22", 12, "closed at 25", 20]);
});

test("a fiber that outlives its withResources cannot leak", async () => {
  const log = [];
  const late = () =>
    acquire(
      () => sleep(1),
      () => log.push("closed"),
    );
  await rejects(
    runAsync(() => withResources(() => fork(late)), { order: "child-first" }),
    { code: "EFFC_CLOSED" },
  );
  deepEqual(log, ["closed"]);
});

test("Eff 6.4: a transaction raises 69 and leaves the state alone", () => {
  const body = () => (Count.set(23), Bad.raise(3 * Count.get()), Count.set(34));
  deepEqual(
    Count.run(1, () => Bad.attempt(() => transaction([Count], body))),
    [{ ok: false, error: 69 }, 1],
  );
});

test("transactions commit together, nest, and undo last first", () => {
  const log = [];
  const move = (n) =>
    transaction([Count, Other], () => {
      Count.update((left) => left - n);
      Other.update((right) => right + n);
      onRollback(() => log.push(n));
    });
  const body = () => {
    move(1);
    throws(() => transaction([Count, Other], () => (move(2), move(3), ok(Other.get() === 6), boom())), /boom/);
  };
  deepEqual(
    Count.run(10, () => Other.run(0, body)[1]),
    [1, 9],
  );
  deepEqual(log, [3, 2]);
  throws(() => transaction(Count, boom), /an array of states/);
});
