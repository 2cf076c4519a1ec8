// The stamps that the runtime puts on other people's objects, which is how a function leads to its twin.
import type { Fn } from "./model";
import { R, type Registers } from "./state";

/** A `resume` or a bound function is stamped with what makes its twin, since few are ever called by a twin. */
export interface LazyTwin {
  twin: Fn | undefined;
  /** Gives the twin of `direct`, and may keep it in `twin`. */
  makeTwin(direct: Fn): Fn | undefined;
}

interface Stamps {
  new (target: object, twin: Fn | LazyTwin): object;
  set(target: object, twin: Fn | LazyTwin): void;
  get(target: object): Fn | LazyTwin | undefined;
  callee(registers: Registers, maxDepth: number, unusual: (fn: Fn) => Fn): (fn: Fn) => Fn;
}

function twinsClass(): Stamps {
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

  return class Twins extends Adopt {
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
  };
}

export const stamps = /* @__PURE__ */ (() => (R.twins ??= twinsClass()) as Stamps)();

/** Stands for the twin of a function that holds its twin inside it. */
export interface InnerTwin {
  attachTo(direct: object): void;
}

/** Attaches `twinForm` to `direct`, and returns `direct`. */
export function twin<F extends object>(direct: F, twinForm: Fn | InnerTwin): F {
  if (typeof twinForm === "object") twinForm.attachTo(direct);
  else stamps.set(direct, twinForm);
  return direct;
}

/** Stamps a function that has just been made, which spares `twin`'s test for an earlier stamp. */
export const stampNew = (made: Fn, stamp: Fn | LazyTwin): Fn => new stamps(made, stamp) as Fn;

export const stampOf = (fn: unknown): Fn | LazyTwin | undefined =>
  typeof fn === "function" ? stamps.get(fn) : undefined;

export function twinOf(direct: unknown): Fn | undefined {
  const found = stampOf(direct);
  return typeof found === "object" ? (found.twin ?? found.makeTwin(direct as Fn)) : found;
}
