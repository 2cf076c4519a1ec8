import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { test } from "node:test";
import { actor, all, channel, explore, fork, now, pause, runAsync, runFibers, scope, select, shield } from "effc/std";
import { sleep, timeout, wait } from "effc/std";
import { boom, noting, range } from "./support.mjs";

test("Frank 7.2: the counter, in both orders", () => {
  const output = (order) => {
    const log = [];
    const counter = () => {
      log.push("start");
      fork(() => (log.push("one"), pause(), log.push("two")));
      fork(() => (log.push("eins"), pause(), log.push("zwei")));
      pause();
      log.push("done?");
    };
    runFibers(counter, { order });
    return log.join(" ");
  };
  equal(output("parent-first"), "start one eins done? two zwei");
  equal(output("child-first"), "start one eins two zwei done?");
  throws(() => output("random"), TypeError);
});

test("Frank 7.3: (1+1) + (2+2), by actors", () => {
  const double = (self) => {
    const [sender, n] = self.receive();
    sender.send(n + n);
  };
  const results = [];
  const divide = (self) => {
    actor(double).send([self, 1]);
    actor(double).send([self, 2]);
    results.push(self.receive() + self.receive());
  };
  runFibers(() => actor(divide));
  deepEqual(results, [6]);
});

test("fibers in a nested scope share the turns with those outside", () => {
  const log = [];
  const thrice = (name) => () => range(1, 3).forEach(() => (log.push(name), pause()));
  runFibers(() => all([() => all([thrice("a"), thrice("b")]), thrice("c")]));
  equal(log.join(""), "abcabcabc");
});

test("join, status, cancel and daemons", () => {
  const log = [];
  runFibers(() => {
    fork(() => noting(log, "daemon", () => sleep(Infinity)), { daemon: true });
    const [quick, slow, unborn] = [
      fork(() => 1),
      fork(() => noting(log, "slow", () => sleep(9)), { name: "slow" }),
      fork(boom),
    ];
    unborn.cancel();
    equal(quick.join(), 1);
    deepEqual([quick.status, slow.status, unborn.status], ["done", "waiting", "cancelled"]);
    slow.cancel();
    throws(() => unborn.join(), { code: "EFFC_CANCELLED" });
    try {
      slow.join();
    } catch (error) {
      log.push(error.message);
    }
  });
  const cancelled =
    "slow was cancelled, and has no result\nSee EFFC_CANCELLED in node_modules/effc/docs/troubleshooting.md";
  deepEqual(log, ["slow", cancelled, "daemon"]);
});

test("a channel keeps the order, and holds a sender back at its capacity", () => {
  for (const capacity of [0, 1, 3, Infinity]) {
    const [sent, got] = [[], []];
    runFibers(() => {
      const numbers = channel({ capacity });
      fork(() => (range(1, 6).forEach((n) => (numbers.send(n), sent.push(n))), numbers.close()));
      sleep(1);
      equal(sent.length, Math.min(capacity, 6));
      numbers.forEach((n) => got.push(n));
    });
    deepEqual(got, range(1, 6));
  }
});

test("a closed channel is a clear error, for those who wait as well", () => {
  const closing = (use) => () =>
    runFibers(() => {
      const jobs = channel({ name: "jobs" });
      fork(() => jobs.close());
      return use(jobs);
    });
  const cannotSend = { code: "EFFC_CLOSED", message: /^Cannot send to jobs: it is closed\n/ };
  throws(
    closing((jobs) => jobs.send(1)),
    cannotSend,
  );
  throws(
    closing((jobs) => (pause(), jobs.send(1))),
    cannotSend,
  );
  throws(
    closing((jobs) => select([jobs.onSend(1, boom)])),
    cannotSend,
  );
  throws(
    closing((jobs) => jobs.receive()),
    /Cannot receive from jobs/,
  );
  equal(closing((jobs) => select([jobs.onReceive(boom, () => "closed")]))(), "closed");
  throws(() => channel(3), /capacity: 1/);
});

test("select takes one case, starves none, and can give up", () => {
  runFibers(() => {
    const [a, b] = [channel({ capacity: 9 }), channel({ capacity: 9 })];
    const either = (options) => select([a.onReceive((n) => `a${n}`), b.onReceive((n) => `b${n}`)], options);
    for (const n of [1, 2]) [a, b].forEach((each) => each.send(n));
    deepEqual(
      range(1, 4).map(() => either()),
      ["a1", "b1", "a2", "b2"],
    );
    equal(either({ otherwise: () => "none" }), "none");
    equal(either({ timeout: 20, otherwise: now }), 20);
    fork(() => (b.send(3), a.send(4)));
    deepEqual([either({ timeout: 5, otherwise: boom }), a.receive()], ["b3", 4]);
    const meeting = channel();
    deepEqual(all([() => select([meeting.onSend(5, () => "sent")]), () => select([meeting.onReceive((n) => n)])]), [
      "sent",
      5,
    ]);
  });
});

test("an external channel joins callbacks and runs", async () => {
  const events = channel({ external: true, capacity: 1 });
  setTimeout(() => ok(events.trySend("tick")), 1);
  equal(await runAsync(() => events.receive()), "tick");
  const meeting = channel({ external: true });
  equal(meeting.trySend(0), false);
  deepEqual(await Promise.all([runAsync(() => meeting.receive()), runAsync(() => meeting.send(1))]), [1, undefined]);
});

test("a deadlock names who waits for what, and unwinds them", async () => {
  const log = [];
  const main = () => {
    const [left, right] = [channel({ name: "left" }), channel({ name: "right" })];
    const alice = fork(() => noting(log, "alice", () => left.send(1)), { name: "alice" });
    scope(() => (fork(() => select([right.onReceive(boom), left.onSend(2, boom)]), { name: "bob" }), alice.join()));
  };
  const names = ({ code, message }) => {
    match(message, /\n {2}alice waits to send to left\n {2}main > scope waits for alice to end\n/);
    match(message, /main > bob waits to receive from right, or send to left/);
    return code === "EFFC_DEADLOCK";
  };
  throws(() => runFibers(main), names);
  await rejects(runAsync(main), names);
  deepEqual(log, ["alice", "alice"]);
  throws(() => runFibers(() => noting(log, "shielded", () => shield(() => channel().receive()))), {
    code: "EFFC_DEADLOCK",
  });
  equal(log.at(-1), "shielded");
});

test("an actor empties its mailbox before its scope ends, and answers questions", () => {
  const log = [];
  const adder = (self) => {
    for (let sum = 0; ;) {
      const message = self.receive();
      if (typeof message === "function") message(sum);
      else log.push((sum += (sleep(1), message)));
    }
  };
  const address = runFibers(() => {
    const sums = actor((self) => noting(log, "stopped", () => adder(self)), { name: "adder" });
    sums.send(1);
    equal(
      sums.ask((reply) => reply),
      1,
    );
    sums.send(2);
    sums.send(3);
    return sums;
  });
  deepEqual(log, [1, 3, 6, "stopped"]);
  throws(() => address.send(1), /the mailbox of adder: it is closed/);
  throws(() => runFibers(() => actor((self) => self.receive()).ask((reply) => reply)), /No reply will come/);
  throws(() => runFibers(() => actor((self) => timeout(5, self.receive))), { code: "EFFC_TIMEOUT" });
});

test("explore tries each interleaving once, however the scopes nest", async () => {
  const shapes = [(a, b, c) => all([a, b, c]), (a, b, c) => all([a, () => all([b, () => scope(c)])])];
  for (const shape of shapes) {
    const seen = new Set();
    const count = await explore(() => {
      const log = [];
      shape(...["a", "b", "c"].map((name) => () => (log.push(name), pause(), log.push(name))));
      seen.add(log.join(""));
    });
    // 6! / (2! 2! 2!)
    deepEqual([count, seen.size], [90, 90]);
  }
});

test("explore finds a lost update across promises, prints it, and replays it", async () => {
  const program = () => {
    const store = { count: 0 };
    const add = () => (store.count = wait(Promise.resolve(store.count)) + 1);
    all([add, add]);
    equal(store.count, 2, "an update was lost");
  };
  const error = await explore(program).catch((failure) => failure);
  equal(error.code, "EFFC_INTERLEAVING");
  match(
    error.message,
    /an update was lost[^]*\n +1\. main > all\[0\] waits for a promise\n +2\. main > all\[1\] waits for a promise\n/,
  );
  await rejects(explore(program, { schedule: error.schedule }), /^StdError: Interleaving 1 fails: an update was lost/);
});

test("explore finds a deadlock that the usual order hides", async () => {
  const program = () => {
    const [a, b] = ["a", "b"].map((name) => channel({ name, capacity: 1 }));
    const both = (first, second) => () => (first.send(), second.send(), second.receive(), first.receive());
    all([both(a, b), both(b, a)]);
  };
  runFibers(program);
  await rejects(explore(program), ({ cause }) => cause.code === "EFFC_DEADLOCK");
});

test("explore tries each order in which an actor can get its mail", async () => {
  const seen = new Set();
  await explore(() => {
    const listener = actor((self) => seen.add(self.receive() + self.receive()));
    all([() => listener.send("a"), () => listener.send("b")]);
  });
  deepEqual(seen, new Set(["ab", "ba"]));
});

test("explore never passes a test that it has not finished", async () => {
  const two = () => all([pause, pause]);
  await rejects(explore(two, { limit: 5 }), { code: "EFFC_INCOMPLETE" });
  equal(await explore(two, { limit: 6 }), 6);
  await rejects(
    explore(
      () => {
        for (;;) pause();
      },
      { maxTurns: 50 },
    ),
    /over 50 turns/,
  );
  const tasks = [pause, pause];
  await rejects(
    explore(() => (tasks.push(pause), all(tasks))),
    /did not repeat itself/,
  );
});
