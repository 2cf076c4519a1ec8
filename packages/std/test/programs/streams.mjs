import assert from "node:assert/strict";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { test } from "node:test";
import { iterateAsync, runAsync, sleep, timeout, wait } from "effc/std";
import { boom, range, simulate } from "./support.mjs";

const tick = () => new Promise(setImmediate);
const settle = async () => {
  for (let count = 0; count < 20; count++) await tick();
};
const never = () => new Promise(() => {});

/** Each counts from 1, calls `step` before each number, and notes in `seen` how far it got and that it has ended. */
const SOURCES = {
  waiting: (seen, step) =>
    iterateAsync((emit) => {
      try {
        while (wait(step(seen.made)) !== false) emit(++seen.made);
      } finally {
        wait(tick());
        seen.ended = true;
      }
    }),
  async: (seen, step) =>
    iterateAsync(async (emit) => {
      try {
        while ((await step(seen.made)) !== false) await emit(++seen.made);
      } finally {
        await tick();
        seen.ended = true;
      }
    }),
};

const writable = (write) =>
  new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (value, _, done) => void (async () => write(value))().then(() => done(), done),
  });
const SINKS = {
  "Readable.from": (source, write, signal) =>
    pipeline(Readable.from(source, { highWaterMark: 1 }), writable(write), { signal }),
  pipeline: (source, write, signal) => pipeline(source, writable(write), { signal }),
  pipeTo: (source, write, signal) => ReadableStream.from(source).pipeTo(new WritableStream({ write }), { signal }),
};

for (const [kind, source] of Object.entries(SOURCES)) {
  for (const [name, sink] of Object.entries(SINKS)) {
    const title = (what) => `${name}, ${kind} walker: ${what}`;

    test(title("a slow consumer holds the walker back, and gets every value"), async () => {
      const [seen, got] = [{ made: 0 }, []];
      let open;
      const gate = new Promise((resolve) => (open = resolve));
      const done = sink(source(seen, (made) => made < 50), (value) => (got.push(value), gate));
      await settle();
      assert.ok(seen.made >= 1 && seen.made <= 4, `${seen.made} were made`);
      open();
      await done;
      assert.deepEqual([got, seen.ended], [range(1, 50), true]);
    });

    test(title("a consumer that fails unwinds the walker"), async () => {
      const seen = { made: 0 };
      await assert.rejects(sink(source(seen, tick), (value) => value === 3 && boom()), /boom/);
      await settle();
      assert.ok(seen.ended && seen.made < 8);
    });

    test(title("a walker that fails ends the stream with its error"), async () => {
      await assert.rejects(sink(source({ made: 0 }, (made) => made < 3 || boom()), () => {}), /boom/);
    });

    test(title("an abort unwinds a walker that is held at emit"), async () => {
      const [seen, controller] = [{ made: 0 }, new AbortController()];
      const write = (value) => (value === 3 && controller.abort(), tick());
      const done = sink(source(seen, () => true), write, controller.signal);
      await assert.rejects(done, { name: "AbortError" });
      await settle();
      assert.ok(seen.ended && seen.made < 8);
    });

    // Given a bare iterator, `pipeline` does not close it while a `next` is pending.
    if (name === "pipeline") continue;
    test(title("an abort unwinds a walker that waits for something else"), async () => {
      const [seen, controller] = [{ made: 0 }, new AbortController()];
      const stalling = source(seen, (made) => made < 2 || never());
      const done = sink(stalling, () => {}, controller.signal).catch((error) => error);
      await settle();
      controller.abort();
      await settle();
      assert.ok(seen.ended);
      assert.equal((await done).name, "AbortError");
    });
  }
}

const endless = {
  Node: (seen) =>
    new Readable({
      objectMode: true,
      highWaterMark: 1,
      read() {
        if (seen.made < seen.limit) this.push(++seen.made);
      },
      destroy: (error, done) => ((seen.ended = true), done(error)),
    }),
  web: (seen) =>
    new ReadableStream({
      pull: (controller) => void (seen.made < seen.limit && controller.enqueue(++seen.made)),
      cancel: () => void (seen.ended = true),
    }),
};

const forEach = (stream, each) =>
  wait((signal) =>
    stream.pipeTo
      ? stream.pipeTo(new WritableStream({ write: (value) => runAsync(() => each(value), { signal }) }), { signal })
      : pipeline(stream, writable((value) => runAsync(() => each(value), { signal })), { signal }),
  );

for (const [name, open] of Object.entries(endless)) {
  test(`a waiting function reads a ${name} stream at its own pace, and closes it`, async () => {
    const seen = { made: 0, limit: Infinity };
    const got = await simulate(() => {
      const iterator = open(seen)[Symbol.asyncIterator]();
      try {
        return range(1, 3).map(() => (sleep(10), wait(iterator.next()).value));
      } finally {
        wait(iterator.return());
      }
    });
    assert.deepEqual([got, seen.ended, seen.made <= 5], [[1, 2, 3], true, true]);
  });

  test(`a cancellation closes a ${name} stream that has stalled`, async () => {
    const [seen, got] = [{ made: 0, limit: 2 }, []];
    const controller = new AbortController();
    const read = () => forEach(open(seen), (value) => void got.push(value));
    const done = runAsync(read, controller).catch(() => "stopped");
    await settle();
    controller.abort();
    await settle();
    assert.deepEqual([await done, got, seen.ended], ["stopped", [1, 2], true]);
  });

  test(`a timeout closes a ${name} stream that a loop reads`, async () => {
    const seen = { made: 0, limit: Infinity };
    const read = async () => {
      for await (const value of open(seen)) sleep(value);
    };
    await assert.rejects(simulate(() => timeout(20, read)), { code: "EFFC_TIMEOUT" });
    assert.ok(seen.ended && seen.made < 10);
  });
}
