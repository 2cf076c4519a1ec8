// The records that the runtime is made of. Two copies of the runtime in one process share these records, so their
// fields are part of the interface's version, and nothing tells them apart by `instanceof`.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the runtime calls users' functions of any type
export type Fn = (this: any, ...args: any[]) => unknown;

export interface EffectInfo {
  name: string;
  operations: Operation[];
  defaults: Record<string, Fn | undefined> | undefined;
  Capability: new (owner: Handler) => object;
}

export interface Operation {
  effect: EffectInfo;
  name: string;
  multi: boolean;
}

/** What `E.op` or `cap.op` stands for, with the answer of its last look-up. */
export interface Route {
  operation: Operation;
  /** For a capability, the handler that made it. */
  owner: Handler | undefined;
  maker: Fn;
  scope: Scope | undefined;
  evidence: Evidence | undefined;
}

export interface Request {
  route: Route;
  args: unknown[];
}

/** One call of `handle`. A continuation may install it again, in a new scope. */
export interface Handler {
  effects: EffectInfo[];
  clauses: Record<string, unknown>;
  shallow: boolean;
  /** Whether any clause is a control clause. */
  captures: boolean;
  /** How many times it is installed right now. */
  active: number;
  /** An abort that is on its way here. */
  abort: Abort | undefined;
  /** Set by the optimiser: it may be in force with no layer on a machine. */
  layerless: boolean;
  /** Set by `handleAsync`: suspends a machine that runs for an async function. */
  park: ((machine: Machine, evidence: Evidence, args: unknown[]) => void) | undefined;
}

/** The handlers and masks in force, innermost first. Tasks and caches hold on to scopes, so only a `handleAsync` ever changes its own. */
export interface Scope {
  parent: Scope | undefined;
  handler: Handler | undefined;
  masked: EffectInfo | undefined;
  evidence: Evidence | undefined;
  depth: number;
  /** Whether a `handleAsync` with a control clause is in force. */
  parks: boolean;
}

export const PLAIN = 0;
export const ABORT = 1;
export const CONTROL = 2;
/** No clause: a default, or an error. */
export const OTHER = 3;

/** The answer to "who handles this operation here?". */
export interface Evidence {
  /** Performs the operation from direct code. */
  run: Fn;
  kind: number;
  operation: Operation;
  scope: Scope;
  clause: Fn;
  self: unknown;
  /** From the optimiser: a control clause as a function that returns what it would resume with. */
  inPlace: Fn | undefined;
  /** What a machine calls for the clause, once that has been looked up. */
  twin: Fn | undefined;
  next: Evidence | undefined;
}

/** What is thrown to unwind to a handler. */
export interface Abort {
  handler: Handler;
  clause: Fn | undefined;
  self: unknown;
  args: unknown[];
}

/** A variable that a closure shares with a twin. */
export interface Cell {
  v: unknown;
}

/** What a second resumption must know about the frames from here down. */
export interface Shared {
  cells: (Cell | undefined)[];
  /** A generator-lowered frame can be resumed only once. */
  single: boolean;
  next: Shared | undefined;
}

/** A suspended call: the twin, the place in it, and its live variables. */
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
  next: Frame | undefined;
  depth: number;
  /** Twice the number of frames with nothing left to do from here down, plus one if any of them drops the answer. */
  idle: number;
  shared: Shared | undefined;
}

/** A layer brings a scope of its own: a handler or a mask. */
export const OWN = -1;
/** A layer runs in the scope that `bindHandlers` saved. */
export const BOUND = -2;

/** One layer of the iterated continuation: a delimiter, and the frames that wait outside it. */
export interface Layer {
  frames: Frame | undefined;
  scope: Scope;
  /** `OWN`, `BOUND`, or how many layers a running plain clause skips. */
  lift: number;
  below: Layer | undefined;
}

/** One run of the trampoline. Direct code that enters a twin starts one, so its bottom is a barrier. */
export interface Machine {
  frames: Frame | undefined;
  layers: Layer | undefined;
  base: Scope;
  /** Set when it runs for an async function, which can wait for it. */
  finish: ((value: unknown, threw: boolean) => void) | undefined;
  parked: boolean;
  /** Whether the value in hand is an exception. */
  threw: boolean;
}

export type Action<X = never, Y = never, Z = never> = (machine: Machine, x: X, y: Y, z: Z) => unknown;

/** The work for the machine once the twins have returned, and the frames that they have saved so far. */
export interface Suspension {
  /** With none, `x` is an exception for the frame that is being entered. */
  action: Action<unknown, unknown, unknown> | undefined;
  x: unknown;
  y: unknown;
  z: unknown;
  frames: Frame | undefined;
  /** The `at` of the next frame to be saved, or 0. */
  at: number;
}
