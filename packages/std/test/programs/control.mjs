import { deepEqual, equal, throws } from "node:assert/strict";
import { test } from "node:test";
import { effect, handle, perform } from "effc";
import { chain, control, control0, failure, multihandle, newPrompt, prompt, prompt0, reader } from "effc/std";
import { reset, reset0, shift, shift0 } from "effc/std";
import { boom, multiShot, noting, range } from "./support.mjs";

multiShot("Eff 6.11: 63", () =>
  equal(
    reset(() => shift((k) => k(k(k(7)))) * 2 + 1),
    63,
  ),
);

test("Biernacki 9: shift and control differ in what k captures", () => {
  equal(
    reset(() => shift((k) => 10 + k(100)) + shift(() => 1)),
    11,
  );
  equal(
    prompt(() => control((k) => 10 + k(100)) + control(() => 1)),
    1,
  );
  equal(
    prompt(() => control((k) => 10 + prompt(() => k(100))) + control(() => 1)),
    11,
  );
});

test("Biernacki: one traversal copies a list with shift, and reverses it with control", () => {
  const visit = (operator, xs) =>
    xs.length === 0
      ? []
      : visit(
          operator,
          operator((k) => [xs[0], ...k(xs.slice(1))]),
        );
  deepEqual(
    reset(() => visit(shift, [1, 2, 3])),
    [1, 2, 3],
  );
  deepEqual(
    prompt(() => visit(control, [1, 2, 3])),
    [3, 2, 1],
  );
});

multiShot("Biernacki 7.3: the prefixes of a list", () => {
  const visit = ([x, ...rest]) =>
    x === undefined
      ? shift(() => [])
      : [x, ...(x > 2 ? shift((k) => [k([]), ...reset(() => k(visit(rest)))]) : visit(rest))];
  deepEqual(
    reset(() => visit([0, 3, 1, 4, 2, 5])),
    [
      [0, 3],
      [0, 3, 1, 4],
      [0, 3, 1, 4, 2, 5],
    ],
  );
});

test("the 0 forms reach the next delimiter", () => {
  const twice = (operator) => reset0(() => `a${reset0(() => `b${operator(() => operator(() => "!"))}`)}`);
  deepEqual([shift, control, shift0, control0].map(twice), ["a!", "a!", "!", "!"]);
  const resumed = (operator) => prompt0(() => `a${prompt0(() => operator((k) => `b${k("")}`) + operator(() => "!"))}`);
  deepEqual([shift, control, shift0, control0].map(resumed), ["ab!", "a!", "ab!", "!"]);
  throws(() => shift(boom), { code: "EFFC_UNHANDLED" });
});

multiShot("Effekt 2.2: the drunk flip, with a prompt for each effect", () => {
  const [exc, amb] = [newPrompt("exc"), newPrompt("amb")];
  const flip = () => amb.shift((k) => [...k(true), ...k(false)]);
  const action = () => (flip() ? (flip() ? "heads" : "tails") : exc.shift(() => "None"));
  equal(
    exc.reset(() => amb.reset(() => [action()])),
    "None",
  );
  deepEqual(
    amb.reset(() => [exc.reset(action)]),
    ["heads", "tails", "None"],
  );
});

test("a long chain of shifts takes no stack", () => {
  equal(
    reset(() => (range(1, 50_000).forEach(() => shift((k) => k() + 1)), 0)),
    50_000,
  );
});

const Send = effect("Send", { send: "once" });
const Receive = effect("Receive", { receive: "once" });

test("Frank: a pipe is a multihandler of its two ends", () => {
  const log = [];
  const pipe = (sender, receiver) =>
    multihandle(
      [
        [Send, sender],
        [Receive, receiver],
      ],
      ([from, to], again) => {
        if (to.op === "return") return to.value;
        return from.op === "return"
          ? "starved"
          : again(
              () => from.resume(),
              () => to.resume(from.args[0]),
            );
      },
    );
  const sends = (count) => () => noting(log, "sender", () => range(1, count).forEach((n) => perform(Send.send(n))));
  const sums = (count) => () =>
    noting(log, "receiver", () => range(1, count).reduce((sum) => sum + perform(Receive.receive()), 0));
  equal(pipe(sends(30_000), sums(20_000)), 10_000 * 20_001);
  equal(pipe(sends(1), sums(2)), "starved");
  throws(() => pipe(sends(1), boom), /boom/);
  deepEqual(log, ["receiver", "sender", "sender", "receiver", "sender"]);
});

test("a multihandler can leave one computation where it stands", () => {
  const sends = (values) => [Send, () => values.forEach((n) => perform(Send.send(n)))];
  const merged = [];
  const pass = (standing) => (merged.push(standing.args[0]), () => standing.resume());
  multihandle([sends([1, 4, 5]), sends([2, 3, 6])], ([a, b], again) => {
    if (a.op === "send" && (b.op === "return" || a.args[0] < b.args[0])) return again(pass(a), b);
    return b.op === "send" && again(a, pass(b));
  });
  deepEqual(merged, range(1, 6));
});

test("Rows and Handlers 2.4: the order of composition decides whether Bob is caught", () => {
  const Nim = effect("Nim", { move: "once" });
  const Cheat = failure("Cheat");
  const turn = (player, other, n) => (n <= 0 ? other : turn(other, player, n - perform(Nim.move(player, n))));
  const game = () => turn("Alice", "Bob", 7);
  const pc = (body) => handle(Nim, body, { move: (player, n) => (player === "Bob" ? n : Math.max(1, n % 4)) });
  const checked = (player, n, taken = perform(Nim.move(player, n))) => (taken <= 3 ? taken : Cheat.raise(player));
  const checker = (body) => handle(Nim, body, { move: checked });
  const report = (body) => Cheat.catch(body, (player) => `${player} cheated!`);
  equal(chain(checker, report, pc)(game), "Bob cheated!");
  equal(chain(pc, checker, report)(game), "Bob");
  const Name = reader();
  equal(chain(Name.as("inner"), chain(), Name.as("outer"))(Name.get), "inner");
});
