// What `catch` and `finally` blocks see of an abort or a cancellation.
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { test } from "node:test";
import { effect, handle, handleAsync, perform } from "effc";
import { failure, fork, scope, sleep, timeout } from "effc/std";
import { boom, simulate, tick } from "./support.mjs";

const Bad = failure("Bad");
const FAILED = { ok: false, error: "bad" };
const raise = () => Bad.raise("bad");

function inTransaction(log, body, undo = () => {}) {
  try {
    body();
    log.push("commit");
  } catch (error) {
    log.push("rollback");
    if (undo(error)) return "swallowed";
    throw error;
  }
}

async function inAsyncTransaction(log, body, undo = () => {}) {
  try {
    await body();
    log.push("commit");
  } catch (error) {
    await tick();
    log.push("rollback");
    if (undo(error)) return "swallowed";
    throw error;
  }
}

const UNDOS = { rethrows: undefined, "throws another error": () => boom(), returns: () => true };
for (const [name, undo] of Object.entries(UNDOS)) {
  test(`an abort goes on after a clean-up catch that ${name}`, async () => {
    const log = [];
    const body = () => (inTransaction(log, raise, undo), log.push("after"));
    deepEqual(Bad.attempt(body), FAILED);
    deepEqual(await simulate(() => Bad.attempt(body)), FAILED);
    const raiseLater = async () => (await 0, raise());
    const asyncBody = async () => (await inAsyncTransaction(log, raiseLater, undo), log.push("after"));
    deepEqual(await Bad.attemptAsync(asyncBody), FAILED);
    deepEqual(await simulate(() => Bad.attemptAsync(asyncBody)), FAILED);
    deepEqual(log, Array(4).fill("rollback"));
  });

  test(`a cancellation goes on after a clean-up catch that ${name}`, async () => {
    const log = [];
    const bodies = [
      () => (inTransaction(log, () => sleep(10), undo), log.push("after")),
      async () => (await inAsyncTransaction(log, async () => sleep(10), undo), log.push("after")),
    ];
    for (const body of bodies) await rejects(simulate(() => timeout(1, body)), { code: "EFFC_TIMEOUT" });
    deepEqual(log, ["rollback", "rollback"]);
  });
}

test("a discarded continuation runs a clean-up catch", () => {
  const Stop = effect("Stop", { here: "once" });
  const log = [];
  const body = () => inTransaction(log, () => perform(Stop.here()));
  handle(Stop, body, { here: { control: (resume) => resume.discard() } });
  deepEqual(log, ["rollback"]);
});

test("no other catch sees an abort or a cancellation", async () => {
  const log = [];
  const guarded = (body) => {
    try {
      body();
    } catch (error) {
      if (log.push("seen")) throw error;
    }
  };
  const guardedAsync = async (body) => {
    try {
      await body();
    } catch {
      log.push("seen");
    }
  };
  deepEqual(Bad.attempt(() => guarded(raise)), FAILED);
  deepEqual(await Bad.attemptAsync(() => guardedAsync(async () => (await 0, raise()))), FAILED);
  for (const guard of [guarded, guardedAsync])
    await rejects(simulate(() => timeout(1, () => guard(() => sleep(5)))), { code: "EFFC_TIMEOUT" });
  deepEqual(log, []);
});

test("a clean-up catch and a .catch callback are handed an Error with a code", async () => {
  const seen = [];
  const see = (error) => void seen.push([error instanceof Error, error.code, typeof error.message]);
  Bad.attempt(() => inTransaction([], raise, see));
  await simulate(() => timeout(1, () => inTransaction([], () => sleep(5), see))).catch(() => {});
  await Bad.attemptAsync(() => (async () => (await 0, raise()))().catch(see));
  deepEqual(seen, Array(3).fill([true, "EFFC_ABORT", "string"]));
});

test("a body whose abort a callback has swallowed stops at its next await", async () => {
  const log = [];
  const body = async () => {
    await (async () => (await 0, raise()))().catch(() => log.push("swallowed"));
    log.push("went on");
  };
  deepEqual(await Bad.attemptAsync(body), FAILED);
  deepEqual(await simulate(() => Bad.attemptAsync(body)), FAILED);
  deepEqual(log, ["swallowed", "swallowed"]);
});

test("an abort from a promise that nobody awaits stops the body, and is not reported", async () => {
  const Stop = effect("Stop", { now: "once" });
  const log = [];
  const body = async () => {
    void (async () => (await 0, perform(Stop.now())))();
    await tick();
    log.push("went on");
  };
  equal(await handleAsync(Stop, body, { now: { abort: () => "stopped" } }), "stopped");
  // The test runner would fail this case for a rejection that is reported by now.
  await tick();
  deepEqual(log, []);
});

const CUT = {
  finally: () => {
    try {
      boom("first");
    } finally {
      sleep(10);
    }
  },
  "clean-up catch": () => {
    try {
      boom("first");
    } catch (error) {
      sleep(10);
      throw error;
    }
  },
  "clean-up catch of an async function": async () => {
    try {
      boom("first");
    } catch (cause) {
      sleep(10);
      throw new Error("wrapped", { cause });
    }
  },
};
for (const [name, body] of Object.entries(CUT)) {
  test(`an error survives a cancellation in its ${name}`, async () => {
    const cancelling = () => {
      const fiber = fork(body);
      sleep(1);
      fiber.cancel();
    };
    await rejects(simulate(() => scope(cancelling)), { message: "first" });
  });
}

test("a failure to clean up after a cancellation is as loud as the first error", async () => {
  const failing = () => {
    try {
      sleep(10);
    } finally {
      boom("clean-up");
    }
  };
  const error = await simulate(() => (fork(failing), sleep(1), boom("first"))).catch((thrown) => thrown);
  ok(error instanceof AggregateError);
  deepEqual(error.errors.map(({ message }) => message), ["first", "clean-up"]);
});
