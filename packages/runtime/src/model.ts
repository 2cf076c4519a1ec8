// The records that the runtime is made of. Two copies of one release share them, so nothing tells them apart by
// `instanceof`, and a change to a field needs a new `LAYOUT` in releases.ts.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the runtime calls users' functions of any type
export type Fn = (this: any, ...args: any[]) => unknown;

export interface EffectInfo {
  name: string;
  /** Its place in a scope's `found`. Effects may share one. */
  slot: number;
  operations: Operation[];
  defaults: Record<string, Fn | undefined> | undefined;
  newCapability(effect: EffectInfo): object;
  /** How often it aborts; see pace.ts. */
  pace: Pace;
  /** The call that an `EFFC_UNHANDLED` advises, for an effect that comes with handlers of its own. */
  handledBy?: string;
}

export interface Pace {
  steps: number;
  since: number;
  isQuick: boolean;
}

export interface Operation {
  effect: EffectInfo;
  name: string;
  index: number;
  multi: boolean;
  /** What every object inherits under this name, such as `toString`. That is no clause. */
  inherited: unknown;
}

/** What `E.op` or `cap.op` stands for. It leads to no handler, so it keeps none alive and gives none away. */
export interface Route {
  operation: Operation;
  effect: EffectInfo;
  name: string;
  index: number;
  /** The capability that it was read from. */
  owner: object | undefined;
}

// The kinds of scope. Each is one bit, so that a scope can be of several, and `Scope.within` can hold a set of them.

/** Its continuations run without it. */
export const SHALLOW = 1;
export const MASK = 2;
/** It has a control clause. */
export const CAPTURES = 4;
/** Its clauses are a `Cell` of `effc/std`, which that reads and writes with no call. */
export const HOLDS_VALUE = 8;
/** A `"multi"` resumption resets that cell, as it does a local variable. */
export const RESETS = 16;
/** An enclosure. Inside one, no record of the runtime is handed out or taken in. */
export const SEAL = 32;
/** A `handleAsync`: it changes its parent when it is resumed, so nothing that was found beyond it may be remembered. */
export const MOVES = 64;
/** An async function under it may be suspended, and so runs as its twin. */
export const PARKS = 128;
/** It has an abort clause. */
export const ABORTS = 256;
/** A fiber under `runAsync`. Its clauses are the `Host` of the async functions that are called inside it. */
export const HOSTS = 512;
/** If its body returns a promise, it ends when that settles. */
export const LINGERS = 1024;
/** A fiber of any run. Its clauses are a `Host` too. */
export const FIBER = 2048;
/** Its clauses run nobody else's code, so they need no switch of handlers. Compiled code tests this bit. */
export const QUIET = 4096;

/** The `level` of a handler whose `handle` has ended. */
export const OVER = -1;
/** The `level` of one that waits for its body's promise. */
export const LINGERING = -2;

export interface Host {
  run: {
    /** How many calls of async functions are under way. Any of them may yet wake a fiber. */
    tasks: number;
    notify(): void;
  };
  /** The exceptions that were on their way out when its cancellation cut a `finally` short. */
  overtaken: unknown[] | undefined;
}

/** What the rest of the runtime knows of a call of an async function; see async/progress.ts. */
export interface Running {
  scope: Scope;
  /** The task that called it, until it ends. */
  creator: Running | undefined;
  /** An abort that it is not to go on past. */
  doom: Abort | undefined;
  /** Its own promise, if a twin called it. */
  promise: unknown;
  isStoppable: boolean;
  /** Whether a cancellation has been thrown in it. */
  hasLanded: boolean;
  /** Has it throw `error` at its `await`, after the calls that it awaits have. */
  cancel(error: Error): void;
}

/**
 * One handler of one effect, or one mask, inside those that were in force before it. A `handle` of several effects is a
 * chain of scopes. A continuation that is resumed somewhere else gets copies of its scopes.
 */
export interface Scope {
  parent: Scope | undefined;
  /** What is in force around the `handle`, and so for its clauses. */
  outside: Scope;
  effect: EffectInfo | undefined;
  kind: number;
  /** The kinds of this scope and of all those around it. */
  within: number;
  clauses: Record<string, unknown>;
  /** The clause for each operation. With no table, every operation has a plain one. */
  table: (Clause | undefined)[] | undefined;
  capability: object | undefined;
  /** `effect`, if there is no table and this is inside no enclosure. */
  plainFor: EffectInfo | undefined;
  /** The answers of long searches from here, by `EffectInfo.slot`. */
  found: (Scope | undefined)[] | undefined;
  handler: Handler;
}

/** One call of `handle`, however often it is resumed. To spare an allocation, the record is also its first scope. */
export interface Handler extends Scope {
  /** How many times it is installed right now. */
  active: number;
  /** The `level` at which it was last installed. Code at a higher level has a barrier between itself and this. */
  level: number;
  /** An abort that is on its way here. */
  abort: Abort | undefined;
  /** The `return` clause. */
  last: Fn | undefined;
}

export const PLAIN = 0;
export const ABORT = 1;
export const CONTROL = 2;

// How a control clause uses its continuation, as far as the compiler could tell.

/** It may keep it, so it gets a function. */
export const KEEPS = 0;
/** It only calls it, so it gets the record. */
export const BORROWS = 1;
/** It calls it once, as its last act, so it can run where the `perform` is. */
export const RESUMES_LAST = 2;
/** It is effc's own, so it gets the record even inside an enclosure. */
export const TRUSTED = 3;
/** It is effc's own, and is never called: the record, with the request's argument in it, is the result of the `handle`. */
export const RETURNS = 4;

export interface Clause {
  kind: number;
  operation: Operation;
  /** The function, and the `{ abort }` or `{ control }` that holds it. A plain clause is read when it is called. */
  run: Fn;
  self: unknown;
  /** What a twin calls in place of `run`, once that has been looked up, and how that uses its continuation. */
  twin: Fn | undefined;
  use: number;
  /** Whether a request for it only has to suspend: it has been looked up, and does not run in place. */
  isReady: boolean;
  /** Set by `handleAsync`, which has no layer: it takes the request from the async function that made it. */
  park: ((request: Suspension, proceed: (value: unknown, threw: boolean) => void) => void) | undefined;
}

/** An unwinding towards a handler. With no clause it is a `discard`. */
export interface Abort {
  handler: Handler;
  clause: Clause | undefined;
  args: unknown[];
  /** What is thrown for it. */
  error: Error;
  /** How many aborts had begun before it. */
  serial: number;
  /** Whether a `finally` has thrown something else in its place. */
  isReplaced: boolean;
}

/** A variable that a closure shares with a twin. */
export interface Cell {
  v: unknown;
}

/** What a second resumption must know about the frames from here down. */
export interface Shared {
  cells: (Cell | undefined)[];
  /** A frame of the generator backend can be resumed only once. */
  single: boolean;
  next: Shared | undefined;
}

/** A suspended call: the twin, the place in it, and its live variables. It never changes once it is linked. */
export interface Frame {
  /** With none it is the runtime's own: the answer goes to the function `a`, and an exception to `b`, each with `c`. */
  twin: Fn | undefined;
  /** Odd: inside a `try`. Negative: nothing is left to do but to return the answer (even) or `undefined` (odd). */
  at: number;
  self: unknown;
  a: unknown;
  b: unknown;
  c: unknown;
  d: unknown;
  e: unknown;
  f: unknown;
  next: Frame;
  depth: number;
  /** How many frames from here down have nothing left to do, in a row. */
  idle: number;
  /** Whether any frame from here down is inside a `try`. */
  guards: boolean;
  shared: Shared | undefined;
}

// What a layer of a continuation runs under. A count of 0 or more stands for a plain clause, which runs outside the
// handler that lies that many scopes further out.

/** A handler or a mask of its own. */
export const OWN = -1;
/** The scope that `bindHandlers` saved. */
export const BOUND = -2;
/** Whatever is in force. It only joins two lists of frames, as after a shallow handler. */
export const SEAM = -3;

/** One layer of a captured continuation: a delimiter, and what waits inside it. */
export interface Segment {
  scope: Scope;
  lift: number;
  frames: Frame;
  abort: Abort | undefined;
  inner: Segment | undefined;
}

// Why the twins are returning.

/** An abort or control clause is wanted. */
export const REQUEST = 0;
/** The native stack is deep: the frames move to the heap, and the innermost then gets `argument`. */
export const ANSWER = 1;
/** As `ANSWER`, for a call. Every frame is kept, so that runaway tail recursion reaches the limit too. */
export const BOUNCE = 2;
/** As `ANSWER`, but `argument` is an exception. */
export const THROW = 3;
/** Nothing is returning: the frame that is being entered is to throw `argument`. */
export const HANDED = 4;
/**
 * An async function has returned its promise, `argument`, and its task is in `R.promised`. This is passed on only by
 * calls that return the promise as it is, and saves no frame. So whoever sees it knows that nobody else holds the promise.
 */
export const PROMISED = 5;

/** What the twins have saved so far, and why. Once a request has reached its handler, this is the continuation. */
export interface Suspension {
  why: number;
  clause: Clause | undefined;
  /** The handler that is wanted. It is gone once a continuation that cannot be used again has been used. */
  scope: Scope | undefined;
  /** With a `count` of 1 this is the request's argument, and with more it is a list of them. */
  argument: unknown;
  count: number;
  /** The frames of the layer that is being saved, and the layers inside it. */
  frames: Frame;
  inner: Segment | undefined;
  /** The `at` of the next frame to be saved, or 0. */
  at: number;
  abort: Abort | undefined;
  /** For a `"multi"` operation: each cell, followed by its value at the `perform`. */
  cells: unknown[] | undefined;
  reusable: boolean;
}
