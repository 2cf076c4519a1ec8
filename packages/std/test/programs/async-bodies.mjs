// The handlers of `effc/std` with async bodies, and async functions that use fibers.
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { test } from "node:test";
import { acquire, actor, all, channel, defer, explore, failure, fork, now, onRollback, pause, retry } from "effc/std";
import { select, shield, sleep, state, timeout, transaction, virtualClock, wait } from "effc/std";
import { withResources, writer } from "effc/std";
import { boom, simulate, tick } from "./support.mjs";

const Bad = failure("Bad");
const Count = state("Count");
const Log = writer("Log");
const raiseLater = async (error) => (await tick(), Bad.raise(error));

/** A case that must hold both with and without a run around it. */
function everywhere(name, body) {
  test(name, () => body());
  test(`${name}, under runAsync`, () => simulate(body));
}

everywhere("attemptAsync gives the value or the failure, and lets an exception pass", async () => {
  deepEqual(await Bad.attemptAsync(() => tick(1)), { ok: true, value: 1 });
  deepEqual(await Bad.attemptAsync(() => raiseLater("late")), { ok: false, error: "late" });
  deepEqual(await Bad.attemptAsync(() => Bad.raise("at once")), { ok: false, error: "at once" });
  await rejects(Bad.attemptAsync(async () => (await tick(), boom())), { message: "boom" });
});

everywhere("catch takes an async body and an async fallback", async () => {
  equal(await Bad.catch(() => tick(1), boom), 1);
  equal(await Bad.catch(() => raiseLater("a"), async (error) => error + (await tick("!"))), "a!");
  equal(await Bad.catch(async () => Bad.raise("before any await"), String), "before any await");
  equal(await Bad.catch(() => Bad.catch(() => raiseLater("a"), (error) => Bad.raise(`${error}b`)), String), "ab");
  deepEqual(await Promise.all(["a", "b"].map((error) => Bad.catch(() => raiseLater(error), String))), ["a", "b"]);
});

everywhere("a restart is offered and taken across awaits", async () => {
  const parse = async (text) => (await tick(), Number(text) || Bad.raise(text));
  const each = (text) => Bad.restartable(() => parse(text), { use: (value) => value });
  const body = async () => [await each("1"), await each("x"), await each("3")];
  deepEqual(await Bad.recover(body, (error, { use }) => use(`no ${error}`)), [1, "no x", 3]);
  deepEqual(await Bad.attemptAsync(() => Bad.recover(body, () => undefined)), { ok: false, error: "x" });
});

const ENDINGS = { returns: () => {}, throws: () => boom(), raises: () => Bad.raise("bad") };
for (const [name, end] of Object.entries(ENDINGS)) {
  everywhere(`withResources awaits its cleanups, last first, when an async body ${name}`, async () => {
    const log = [];
    const body = async () => {
      const file = await acquire(() => tick("file"), async (opened) => log.push(await tick(`close ${opened}`)));
      defer(async () => log.push(await tick(await tick("deferred"))));
      log.push(await tick(`use ${file}`));
      end();
    };
    const attempted = Bad.attemptAsync(() => withResources(body));
    const outcome = await attempted.then(({ ok }) => (ok ? "returns" : "raises"), () => "throws");
    deepEqual([outcome, ...log], [name, "use file", "deferred", "close file"]);
  });

  everywhere(`a transaction whose async body ${name} commits only if it returns`, async () => {
    const log = [];
    const body = async () => {
      Count.set(await tick(1));
      onRollback(async () => log.push(await tick("undone")));
      await tick();
      end();
    };
    const [during, after] = await Count.runAsync(0, async () => {
      const done = Bad.attemptAsync(() => transaction([Count], body)).catch(() => {});
      const seen = (await tick(), Count.get());
      await done;
      return seen;
    });
    deepEqual([during, after, log], name === "returns" ? [0, 1, []] : [0, 0, ["undone"]]);
  });
}

everywhere("a resource that fails to open is not closed, and no error of a cleanup hides another", async () => {
  const body = async () => {
    defer(async () => boom("cleanup"));
    await acquire(async () => boom("open"), () => boom("closed"));
  };
  const { errors } = await withResources(body).catch((error) => error);
  deepEqual(errors.map(({ message }) => message), ["open", "cleanup"]);
});

everywhere("runAsync of a state and collectAsync of a writer last until the promise is fulfilled", async () => {
  const count = async (by) => (await tick(), Count.update((n) => n + by), await tick(), Log.write(by), "done");
  const both = (by) => Log.collectAsync(() => Count.runAsync(10, () => count(by)));
  deepEqual(await Promise.all([both(1), both(2)]), [[["done", 11], [1]], [["done", 12], [2]]]);
});

const AROUND = {
  attemptAsync: (body) => Bad.attemptAsync(body),
  catch: (body) => Bad.catch(body, boom),
  restartable: (body) => Bad.restartable(body, {}),
  recover: (body) => Bad.recover(body, boom),
  withResources,
  transaction: (body) => transaction([Count], body),
  retry: (body) => retry(body),
  "State.runAsync": (body) => Count.runAsync(0, body),
  "Writer.collectAsync": (body) => Log.collectAsync(body),
  "Writer.into": (body) => Log.into(boom, body),
};
for (const [name, around] of Object.entries(AROUND)) {
  test(`a cancellation reaches an async body through ${name}`, async () => {
    const log = [];
    const body = async () => {
      try {
        await new Promise(() => {});
      } finally {
        log.push(await tick("cleaned up"));
      }
    };
    for (const task of [() => around(body), async () => void (await around(body))]) {
      const status = await simulate(() => {
        const fiber = fork(task);
        sleep(1);
        fiber.cancel();
        return () => fiber.status;
      });
      deepEqual([status(), ...log.splice(0)], ["cancelled", "cleaned up"]);
    }
  });
}

test("a shielded async body runs to its end, and the cancellation lands after it", async () => {
  const log = [];
  const task = async () => {
    await shield(async () => (await 0, sleep(5), await tick(), log.push(now())));
    await tick();
    log.push("went on");
  };
  await rejects(simulate(() => timeout(1, task)), { code: "EFFC_TIMEOUT" });
  deepEqual(log, [5]);
});

test("retry tries an async body again when it rejects", async () => {
  const flaky = async (attempt) => (await 0, attempt < 3 ? boom() : [attempt, now()]);
  deepEqual(await simulate(() => retry(flaky, { delay: 10 })), [3, 20]);
  deepEqual(await simulate(async () => (await 0, retry(flaky, { delay: 10 }))), [3, 20]);
});

test("an async actor answers, and does not keep its scope open", async () => {
  const doubling = async (self) => {
    for (;;) {
      const { n, reply } = self.receive();
      reply(await tick(2 * n));
    }
  };
  const ask = (address, n) => address.ask((reply) => ({ n, reply }));
  equal(await simulate(() => ask(actor(doubling), 1)), 2);
  const main = async () => {
    const address = actor(doubling);
    return ask(address, await tick(ask(address, 1)));
  };
  equal(await simulate(main), 4);
});

test("only the async function that waits is suspended", async () => {
  const log = [];
  const after = async (ms) => (sleep(ms), log.push(now()), wait(Promise.resolve(ms)));
  const main = () => {
    const promises = [after(20), after(10)];
    log.push("started");
    return wait(Promise.all(promises));
  };
  deepEqual([await simulate(main), log], [[20, 10], ["started", 10, 20]]);
});

test("async functions fork, join, select and use channels", async () => {
  const main = async () => {
    const numbers = channel();
    const producer = fork(async () => {
      for (const n of [1, 2, 3]) numbers.send(await tick(n));
      numbers.close();
      return "sent";
    });
    const got = [select([numbers.onReceive((n) => -n)])];
    await tick();
    numbers.forEach((n) => got.push(n));
    return [got, producer.join(), all([async () => (sleep(1), "a"), () => "b"])];
  };
  deepEqual(await simulate(main), [[-1, 2, 3], "sent", ["a", "b"]]);
});

test("the virtual clock goes on after an async function has used a channel or a scope without waiting", async () => {
  for (const use of [() => channel({ capacity: 1 }).send(1), () => all([() => {}])]) {
    const clock = virtualClock();
    const main = async () => {
      await null;
      use();
      await new Promise((resolve) => clock.after(10, resolve));
      return now();
    };
    equal(await simulate(main, { clock }), 10);
  }
});

test("a failure in an async function reaches an attempt that is suspended", async () => {
  const outer = async () => (await raiseLater("bad"), boom("went on"));
  deepEqual(await simulate(() => Bad.attempt(() => wait(outer()))), { ok: false, error: "bad" });
  const forever = () => wait(new Promise(() => {}));
  deepEqual(await simulate(() => Bad.attempt(() => all([outer, forever]))), { ok: false, error: "bad" });
});

test("explore finds a lost update between async functions, and passes the repair", async () => {
  const counting = (increment) => async () => {
    const cell = { n: 0 };
    await 0;
    all([() => increment(cell), () => increment(cell)]);
    equal(cell.n, 2);
  };
  const racy = async (cell) => {
    const { n } = cell;
    pause();
    cell.n = n + 1;
  };
  await rejects(explore(counting(racy)), { code: "EFFC_INTERLEAVING" });
  ok((await explore(counting(async (cell) => (pause(), await 0, cell.n++)))) > 1);
});
