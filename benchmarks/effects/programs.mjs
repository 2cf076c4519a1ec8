// The programs, inputs and results of the community suite, effect-handlers/effect-handlers-bench.
// `small` and `large` are [input, result]; `target` is the most that `auto` may take, in hand-written times.
// `multi`: resumes many times, so generators cannot run it. `split`: also comes as two modules.
export const PROGRAMS = [
  { name: "countdown", small: [5, 0], large: [200_000_000, 0], target: 1.2, split: true },
  { name: "fibonacci_recursive", small: [5, 8], large: [42, 433494437], target: 1.05, pure: true },
  { name: "product_early", small: [5, 0], large: [100_000, 0], target: 1.5 },
  { name: "iterator", small: [5, 15], large: [40_000_000, 800000020000000], target: 1.2, split: true },
  { name: "nqueens", small: [5, 10], large: [12, 14200], target: 1.5, multi: true },
  { name: "generator", small: [5, 57], large: [25, 67108837], target: 3 },
  { name: "tree_explore", small: [5, 946], large: [16, 1005], target: 2, multi: true },
  { name: "triples", small: [10, 779312], large: [300, 460212934], target: 2, multi: true },
  { name: "parsing_dollars", small: [10, 55], large: [20_000, 200010000], target: 1.3, split: true },
  { name: "resume_nontail", small: [5, 37], large: [10_000, 860], target: 5 },
  { name: "handler_sieve", small: [10, 17], large: [60_000, 171848738], target: 2, split: true },
];

export const SPLIT_TARGET = 5;

/** The same programs written in other ways, in programs/variants. With no `target`, that of the program holds. */
export const VARIANTS = [
  {
    title: "After one edit, as a multiple of hand-written JavaScript",
    programs: ["nqueens"],
    target: 3,
    ways: {
      const: "the clauses in a `const`",
      try: "one `try` added",
      method: "`place` as a method",
      nested: "inside another control handler",
    },
  },
  {
    title: "With the handler's state held in another way, as a multiple of hand-written JavaScript",
    programs: ["countdown", "iterator"],
    ways: {
      this: "`this.value` in the clauses",
      field: "an instance's public field",
      private: "an instance's private field",
      object: "an object that the clauses close over",
    },
  },
];

/** Under the usual 8 MB limit of a main thread. */
export const LARGE_STACK = ["--stack-size=7000"];

/** effc must run `resume_nontail` on the ordinary stack; the code that it is compared with need not. */
export const stackFor = (name, { compiled }) =>
  name === "handler_sieve" || (name === "resume_nontail" && !compiled) ? LARGE_STACK : [];
