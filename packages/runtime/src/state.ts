// The registers that every copy of the runtime shares.
import type { Progress } from "./async/progress";
import type { Cell, Clause, Fn, Frame, Handler, Running, Scope, Suspension } from "./model";
import { LAYOUT, noticeOtherReleases } from "./releases";

function rootScope(): Scope {
  const root: Handler = {
    parent: undefined,
    outside: undefined as never,
    effect: undefined,
    kind: 0,
    within: 0,
    clauses: {},
    table: undefined,
    capability: undefined,
    plainFor: undefined,
    found: undefined,
    handler: undefined as never,
    active: 0,
    level: 0,
    abort: undefined,
    last: undefined,
  };
  return (root.outside = root.handler = root);
}

function bottomFrame(): Frame {
  const frame: Frame = {
    twin: undefined,
    at: 0,
    self: undefined,
    a: undefined,
    b: undefined,
    c: undefined,
    d: undefined,
    e: undefined,
    f: undefined,
    next: undefined as never,
    depth: 0,
    idle: 0,
    guards: false,
    shared: undefined,
  };
  return (frame.next = frame);
}

/** Checks what code in an enclosure hands to the runtime, which may touch that outside the enclosure. */
export interface Customs {
  /** `value`, tied to the enclosure in force if there is one. */
  tie<T>(value: T): T;
  /** A request is about to be made. Gives its arguments as a plain list. */
  request(args: unknown[]): unknown[];
  /** Gives a plain list of plain cells, or throws. */
  cells(cells: (Cell | undefined)[]): (Cell | undefined)[];
  /** An effect has been made, which enclosed code may be handed as it is. */
  effect(made: object): void;
  /** A handler has been made in an enclosure, whose body will get its capability. */
  handler(scope: Scope): void;
  /** Throws if `scope` belongs to another enclosure than those in force. */
  enter(scope: Scope): void;
}

export class Registers {
  /**
   * Holds the handlers in force. V8 takes a slow way to store a young object in an old one, and every plain clause
   * stores a scope twice, so each new scope brings a new holder, which is as young as it is.
   */
  now = { scope: rootScope() };
  /** Set while twins are returning, and while a frame is being handed an exception. */
  paused: Suspension | undefined = undefined;
  /** The case at which a twin is about to go on, or 0. */
  at = 0;
  /** Twin calls on the native stack since direct code last entered one. */
  depth = 0;
  /** How many times direct code has entered a twin, on the native stack. */
  level = 0;
  /** The call of an async function that is running, if it may abort or wait. */
  task: Running | undefined = undefined;
  /** The task that has just returned its promise. */
  promised: Running | undefined = undefined;
  /** How many aborts have begun. */
  aborts = 0;
  /** Whether `effc/context` has put the host's own storage in the place of `now`. */
  isAmbient = false;
  /** Whether a twin has changed one of the host's stores since this was last cleared. */
  hasEntered = false;
  /** What the copies of `effc/std` share, by name. */
  readonly shared = new Map<string, unknown>();
  /** Who is resuming a compiled generator, until its body has taken note; see generators/run.ts. */
  resumer = 0;
  /** Is given to the next task that begins. */
  onResult: Progress["onResult"] = undefined;

  // What is made by the first copy that needs it.
  bottom: Frame | undefined = undefined;
  twins: unknown = undefined;
  hidden: unknown = undefined;
  Unwinding: unknown = undefined;
  EffectError: unknown = undefined;

  // A bundle holds only the parts that its program can use. Each of these is set by the part that makes it necessary.
  /** What to throw for a request from direct code to an abort or control clause. */
  unwind: ((scope: Scope, clause: Clause, args: unknown[], above: Fn) => Error) | undefined = undefined;
  /** Begins the record of a task that may abort or wait. */
  beginTask: ((scope: Scope, isStoppable: boolean, isGenerator: boolean) => Progress) | undefined = undefined;
  /** Runs a body as its twin, for direct code. */
  runTwin: ((handler: Handler, body: Fn) => unknown) | undefined = undefined;
  /** Says which frame is a barrier. */
  blame: ((above: Fn) => string) | undefined = undefined;
  /** Looks at a body that has returned an object. */
  notice: ((body: Fn) => void) | undefined = undefined;
  /** Set in a program that has enclosures. */
  customs: Customs | undefined = undefined;

  get scope(): Scope {
    return this.now.scope;
  }
  set scope(scope: Scope) {
    this.now.scope = scope;
  }
}

export const REGISTERS: unique symbol = /* @__PURE__ */ Symbol.for(`effc.runtime.${LAYOUT}`) as never;
export const EFFECT: unique symbol = /* @__PURE__ */ Symbol.for(`effc.effect.${LAYOUT}`) as never;
/** What a call gives while it is suspending. A frame gets the answer in its place. */
export const PENDING: unique symbol = /* @__PURE__ */ Symbol.for("effc.pending") as never;
export type EffectObject = { [EFFECT]?: object };
/** An `E.op` or a `cap.op`. */
export type Maker = Fn;

function share(): Registers {
  const host = globalThis as { [REGISTERS]?: Registers };
  if (host[REGISTERS]) return host[REGISTERS];
  const registers = new Registers();
  Reflect.defineProperty(host, REGISTERS, { value: registers, configurable: true });
  noticeOtherReleases();
  return registers;
}

/** Every copy of the runtime in a process finds the same registers, so they work as one. */
export const R: Registers = /* @__PURE__ */ share();

/** Ends every list of frames, so that no code has to test for an empty one before it reads the top. */
export const BOTTOM: Frame = /* @__PURE__ */ (() => (R.bottom ??= bottomFrame()))();

/** The same value for every copy of the runtime or of `effc/std` in a process. */
export function shared<T>(name: string, make: () => T): T {
  if (!R.shared.has(name)) R.shared.set(name, make());
  return R.shared.get(name) as T;
}

/** Puts a scope that has just been made in force. */
export function enterNew(scope: Scope): void {
  if (R.isAmbient === true) R.now.scope = scope;
  else R.now = { scope };
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

export const apply: (fn: Fn, self: unknown, args: ArrayLike<unknown>) => unknown = Reflect.apply;
