// The exports of `effc/std`, and of the other entries beside it, by what each does with the functions that it is given.

/** Numbers are the positions of arguments. An argument that is not named goes out of sight. */
export interface StdFunction {
  /** It suspends its fiber or asks about it, or performs the effect of the object that it belongs to, or aborts by that. */
  performs?: "wait" | "fiber" | "own" | "abort";
  /** It calls these before it returns. An array or an object there stands for the functions in it. */
  calls?: number[];
  /** It calls these under a handler of its object's effect. With `isSure`, no request for that effect gets past. */
  bodies?: number[];
  isSure?: true;
  /** These run as plain clauses of its object's effect. */
  clauses?: number[];
  /** These run as fibers, or are waited for as one is, so they may be captured and cancelled. */
  tasks?: number[];
  /** These run as a part of some region around the call. */
  errands?: number[];
  /** It is such a region. */
  isRegion?: true;
  /** It starts a scheduler, so a wait inside it ends there. One that is `detached` does so inside a promise. */
  schedules?: "in place" | "detached";
  /** It is given wrappers, and gives one that runs its argument inside them all. */
  nests?: true;
  /** Its object keeps these, to give them back. */
  keeps?: number[];
  /** Its object keeps what its clauses answer, or what its body gives once that has settled. */
  keepsAnswers?: true;
  /** What it returns, if that is followed: what its object keeps, what it called returns or settles to, an array, or a new object. */
  gives?: "kept" | "answer" | "settled" | "array" | "wrapper" | Record<string, StdFunction>;
  /** What the function does that it gives as a `wrapper`. */
  wrapper?: StdFunction;
}

/** It, or what it returns, may put any function that it meets under a control handler. */
const ANYTHING = "anything";

const PLAIN: StdFunction = {};
const WAITS: StdFunction = { performs: "wait" };
const RUNS: StdFunction = { performs: "wait", tasks: [0], isRegion: true };
const OWN: StdFunction = { performs: "own" };
const GETS: StdFunction = { performs: "own", gives: "kept" };
const DEFERS: StdFunction = { performs: "own", errands: [0] };
const handles = (at: number): StdFunction => ({ bodies: [at], isSure: true });
/** In a fiber it waits for its services to shut down. */
const CONTAINER: StdFunction = { ...WAITS, bodies: [0], isRegion: true };
const LIMITER: StdFunction = { gives: { run: RUNS } };

const EXPORTS = {
  StdError: PLAIN,
  failure: {
    gives: {
      raise: { performs: "abort" },
      attempt: handles(0),
      attemptAsync: handles(0),
      catch: { ...handles(0), calls: [1] },
      catchTags: { bodies: [0], calls: [1] },
      restartable: { bodies: [0], calls: [1] },
      recover: { bodies: [0], clauses: [1] },
    },
  },
  reader: {
    clauses: [1],
    keepsAnswers: true,
    gives: {
      get: GETS,
      provide: { ...handles(1), keeps: [0], gives: "answer" },
      as: { keeps: [0], gives: "wrapper", wrapper: { ...handles(0), gives: "answer" } },
    },
  },
  state: {
    gives: {
      get: OWN,
      set: OWN,
      update: { ...OWN, calls: [0] },
      run: handles(1),
      runShared: handles(1),
      runAsync: handles(1),
    },
  },
  writer: {
    gives: { write: OWN, collect: handles(0), collectAsync: handles(0), into: { ...handles(1), clauses: [0] } },
  },
  withResources: { bodies: [0], isRegion: true },
  acquire: { performs: "own", calls: [0], errands: [1] },
  defer: DEFERS,
  onExit: DEFERS,
  transaction: { performs: "own", bodies: [1], isRegion: true },
  onRollback: DEFERS,
  chain: { nests: true },
  backoff: PLAIN,
  virtualClock: PLAIN,
  now: { performs: "fiber" },
  signal: { performs: "fiber" },

  wait: { ...WAITS, calls: [0], gives: "settled" },
  sleep: WAITS,
  pause: WAITS,
  runFibers: { tasks: [0], isRegion: true, schedules: "in place" },
  runAsync: { tasks: [0], isRegion: true, schedules: "detached" },
  scope: RUNS,
  shield: RUNS,
  retry: { ...RUNS, calls: [1] },
  timeout: { ...RUNS, tasks: [1] },
  all: { ...RUNS, gives: "array" },
  race: RUNS,
  fork: { ...WAITS, tasks: [0], errands: [0], gives: { join: WAITS, cancel: WAITS } },

  service: {
    tasks: [1],
    errands: [1],
    keepsAnswers: true,
    gives: {
      get: { ...WAITS, gives: "kept" },
      provide: { ...CONTAINER, bodies: [1], keeps: [0] },
      as: { keeps: [0], gives: "wrapper", wrapper: CONTAINER },
    },
  },
  withServices: CONTAINER,
  semaphore: LIMITER,
  rateLimiter: LIMITER,
  pool: { tasks: [0], errands: [0], gives: { use: RUNS, close: { ...WAITS, isRegion: true } } },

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
} satisfies Record<string, StdFunction | typeof ANYTHING>;

export type StdModule = Readonly<Record<string, StdFunction | typeof ANYTHING>>;
export const STD: StdModule = EXPORTS;

/** The entries of effc that are described here, by specifier. */
export const LIBRARIES: ReadonlyMap<string, StdModule> = new Map<string, StdModule>([
  ["effc/std", STD],
  ["effc/context", {}],
  ["effc/otel", { span: { calls: [1] } }],
]);
