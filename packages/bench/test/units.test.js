import { fingerprint } from "../src/fingerprint";
import { toHtml } from "../src/html";
import { pick } from "../src/pick";
import { STRATEGIES } from "../src/strategies";

const timing = (ms) => ({ ms, errorPercent: 1, allocatedBytes: 0, peakBytes: 5e7, result: "1", resultHash: "a" });
const ONE_SHOT = { error: "", code: "EFFC_MULTI_UNSUPPORTED" };

/** Times in the order auto, cps, cps unoptimised, generator, generator unoptimised; `null` cannot run. */
const timed = (times, status = "agree") => ({
  name: "f",
  status,
  rows: STRATEGIES.map((strategy, index) => ({
    ...strategy,
    outputBytes: 900,
    ...(times[index] ? timing(times[index]) : ONE_SHOT),
  })),
});

describe("the pick", () => {
  test("stays with the default when the gain is within noise", () => {
    expect(pick([timed([10, 9.5, 30, 20, 40])])).toMatchObject({ backend: "auto", optimise: true });
  });

  test("is a clearly faster strategy, and says by how much", () => {
    const why = "it is 2.00 times as fast as the default";
    expect(pick([timed([10, 10, 30, 5, 40])])).toEqual({ backend: "generator", optimise: true, why });
  });

  test("is never one that cannot run some function", () => {
    expect(pick([timed([10, 10, 30, 1, 1]), timed([10, 10, 30, null, null])]).backend).toBe("auto");
  });

  test("does not let a slow function outvote a quick one", () => {
    expect(pick([timed([1000, 1000, 2000, 800, 2000]), timed([1, 1, 9, 5, 9])]).backend).toBe("auto");
  });

  test("is not swayed by two timings of the same code", () => {
    const results = timed([10, 5, 30, 20, 40]);
    results.rows[1].sameCodeAs = STRATEGIES[0];
    expect(pick([results]).backend).toBe("auto");
  });

  test("is withheld when results disagree", () => {
    expect(pick([timed([1, 1, 1, 1, 1], "disagree")])).toBeNull();
  });
});

describe("a fingerprint", () => {
  const list = (length, last) => Array.from({ length }).reduce((tail) => ({ tail }), last);
  const values = () => [
    ...[0, -0, "0", 0n, null, undefined, NaN, [], {}, [undefined], new Array(1), [[1], 2], [[1, 2]], { a: 1 }, { b: 1 }],
    ...[new Set([1]), new Set([2]), new Map([[1, 2]]), new Map([[1, 3]]), new Date(1), new Date(2), /a/, /b/],
    ...[new Error("a"), new Error("b"), Uint8Array.of(1), Int8Array.of(1), list(20_000, 1), list(20_000, 2)],
  ];

  test("is the same for equal values and differs for different ones", () => {
    const prints = values().map(fingerprint);
    expect(values().map(fingerprint)).toEqual(prints);
    expect(new Set(prints).size).toBe(prints.length);
  });

  test("follows a cycle", () => {
    const ring = (value) => {
      const node = { value };
      return Object.assign(node, { next: node });
    };
    expect(fingerprint(ring(1))).toBe(fingerprint(ring(1)));
    expect(fingerprint(ring(1))).not.toBe(fingerprint(ring(2)));
  });
});

test("the chart draws a bar for each time, and shows the user's text as text", () => {
  const functions = [{ ...timed([1, 2, 4, null, null]), name: "<i>f</i>" }];
  const page = toHtml({ file: "<i>a</i>.ts", node: "20", functions, skipped: [], pick: pick(functions) });
  expect([...page.matchAll(/<rect width="([\d.]+)%"/g)].map((match) => Math.round(match[1]))).toEqual([25, 50, 99]);
  expect(page).not.toContain("<i>");
});
