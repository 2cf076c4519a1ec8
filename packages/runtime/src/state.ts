import type { EffectInfo, Fn, Machine, Route, Scope } from "./model";

/** A private field on someone else's object: cheap to add, and invisible to reflection. */
interface Stamp<T> {
  set(target: object, value: T): void;
  get(target: object): T | undefined;
}

function makeStamp<T>(): Stamp<T> {
  // A base constructor that returns its argument makes a subclass put its fields there.
  const Adopt = function (target: object): object {
    return target;
  } as unknown as new (target: object) => object;
  return class Stamped extends Adopt {
    #value: T | undefined;
    static set(target: object, value: T): void {
      if (!(#value in target)) new Stamped(target).#value = value;
    }
    static get(target: object): T | undefined {
      return #value in target ? (target.#value as T) : undefined;
    }
  };
}

interface Registers {
  scope: Scope;
  /** The innermost machine that is running. */
  machine: Machine | undefined;
  /** 1 while twins are returning a `Suspension` to the machine. */
  paused: number;
  /** 1 while the machine is entering a frame. */
  reentering: number;
  /** 1 while the answer for that frame is an exception. */
  throwing: number;
  /** Twin calls on the native stack since the machine's loop. */
  depth: number;
  twins: Stamp<Fn>;
  aborts: Stamp<true>;
  continuations: Stamp<object>;
  EffectError: unknown;
}

export const EFFECT: unique symbol = /* @__PURE__ */ Symbol.for("effc.effect") as never;
export const ROUTE: unique symbol = /* @__PURE__ */ Symbol.for("effc.route") as never;
export type EffectObject = { [EFFECT]?: EffectInfo };
export type Maker = Fn & { [ROUTE]?: Route };

function share(): Registers {
  const key = Symbol.for("effc.runtime.v1");
  const host = globalThis as { [key]?: Registers };
  if (host[key]) return host[key];
  const registers: Registers = {
    scope: { parent: undefined, handler: undefined, masked: undefined, evidence: undefined, depth: 0, parks: false },
    machine: undefined,
    paused: 0,
    reentering: 0,
    throwing: 0,
    depth: 0,
    twins: makeStamp(),
    aborts: makeStamp(),
    continuations: makeStamp(),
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

export const twinOf = (direct: unknown): Fn | undefined =>
  typeof direct === "function" ? twins.get(direct) : undefined;

export const apply: (fn: Fn, self: unknown, args: ArrayLike<unknown>) => unknown = Reflect.apply;
