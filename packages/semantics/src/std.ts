// The exports of `effc/std`, by what each means for continuations.

export type StdFunction =
  /** It has no control clause. It may perform effects of its own, and call what it is given. */
  | { does: "plain" }
  /** It suspends the fiber that calls it. */
  | { does: "wait" }
  /**
   * It runs the argument `at`, or with `each` every element of it, under a control handler, and may suspend its caller.
   * One that is `detached` does so inside a promise, and never suspends its caller.
   */
  | { does: "run"; at: number; each?: true; detached?: true; gives?: "fiber" | "array" }
  /** It, or what it returns, may put any function that it meets under a control handler. */
  | { does: "anything" };

const PLAIN = { does: "plain" } as const;
const WAITS = { does: "wait" } as const;
const RUNS = { does: "run", at: 0 } as const;
const ANYTHING = { does: "anything" } as const;

const EXPORTS = {
  StdError: PLAIN,
  failure: PLAIN,
  reader: PLAIN,
  state: PLAIN,
  writer: PLAIN,
  withResources: PLAIN,
  acquire: PLAIN,
  defer: PLAIN,
  onExit: PLAIN,
  backoff: PLAIN,
  transaction: PLAIN,
  onRollback: PLAIN,
  now: PLAIN,
  signal: PLAIN,
  virtualClock: PLAIN,

  wait: WAITS,
  sleep: WAITS,
  pause: WAITS,

  runFibers: RUNS,
  runAsync: { ...RUNS, detached: true },
  scope: RUNS,
  shield: RUNS,
  retry: RUNS,
  timeout: { ...RUNS, at: 1 },
  all: { ...RUNS, each: true, gives: "array" },
  race: { ...RUNS, each: true },
  fork: { ...RUNS, gives: "fiber" },

  service: ANYTHING,
  withServices: ANYTHING,
  semaphore: ANYTHING,
  rateLimiter: ANYTHING,
  pool: ANYTHING,
  actor: ANYTHING,
  channel: ANYTHING,
  select: ANYTHING,
  explore: ANYTHING,
  iterate: ANYTHING,
  iterateAsync: ANYTHING,
  pipe: ANYTHING,
  coroutine: ANYTHING,
  Search: ANYTHING,
  search: ANYTHING,
  choose: ANYTHING,
  cut: ANYTHING,
  fail: ANYTHING,
  rule: ANYTHING,
  flip: ANYTHING,
  infer: ANYTHING,
  observe: ANYTHING,
  sample: ANYTHING,
  parser: ANYTHING,
  chain: ANYTHING,
  multihandle: ANYTHING,
  newPrompt: ANYTHING,
  prompt: ANYTHING,
  prompt0: ANYTHING,
  reset: ANYTHING,
  reset0: ANYTHING,
  control: ANYTHING,
  control0: ANYTHING,
  shift: ANYTHING,
  shift0: ANYTHING,
} satisfies Record<string, StdFunction>;

export type StdExport = keyof typeof EXPORTS;
export const STD: Readonly<Record<StdExport, StdFunction>> = EXPORTS;
