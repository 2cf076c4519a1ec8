import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { EventEmitter } from "node:events";
import { test } from "node:test";
import { all, iterate, iterateAsync, now, pipe, reader, sleep, virtualClock, wait } from "effc/std";
import { boom, noting, range, simulate } from "./support.mjs";

const walk = (tree, visit) => (Array.isArray(tree) ? tree.forEach((child) => walk(child, visit)) : visit(tree));
const leaves = (tree) => iterate((emit) => walk(tree, emit));

const naturals = (log) => (emit) =>
  noting(log, "closed", () => {
    for (let n = 0; ; n++) emit(n);
  });

async function collect(iterator, count = Infinity) {
  const values = [];
  for await (const value of iterator) if (values.push(value) === count) break;
  return values;
}

test("One-shot effects 5: same fringe, lazily", () => {
  const same = (left, right) => {
    const other = leaves(right);
    for (const leaf of leaves(left)) if (other.next().value !== leaf) return false;
    return other.next().done;
  };
  ok(same([1, [2, 3]], [[1, 2], 3]));
  ok(!same([1, [2, 3]], [[1, 3], 2]));
  ok(!same([1], [1, 2]));
});

test("Effekt 5.3.5: numbers as an iterator", () => {
  deepEqual([...iterate((emit) => range(0, 10).forEach((n) => emit(n)))], range(0, 10));
});

test("an iterator behaves as a generator does", () => {
  const log = [];
  const [first, second] = iterate(naturals(log));
  deepEqual([first, second, log], [0, 1, ["closed"]]);
  deepEqual(iterate(boom).return(5), { done: true, value: 5 });
  const once = iterate(() => "result");
  deepEqual(
    [once.next(), once.next()],
    [
      { done: true, value: "result" },
      { done: true, value: undefined },
    ],
  );
  const broken = iterate(() => boom());
  throws(() => broken.next(), /boom/);
  ok(broken.next().done);
  const self = iterate(() => self.next());
  throws(() => self.next(), { code: "EFFC_RUNNING" });
  ok(Object.prototype.isPrototypeOf.call(Object.getPrototypeOf(Object.getPrototypeOf([].values())), self));
});

test("what a finally emits while closing is dropped, and the rest of it runs", () => {
  const log = [];
  const walker = (emit) => {
    try {
      emit(1);
    } finally {
      emit(2);
      log.push("done");
    }
  };
  const [first] = iterate(walker);
  deepEqual([first, log], [1, ["done"]]);
});

test("a walker may be deep, and may emit to an outer iterator", () => {
  const descend = (depth, emit) => depth > 0 && (emit(depth), descend(depth - 1, emit), emit(-depth));
  equal([...iterate((emit) => descend(100_000, emit))].length, 200_000);
  const outer = iterate((far) => far(iterate((near) => (far("a"), near("b"))).next().value));
  deepEqual([...outer], ["a", "b"]);
});

test("a walker may wait when a fiber consumes it", async () => {
  const ticks = () => iterate((emit) => all([10, 20].map((ms) => () => (sleep(ms), emit(now())))));
  deepEqual(await simulate(() => ((it) => [it.next().value, it.next().value, it.next().done])(ticks())), [
    10,
    20,
    true,
  ]);
});

test("an async iterator runs no further than it is read, and waits for the cleanup", async () => {
  const log = [];
  const Step = reader("Step");
  const walker = (emit) => {
    try {
      for (let n = 0; ; n += Step.get()) emit(wait(Promise.resolve(log.push(n) && n)));
    } finally {
      sleep(1000);
      log.push("closed");
    }
  };
  deepEqual(
    await collect(
      Step.provide(2, () => iterateAsync(walker, { clock: virtualClock() })),
      3,
    ),
    [0, 2, 4],
  );
  deepEqual(log, [0, 2, 4, "closed"]);
});

test("an async iterator passes on errors, and orders calls that overlap", async () => {
  const iterator = iterateAsync((emit) => (emit(1), emit(2), boom()));
  const [a, b, c, d] = range(1, 4).map(() => iterator.next());
  await rejects(c, /boom/);
  deepEqual([(await a).value, (await b).value, (await d).done], [1, 2, true]);
  deepEqual(await iterateAsync(boom).return(), { done: true, value: undefined });
  const untidy = (emit) => {
    try {
      emit(1);
    } finally {
      boom("cleanup");
    }
  };
  await rejects(collect(iterateAsync(untidy), 1), { message: "cleanup" });
});

test("an async walker awaits emit, and is stopped there", async () => {
  for (const count of [1, 3]) {
    const log = [];
    const walker = async (emit) => {
      try {
        for (let n = 0; ; n++) await emit(log.push(n));
      } finally {
        await new Promise(setImmediate);
        log.push("closed");
      }
    };
    deepEqual(await collect(iterateAsync(walker), count), range(1, count));
    deepEqual(log, [...range(0, count - 1), "closed"]);
  }
});

test("values are queued where the walker cannot be held: events and native callbacks", async () => {
  const source = new EventEmitter();
  const listen = (emit, signal) => {
    source.on("data", emit);
    signal.addEventListener("abort", () => source.off("data", emit));
    setImmediate(() => range(1, 5).forEach((n) => source.emit("data", n)));
    return new Promise(() => {});
  };
  deepEqual(await collect(iterateAsync(listen), 3), [1, 2, 3]);
  equal(source.listenerCount("data"), 0);
  deepEqual(await collect(iterateAsync((emit) => JSON.parse("[1, 2]", (key, value) => key && emit(value)))), [1, 2]);
});

test("a pipe is lazy, and unwinds what is upstream", () => {
  const log = [];
  const pairs = (take, emit) =>
    noting(log, "pairs", () => {
      for (;;) emit([take(), take()]);
    });
  deepEqual(
    pipe(naturals(log), pairs, (take) => [take(), take()]),
    [
      [0, 1],
      [2, 3],
    ],
  );
  deepEqual(log, ["pairs", "closed"]);
  equal(
    pipe(boom, () => "unread"),
    "unread",
  );
  throws(() => pipe(naturals(log), (take) => boom(take())), { message: "0" });
  equal(log.length, 3);
});

test("the end of a pipe's source ends each stage, or gives its fallback", async () => {
  const source = (emit) => range(1, 100_000).forEach((n) => emit(n));
  const double = (take, emit) => {
    for (;;) emit(2 * take());
  };
  const sum = (take) => {
    let total = 0;
    for (let n; (n = take(null)) !== null;) total += n;
    return total;
  };
  equal(pipe(source, double, sum), 100_000 * 100_001);
  equal(
    pipe(
      (emit) => emit(1),
      (take) => take() + take(),
    ),
    undefined,
  );
  equal(await simulate(() => pipe((emit) => all([1, 2].map((n) => () => (sleep(n), emit(n)))), double, sum)), 6);
});
