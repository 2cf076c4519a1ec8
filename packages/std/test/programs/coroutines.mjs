import { deepEqual, equal, throws } from "node:assert/strict";
import { test } from "node:test";
import { coroutine, now, sleep } from "effc/std";
import { boom, noting, range, simulate } from "./support.mjs";

test("Revisiting Coroutines, figures 1 and 2: merging two trees", () => {
  const inorder = (node) => node && (inorder(node.left), coroutine.yield(node.key), inorder(node.right));
  const iterator = (tree) => coroutine.wrap(() => void inorder(tree));
  const tree = (keys, middle = keys.length >> 1) =>
    keys.length > 0 && { key: keys[middle], left: tree(keys.slice(0, middle)), right: tree(keys.slice(middle + 1)) };
  const [one, two] = [iterator(tree([1, 4, 5, 8])), iterator(tree([2, 3, 6, 7, 9]))];
  const merged = [];
  for (let a = one(), b = two(); a !== undefined || b !== undefined;) {
    if (a !== undefined && (b === undefined || a < b)) a = (merged.push(a), one());
    else b = (merged.push(b), two());
  }
  deepEqual(merged, range(1, 9));
});

test("Revisiting Coroutines, figure 3: goal-directed matching", () => {
  const prim = (text) => (subject, at) => void (subject.startsWith(text, at) && coroutine.yield(at + text.length));
  const alt = (first, second) => (subject, at) => void (first(subject, at), second(subject, at));
  const ends = (pattern, subject, at, each) => {
    const next = coroutine.wrap(() => pattern(subject, at));
    for (let end = next(); end !== undefined; end = next()) each(end);
  };
  const seq = (first, second) => (subject, at) => ends(first, subject, at, (end) => second(subject, end));
  const matches = (subject) => {
    const found = [];
    ends(seq(alt(prim("abc"), prim("de")), prim("x")), subject, 0, (end) => found.push(end));
    return found.includes(subject.length);
  };
  deepEqual(["abcx", "dex", "abc", "dexx"].map(matches), [true, true, false, false]);
});

test("Typing Coroutines, figure 2: divisors, and a mutable reference", () => {
  const divisors = coroutine.create(
    (_, self) => (range(1, 24).forEach((k) => 24 % k === 0 && self.yield(k)), "finito"),
  );
  const output = [];
  while (divisors.status !== "dead") output.push(divisors.resume().value);
  equal(output.join(" "), "1 2 3 4 6 8 12 24 finito");

  const reference = coroutine.wrap((update, self) => {
    for (let value = 1; ;) update = self.yield((value = update(value)));
  });
  deepEqual([reference((x) => x), reference(() => 2), reference((x) => x)], [1, 2, 2]);
});

test("the four statuses, and misuse in each", () => {
  const seen = [];
  const inner = coroutine.create(() => {
    seen.push(outer.status, inner.status);
    throws(() => outer.resume(), { code: "EFFC_RUNNING" });
    throws(() => inner.close(), { code: "EFFC_RUNNING" });
  });
  const outer = coroutine.create(() => (inner.resume(), seen.push(outer.status, inner.status), coroutine.yield()));
  outer.resume();
  deepEqual([...seen, outer.status], ["normal", "running", "running", "dead", "suspended"]);
  throws(() => inner.resume(), { code: "EFFC_DEAD", message: /Cannot resume a dead coroutine/ });
  throws(() => coroutine.yield(), /outside a coroutine/);
});

test("throw and close", () => {
  const log = [];
  const started = (body) => {
    const made = coroutine.create(body);
    made.resume();
    return made;
  };
  const [a, b] = ["a", "b"].map((name) => started(() => noting(log, name, coroutine.yield)));
  throws(() => a.throw(new Error("in")), /in/);
  b.close();
  b.close();
  deepEqual([log, a.status, b.status], [["a", "b"], "dead", "dead"]);
  const stubborn = started(() => {
    try {
      coroutine.yield();
    } finally {
      coroutine.yield();
    }
  });
  throws(() => stubborn.close(), /cannot yield while it is being closed/);
});

test("a coroutine may yield for an outer one, and may wait", async () => {
  const outer = coroutine.wrap((_, self) => coroutine.wrap(() => coroutine.yield(self.yield("far") + 1))());
  deepEqual([outer(), outer(1)], ["far", 2]);
  deepEqual(
    await simulate(() =>
      [1, 2].map(
        coroutine.wrap(() => {
          for (;;) coroutine.yield((sleep(5), now()));
        }),
      ),
    ),
    [5, 10],
  );
});

test("Revisiting Coroutines, figure 5: transfer takes no stack, and a return goes to the main program", () => {
  const player = (other) =>
    coroutine.symmetric((n, self) => {
      while (n < 100_000) n = self.transfer(other(), n + 1);
      return n;
    });
  const [ping, pong] = [player(() => pong), player(() => ping)];
  equal(coroutine.transfer(ping, 0), 100_000);
  deepEqual([ping.status, pong.status], ["dead", "suspended"]);
  throws(() => coroutine.transfer(ping, 0), { code: "EFFC_DEAD" });
});

test("a symmetric coroutine can go back to the main program, fail, and be closed", () => {
  const log = [];
  const dead = coroutine.symmetric(() => boom());
  throws(() => coroutine.transfer(dead), /boom/);
  const peer = coroutine.symmetric((n, self) => {
    try {
      coroutine.transfer(dead);
    } catch ({ code }) {
      log.push(code);
    }
    noting(log, "closed", () => self.transfer(self.main, self.transfer(self.main, self.transfer(peer, n)) * 2));
  });
  deepEqual([coroutine.transfer(peer, 1), coroutine.transfer(peer, 4)], [1, 8]);
  peer.close();
  deepEqual(log, ["EFFC_DEAD", "closed"]);
  throws(() => coroutine.transfer(coroutine.create(boom)), /a symmetric coroutine/);
});
