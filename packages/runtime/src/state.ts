import type { EffectInfo, Fn, Machine, Route, Scope, Suspension } from "./model";

/** A `resume` or a bound function is stamped with what makes its twin, since few are ever called by a twin. */
export interface LazyTwin {
  twin: Fn | undefined;
  makeTwin(): Fn | undefined;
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

// Two classes rather than one made twice: they would share their inline caches, and every call would be slow.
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
  twins: typeof Twins;
  aborts: typeof Aborts;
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
export const twinLater = (made: Fn, lazy: LazyTwin): Fn => new twins(made, lazy) as object as Fn;

export function twinOf(direct: unknown): Fn | undefined {
  const found = typeof direct === "function" ? twins.get(direct) : undefined;
  return typeof found === "object" ? (found.twin ??= found.makeTwin()) : found;
}

export const apply: (fn: Fn, self: unknown, args: ArrayLike<unknown>) => unknown = Reflect.apply;
