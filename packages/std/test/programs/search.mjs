import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { test } from "node:test";
import { effect, handle, mask, perform } from "effc";
import {
  choose,
  cut,
  fail,
  failure,
  flip,
  infer,
  observe,
  parser,
  rule,
  runAsync,
  sample,
  Search,
  search,
  wait,
  writer,
} from "effc/std";
import { multiShot, noting, range } from "./support.mjs";

const { token, either, many, optional, separated } = parser;
const BREADTH = { order: "breadth-first" };
const decide = () => choose([true, false]);
const close = (actual, wanted) => ok(Math.abs(actual - wanted) < 1e-12, `${actual} is not ${wanted}`);

function* from(n) {
  for (;;) yield n++;
}

test("a search that never comes back needs one resumption only", () => {
  equal(
    search.first(() => choose([1, 2]) + choose([10, 20])),
    11,
  );
  deepEqual(
    [search.first(fail), search.all(() => choose([])), search.all(() => undefined)],
    [undefined, [], [undefined]],
  );
  throws(() => search.all(() => choose(3)), /expected an iterable/);
  throws(() => search.all(fail, { order: "best" }), TypeError);
});

if (process.env.EFFC_BACKEND === "generator") {
  test("coming back is a clear error", () =>
    throws(() => search.all(() => decide() + 1), { code: "EFFC_MULTI_UNSUPPORTED" }));
}

multiShot("Eff 6.1, 6.7 and 6.8: choose_all, the queens in both orders, and a triple", () => {
  deepEqual(
    search.all(() => (decide() ? 10 : 20) - (decide() ? 0 : 5)),
    [10, 5, 20, 15],
  );
  const place = (rows = []) => {
    if (rows.length === 8) return rows;
    const free = range(1, 8).filter((y) => rows.every((row, x) => row !== y && Math.abs(row - y) !== rows.length - x));
    return place([...rows, choose(free)]);
  };
  equal(search.all(place).length, 92);
  deepEqual(search.first(place, BREADTH), search.first(place));
  const triple = (a, b, c) => (a * a + b * b === c * c ? [a, b, c] : fail());
  deepEqual(
    search.first(() => triple(choose(range(5, 8)), choose(range(9, 12)), choose(range(13, 16)))),
    [5, 12, 13],
  );
});

multiShot("CPS for Effect Handlers 2: the drunk's toss, under both orders of handlers", () => {
  const Dropped = failure("Dropped");
  const toss = () => (decide() ? (decide() ? "Heads" : "Tails") : Dropped.raise());
  const listed = (body) =>
    Dropped.catch(
      () => [body()],
      () => [],
    );
  deepEqual(
    listed(() => search.all(toss)),
    [],
  );
  deepEqual(
    search.all(() => listed(toss)),
    [["Heads"], ["Tails"], []],
  );
});

multiShot("Rows and Handlers 2: Nim, its game tree, and Bob who may cheat", () => {
  const Nim = effect("Nim", { move: "once" });
  const turn = (player, other, n) => (n <= 0 ? other : turn(other, player, n - perform(Nim.move(player, n))));
  const play = (n, move) => handle(Nim, () => turn("Alice", "Bob", n), { move });
  const perfect = (_, n) => Math.max(1, n % 4);
  const cheating = (player, n) => (player === "Bob" ? n : perfect(player, n));
  deepEqual([play(7, perfect), play(12, perfect)], ["Alice", "Bob"]);
  deepEqual(
    search.all(() => play(3, (_, n) => choose(range(1, Math.min(3, n))))),
    ["Alice", "Bob", "Bob", "Alice"],
  );
  deepEqual(
    search.all(() => play(7, decide() ? cheating : perfect)),
    ["Bob", "Alice"],
  );
});

multiShot("breadth first finds the shallow results first, and is fair to endless options", () => {
  const word = () => (decide() ? choose("ab") + word() : "");
  const words = search.lazy(word, BREADTH);
  deepEqual(
    range(1, 7).map(() => words.next().value),
    ["", "a", "b", "aa", "ab", "ba", "bb"],
  );
  const pair = (a, b) => (a === 3 && b === 4 ? "found" : fail());
  equal(
    search.first(() => pair(choose(from(0)), choose(from(0))), BREADTH),
    "found",
  );
});

multiShot("a lazy search goes no further than it is read, and closes its options", () => {
  const log = [];
  function* options() {
    try {
      yield* from(1);
    } finally {
      log.push("closed");
    }
  }
  const [a, b] = search.lazy(() => log.push(choose(options())));
  deepEqual([a, b, log], [1, 2, [1, 2, "closed"]]);
});

multiShot("every branch runs its finally blocks, even one that is never resumed", () => {
  const log = [];
  search.all(() => noting(log, "depth", () => choose(choose([[], [1]])) && fail()));
  search.first(() => noting(log, "breadth", () => decide() && decide()), BREADTH);
  deepEqual(log, ["depth", "depth", "breadth", "breadth"]);
});

multiShot("Biernacki 6: a cut commits within its predicate and no further", () => {
  const p = () =>
    rule(() =>
      either(
        () => [choose([1, 2]), cut(), choose([3, 4])].join(""),
        () => "second clause",
      ),
    );
  deepEqual(
    search.all(() => choose("xy") + p()),
    ["x13", "x14", "y13", "y14"],
  );
  deepEqual(
    search.all(() => [choose("xy"), p(), cut()].join("")),
    ["x13"],
  );
  const q = () => rule(() => [choose([1, 2]), choose([3, 4]), cut(), choose([5, 6])].join(""));
  deepEqual(
    search.all(() => choose("xy") + q(), BREADTH),
    ["x135", "x136", "y135", "y136"],
  );
  const not = (goal) => rule(() => decide() && (goal(), cut(), fail()));
  deepEqual(
    search.all(() => [choose([1, 2, 3])].filter((n) => !not(() => n === 2 || fail()))[0]),
    [1, 3],
  );
});

multiShot("a search may be long, and may wait", async () => {
  equal(
    search.first(() => range(1, 50_000).reduce((sum) => sum + choose([1, 2]), 0)),
    50_000,
  );
  deepEqual(
    await runAsync(() => search.all(() => wait(Promise.resolve(choose([1, 2]))) * choose([1, 10]))),
    [1, 10, 2, 20],
  );
});

multiShot("Effekt 5.3.4: the parses of 123", () => {
  const digit = () => Number(token(/\d/));
  const number = () => {
    let value = digit();
    while (decide()) value = value * 10 + digit();
    return value;
  };
  deepEqual(
    parser.prefixes("123", number).map(({ value }) => value),
    [123, 12, 1],
  );
  deepEqual(parser.parse("123", number), { ok: true, value: 123 });
});

multiShot("a parser backtracks, and reports the furthest failure", () => {
  const list = () => [token("["), separated(value, () => token(/,\s*/, "a comma")), token("]")][1];
  const value = () => either(list, () => Number(token(/\d+/, "a number")));
  deepEqual(parser.parse("[1, [], [2, 3]]", value).value, [1, [], [2, 3]]);
  equal(parser.parse("[1,\n [x]]", value).error.message, 'Expected "[" or a number or "]" at line 2, column 3');
  deepEqual(parser.parse("1]", value).error.expected, ["the end"]);
  deepEqual(parser.parse("aaa", () => [many(() => token("a")), token("a")]).value, [["a", "a"], "a"]);
  deepEqual(parser.parse("", () => many(() => optional(() => token("a")))).value, []);
  equal(parser.parse("a".repeat(20_000), () => many(() => token("a"))).value.length, 20_000);
});

multiShot("patterns with one source keep their own flags, and are left as they were", () => {
  const global = Object.assign(/a+/g, { lastIndex: 2 });
  const three = () => [token(global), token(/a+/iy), optional(() => token(/a+/))];
  deepEqual(parser.parse("aaAa", three).value, ["aa", "Aa", undefined]);
  equal(global.lastIndex, 2);
  const numbers = range(1, 2500).map(String);
  deepEqual(parser.parse(numbers.join(""), () => numbers.map((n) => token(new RegExp(n)))).value, numbers);
  throws(() => parser.parse("1", () => token(1)), /a string or a RegExp/);
  throws(() => token("a"), { code: "EFFC_UNHANDLED" });
});

multiShot("a failure names each thing once, in the order that it was first wanted", () => {
  const words = range(1, 150).map(String);
  const word = () => token(choose([...words, ...words]));
  const others = () => either(() => token(/y/i), () => token("z", "a zed"), () => parser.refuse('"1"'));
  deepEqual(parser.parse("x", () => either(word, others)).error.expected, [
    ...words.map((text) => `"${text}"`),
    "/y/i",
    "a zed",
  ]);
  deepEqual(parser.parse("x", () => either(word, () => token("x") + token("xy"))).error.expected, ['"xy"']);
});

multiShot("every way back into a parse finds the position that it left", () => {
  const rests = (body) => parser.prefixes("abc", body).map(({ rest }) => rest);
  deepEqual(
    rests(() => token("a") + token(choose(new Set(["bc", "b", ""])))),
    ["", "c", "bc"],
  );
  deepEqual(
    rests(() => token("a") + parser.parse("xy", () => many(() => token(/./))).value + optional(() => token("b"))),
    ["c", "bc"],
  );
  const Twice = effect("Twice", { split: "multi" });
  const split = () => parser.parse("ab", () => token("a") + perform(Twice.split()) + token("b")).value;
  deepEqual(handle(Twice, split, { split: { control: (resume) => [resume(1), resume(2)] } }), ["a1b", "a2b"]);
});

multiShot("a parser's choices go to the innermost handler of Search", () => {
  const last = (body) => handle(Search, body, { choose: (options) => options.at(-1) });
  const letter = () => either(() => token("a"), () => token("b"));
  deepEqual(parser.parse("b", () => last(() => [many(letter), letter()])).value, [[], "b"]);
});

multiShot("each branch collects its own entries, even through a mask", () => {
  const Log = writer("Log");
  const skipping = (entry) => Log.collect(() => mask(Log.effect, () => Log.write(entry)))[1];
  deepEqual(
    search.all(() => Log.collect(() => (Log.write(0), Log.write(choose([1, 2])), skipping(3)))),
    [
      [[], [0, 1, 3]],
      [[], [0, 2, 3]],
    ],
  );
});

multiShot("Eff 6.9: the random walk", () => {
  const step = () =>
    sample([
      [-1, 0.2],
      [0, 0.3],
      [1, 0.5],
    ]);
  const positions = infer(() => range(1, 5).reduce((x) => x + step(), 0));
  close(positions.get(5), 0.5 ** 5);
  close(positions.get(4), 5 * 0.3 * 0.5 ** 4);
  close(
    [...positions].reduce((mean, [x, p]) => mean + x * p, 0),
    1.5,
  );
});

multiShot("evidence conditions a model, however much of it there is", () => {
  const ill = (sick = flip(0.01)) => (observe(flip(sick ? 0.9 : 0.1)), sick);
  close(infer(ill).get(true), 0.009 / (0.009 + 0.099));
  const long = (heads = flip()) => (range(1, 500).forEach(() => observe(0.001)), observe(heads ? 0.3 : 0.1), heads);
  close(infer(long).get(true), 0.75);
  deepEqual([...infer(() => [flip(), flip()].sort(), { key: String }).values()], [0.25, 0.5, 0.25]);
  throws(() => infer(() => observe(false)), { code: "EFFC_IMPOSSIBLE" });
  throws(() => infer(() => flip(2)), TypeError);
  throws(() => infer(() => sample([["a", -1]])), TypeError);
});
