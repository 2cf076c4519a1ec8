// The registers that every copy of the runtime shares, and the stamps that it puts on other people's objects.
import type { Abort, EffectInfo, Fn, Frame, Handler, Route, Running, Scope, Suspension } from "./model";
import { LAYOUT, noticeOtherReleases } from "./releases";

/** A `resume` or a bound function is stamped with what makes its twin, since few are ever called by a twin. */
export interface LazyTwin {
  twin: Fn | undefined;
  /** Gives the twin of `direct`, and may keep it in `twin`. */
  makeTwin(direct: Fn): Fn | undefined;
}

/**
 * A stamp is a private field on someone else's object: cheap to add, and invisible to reflection. A base constructor
 * that returns its argument makes a subclass put its fields there.
 */
const Adopt = class extends (null as unknown as new () => object) {
  // @ts-expect-error -- with no call of super, the engine makes no object of its own
  constructor(target: object) {
    return target;
  }
};

class Twins extends Adopt {
  #twin: Fn | LazyTwin;
  constructor(target: object, twin: Fn | LazyTwin) {
    super(target);
    this.#twin = twin;
  }
  static set(target: object, twin: Fn | LazyTwin): void {
    if (!(#twin in target)) new Twins(target, twin);
  }
  static get(target: object): Fn | LazyTwin | undefined {
    return #twin in target ? target.#twin : undefined;
  }
  /**
   * Makes `callee`, which is here so that its usual way has no call in it. The engine inlines it at every site, and
   * takes longer over each call that it inlines than the twins take to run.
   */
  static callee(registers: Registers, maxDepth: number, unusual: (fn: Fn) => Fn): (fn: Fn) => Fn {
    return (fn) => {
      if (++registers.depth > maxDepth || typeof fn !== "function") return unusual(fn);
      if (!(#twin in fn)) return fn;
      const found = fn.#twin;
      return typeof found === "function" ? found : unusual(fn);
    };
  }
}

/** What is thrown for an abort. It is an `Error` to whoever catches it, without the cost of a stack trace. */
class Unwinding {
  readonly #abort: Abort;
  constructor(abort: Abort) {
    this.#abort = abort;
  }
  static abortOf(value: object): Abort | undefined {
    return #abort in value ? value.#abort : undefined;
  }
  static {
    const [name, code, message] = ["EffectAbort", "EFFC_ABORT", "effc is unwinding to a handler: rethrow this"];
    const fields = Object.getOwnPropertyDescriptors({ name, code, message, stack: `${name}: ${message}` });
    // Whoever catches one must not find `abortOf`, which leads to the handler.
    Reflect.deleteProperty(this.prototype, "constructor");
    Object.setPrototypeOf(Object.defineProperties(this.prototype, fields), Error.prototype);
  }
}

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
  readonly bottom = bottomFrame();
  readonly twins = Twins;
  readonly Unwinding = Unwinding;
  EffectError: unknown = undefined;

  get scope(): Scope {
    return this.now.scope;
  }
  set scope(scope: Scope) {
    this.now.scope = scope;
  }
}

export const REGISTERS: unique symbol = /* @__PURE__ */ Symbol.for(`effc.runtime.${LAYOUT}`) as never;
export const EFFECT: unique symbol = /* @__PURE__ */ Symbol.for(`effc.effect.${LAYOUT}`) as never;
export const ROUTE: unique symbol = /* @__PURE__ */ Symbol.for(`effc.route.${LAYOUT}`) as never;
/** What a call gives while it is suspending. A frame gets the answer in its place. */
export const PENDING: unique symbol = /* @__PURE__ */ Symbol.for("effc.pending") as never;
export type EffectObject = { [EFFECT]?: EffectInfo };
export type Maker = Fn & { [ROUTE]?: Route };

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

const twins = R.twins;

/** Ends every list of frames, so that no code has to test for an empty one before it reads the top. */
export const BOTTOM: Frame = R.bottom;

/** Puts a scope that has just been made in force. */
export function enterNew(scope: Scope): void {
  if (R.isAmbient === true) R.now.scope = scope;
  else R.now = { scope };
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

/** Stands for the twin of a function that holds its twin inside it. */
export interface InnerTwin {
  attachTo(direct: object): void;
}

/** Attaches `twinForm` to `direct`, and returns `direct`. */
export function twin<F extends object>(direct: F, twinForm: Fn | InnerTwin): F {
  if (typeof twinForm === "object") twinForm.attachTo(direct);
  else twins.set(direct, twinForm);
  return direct;
}

/** Stamps a function that has just been made, which spares `twin`'s test for an earlier stamp. */
export const stampNew = (made: Fn, stamp: Fn | LazyTwin): Fn => new twins(made, stamp) as object as Fn;

export const stampOf = (fn: unknown): Fn | LazyTwin | undefined => (typeof fn === "function" ? twins.get(fn) : undefined);

export function twinOf(direct: unknown): Fn | undefined {
  const found = stampOf(direct);
  return typeof found === "object" ? (found.twin ?? found.makeTwin(direct as Fn)) : found;
}

export const apply: (fn: Fn, self: unknown, args: ArrayLike<unknown>) => unknown = Reflect.apply;
