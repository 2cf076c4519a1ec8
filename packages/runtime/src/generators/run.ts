// One call of a compiled generator. Its body tells this each time that it is resumed and each time that it yields.
//
//   yield x   =>   run.resume(yield run.suspend(x))
//   f(x)      =>   returned(v = call(f)(x)) ? run.outcome(run.parks() && (yield run)) : v      in the twin
import { alreadyRunning } from "../errors";
import { hideClass } from "../hidden";
import { suspendUnder } from "../machine/layers";
import { runMachine } from "../machine/run";
import { BOUND, CAPTURES, type Scope } from "../model";
import { R } from "../state";
import { openerOf } from "../support/iteration";
import { DELEGATOR, DIRECT, isIntact, TWIN } from "./drive";
import { type Made, scopeMadeUnder } from "./made";
import { Relay } from "./relay";

/** The method of the generator that leads back to a call that is parked. */
export type Way = "next" | "return";

export class Run {
  readonly #made: Scope | undefined;
  readonly #hasTwin: boolean;
  /** Whether the body is the twin. That is settled at the first `next`. */
  readonly isTwin: boolean;
  /** Whether a continuation holds the generator, in the middle of a call. */
  isParked = false;
  #isRunning = false;
  /** Whether a twin has resumed it this time. */
  #isDriven = false;
  #isDelegate = false;
  /** Set after a step of a `yield*`. If that was the last, the body goes on for whoever asked for it. */
  isRelaying = false;
  /** The consumer's scope, while that is replaced by `#made`. */
  #outside: Scope | undefined = undefined;
  /** The depth to put back, while direct code is running the twin. Otherwise -1. */
  #depth = -1;
  #way: Way = "next";
  #value: unknown = undefined;
  #threw = false;

  constructor(made: Made | undefined, hasDirect: boolean, hasTwin: boolean) {
    this.#made = scopeMadeUnder(made);
    this.#hasTwin = hasTwin;
    // Under a control handler a twin may ask for the later values, even if direct code asks for the first.
    this.isTwin = hasTwin && (!hasDirect || R.resumer === TWIN || (R.now.scope.within & CAPTURES) !== 0);
    this.resume();
  }

  /** It also opens each place that `throw` or `return` can reach, so it may be called when the body is running. */
  resume<T>(value?: T): T | undefined {
    if (this.#isRunning) return value;
    this.#isRunning = true;
    if (this.isTwin) this.#enterTwin();
    R.resumer = DIRECT;
    if (this.#made !== undefined && R.now.scope.parent === undefined) {
      this.#outside = R.now.scope;
      R.now.scope = this.#made;
    }
    return value;
  }

  #enterTwin(): void {
    this.isParked = false;
    this.#isDelegate ||= R.resumer === DELEGATOR;
    if (this.isRelaying) this.isRelaying = false;
    else this.#isDriven = R.resumer === TWIN && !this.#isDelegate;
    if (this.#isDriven) return;
    this.#depth = R.depth;
    R.depth = 0;
    R.level++;
  }

  suspend<T>(value?: T): T | undefined {
    if (!this.#isRunning) {
      // A `throw` or a `return` has ended the body, and met no `resume` on the way.
      R.resumer = DIRECT;
      this.isParked = false;
      return value;
    }
    this.#isRunning = false;
    if (this.#outside !== undefined) {
      R.now.scope = this.#outside;
      this.#outside = undefined;
    }
    if (this.#depth >= 0) {
      R.depth = this.#depth;
      R.level--;
      this.#depth = -1;
    }
    return value;
  }

  /** Takes over a call that is suspending. True if the body must yield this; otherwise the call has been finished. */
  parks(way: Way = "next"): boolean {
    if (this.#isDriven) {
      const isBound = this.#outside !== undefined;
      this.suspend();
      if (isBound) suspendUnder(this.#made!, BOUND);
      this.#way = way;
      return (this.isParked = true);
    }
    try {
      this.#value = runMachine();
    } catch (error) {
      this.#value = error;
      this.#threw = true;
    }
    R.depth = 0;
    return false;
  }

  /** Notes how the parked call has ended. */
  answer(value: unknown, threw: boolean): Way {
    if (!this.isParked) throw alreadyRunning();
    this.isParked = false;
    this.#value = value;
    this.#threw = threw;
    return this.#way;
  }

  /** The outcome of the call that `parks` took over. */
  outcome(_yielded?: unknown): unknown {
    const { isParked } = this;
    const value = this.#value;
    const threw = this.#threw;
    this.#value = undefined;
    this.#threw = false;
    this.resume();
    if (isParked) throw alreadyRunning();
    if (threw) throw value;
    return value;
  }

  /** Stands in for the operand of `yield*`. Where nothing has to be done at each step, the engine takes the steps. */
  delegate(iterable: unknown): unknown {
    if (this.#made === undefined && !this.#hasTwin) return this.suspend(iterable);
    const open = openerOf(iterable);
    if (this.#made !== undefined || this.isTwin) return new Relay(this, iterable, open);
    const iterator = open.call(iterable);
    // Any other iterator could show `R.resumer` to a generator that it uses itself.
    if (!isIntact(iterator)) return new Relay(this, undefined, () => iterator);
    this.suspend();
    R.resumer = DELEGATOR;
    return iterator;
  }

  static {
    hideClass(this);
  }
}

/** The other arguments say which bodies the generator has. */
export const running = (made: Made | undefined, hasDirect = true, hasTwin = false): Run =>
  new Run(made, hasDirect, hasTwin);
