import type { EffectInfo, Fn, Machine, Route, Scope, Suspension } from "./model";

/** A private field on someone else's object: cheap to add, and invisible to reflection. */
interface Stamp<T> {
  set(target: object, value: T): void;
  get(target: object): T | undefined;
}

/** A `resume` is stamped with its continuation, and gets a twin only if a twin calls it. */
export interface Resumable {
  twin: Fn | undefined;
  makeTwin(): Fn;
}

/** A base constructor that returns its argument makes a subclass put its fields there. */
const Adopt = class extends (null as unknown as new () => object) {
  // @ts-expect-error -- with no call of super, the engine makes no object of its own
  constructor(target: object) {
    return target;
  }
};

// Two classes rather than one made twice: they would share their inline caches, and every call would be slow.
class Twins extends Adopt {
  #twin: Fn | Resumable;
  constructor(target: object, twin: Fn | Resumable) {
    super(target);
    this.#twin = twin;
  }
  static set(target: object, twin: Fn | Resumable): void {
    if (!(#twin in target)) new Twins(target, twin);
  }
  static get(target: object): Fn | Resumable | undefined {
    return #twin in target ? target.#twin : undefined;
  }
}

class Aborts extends Adopt {
  #abort = true as const;
  static set(target: object): void {
    new Aborts(target);
  }
  static get(target: object): true | undefined {
    return #abort in target ? target.#abort : undefined;
  }
}

interface Registers {
  scope: Scope;
  /** The innermost machine that is running. */
  machine: Machine | undefined;
  /** Set while twins are returning to the machine, and while it hands an exception to a frame. */
  paused: Suspension | undefined;
  /** The case at which a twin is about to go on, or 0. */
  at: number;
  /** Twin calls on the native stack since the machine's loop. */
  depth: number;
  twins: Stamp<Fn | Resumable> & (new (target: object, twin: Fn | Resumable) => object);
  aborts: Stamp<true>;
  EffectError: unknown;
}

export const EFFECT: unique symbol = /* @__PURE__ */ Symbol.for("effc.effect") as never;
export const ROUTE: unique symbol = /* @__PURE__ */ Symbol.for("effc.route") as never;
/** What a call gives while it is suspending. A frame gets the answer in its place. */
export const PENDING: unique symbol = /* @__PURE__ */ Symbol.for("effc.pending") as never;
export type EffectObject = { [EFFECT]?: EffectInfo };
export type Maker = Fn & { [ROUTE]?: Route };

function share(): Registers {
  const key = Symbol.for("effc.runtime.v1");
  const host = globalThis as { [key]?: Registers };
  if (host[key]) return host[key];
  const registers: Registers = {
    scope: { parent: undefined, handler: undefined, masked: undefined, evidence: undefined, depth: 0, parks: false },
    machine: undefined,
    paused: undefined,
    at: 0,
    depth: 0,
    twins: Twins,
    aborts: Aborts,
    EffectError: undefined,
  };
  Reflect.defineProperty(host, key, { value: registers, configurable: true });
  return registers;
}

/** Every copy of the runtime in a process finds the same registers, so they work as one. */
export const R: Registers = /* @__PURE__ */ share();

const twins = R.twins;

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

/** Attaches `twinForm` to `direct`, and returns `direct`. */
export function twin<F extends object>(direct: F, twinForm: Fn): F {
  twins.set(direct, twinForm);
  return direct;
}

/** Marks a function that has just been made, which spares `twin`'s test for an earlier stamp. */
export const resumable = (resume: Fn, continuation: Resumable): Fn => new twins(resume, continuation) as Fn;

export function twinOf(direct: unknown): Fn | undefined {
  const found = typeof direct === "function" ? twins.get(direct) : undefined;
  return typeof found === "object" ? (found.twin ??= found.makeTwin()) : found;
}

export const apply: (fn: Fn, self: unknown, args: ArrayLike<unknown>) => unknown = Reflect.apply;
