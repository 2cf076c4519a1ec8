// The way in to a division, and the wrappers that take it whenever outside code touches an object from inside.
import { beginCall, Call, callInto, calls, endCall, withinTwin } from "../call";
import { labels, type Package } from "../cells";
import { demandFor } from "../check";
import type { Division } from "../division";
import { callTwin, R } from "../handlers";
import { failWrite } from "../streams";
import { READ, type Rights } from "../table";
import { apply, construct, type Fn, isObject } from "../values";
import { violationOf } from "../violation";
import { settleWritten } from "./bytes";
import { copyProperties, inward, isPromise, outward } from "./cross";
import { Crossing, crossings } from "./crossing";
import { clock } from "./mirror";

const { then } = Promise.prototype;
const ARGUMENT = { words: "an argument" };

/** Throws what `call` was refused, if anything, whether or not its code caught that. */
export function close(call: Call): void {
  try {
    settleWritten();
    if (call.lent) for (const mirror of call.lent) mirror.settle();
  } catch (violation) {
    if (!call.denial) throw violation;
  }
  const { denial } = call;
  if (!denial) return;
  // A continuation may run the rest of the call again.
  call.denial = undefined;
  call.hasThrown = true;
  throw violationOf(denial);
}

function fail(call: Call, error: unknown): never {
  const thrown = outward(error, call.division);
  close(call);
  throw thrown;
}

function finish(call: Call, result: unknown): unknown {
  const value = outward(result, call.division);
  close(call);
  return value;
}

/** A promise for what `promise` gives, once that has crossed. */
export function followPromise(promise: object, division: Division, isResult = false): Promise<unknown> {
  const call = callInto(division) ?? new Call(division, undefined);
  const settle = [(value: unknown) => finish(call, value), (error: unknown) => fail(call, error)];
  // Not the promise that `then` returns: the division can choose the class of that one.
  return new Promise((resolve, reject) => {
    const attempt = (step: (outcome: unknown) => unknown) => (outcome: unknown) => {
      if (isResult) call.pending = false;
      try {
        resolve(step(outcome));
      } catch (error) {
        reject(error);
      }
    };
    apply(then, promise, settle.map(attempt));
  });
}

function leave(call: Call, result: unknown): unknown {
  if (!isObject(result) || crossings.has(result) || !isPromise(result)) return finish(call, result);
  settleWritten();
  call.pending = true;
  return copyProperties(new Wrapper(result, call.division), followPromise(result, call.division, true));
}

/** Who hands things to `division` from here. Anyone can call a package that the config confines. */
function lenderTo(division: Division): Package {
  if (!division.confines) return division.home;
  const caller = calls().find((call) => call.division !== division);
  return caller && !caller.visiting ? caller.division.maker : division.home;
}

function hand(value: unknown, division: Division): unknown {
  if (!isObject(value)) return value;
  const lender = lenderTo(division);
  return inward(value, division, lender, lender);
}

/** Puts a view in the place of each object in `args`. Another package's object is refused here and now. */
function handAll(args: unknown[], division: Division): unknown[] {
  for (let index = 0; index < args.length; index++) {
    const arg = args[index];
    if (!isObject(arg)) continue;
    const view = crossings.get((args[index] = hand(arg, division)) as object);
    if (view?.isView) demandFor(view, READ, ARGUMENT);
  }
  return args;
}

/**
 * Calls `fn` in `division`. `self` and `args` are from outside, and `args` is used up. If `fn` is a callback of
 * `origin`, whose caller is still waiting, it is that caller who hears of a swallowed denial.
 */
export function enter(
  division: Division,
  fn: Fn,
  self: unknown,
  args: unknown[],
  newTarget?: Fn,
  origin?: Call,
): unknown {
  const outside = R.scope;
  const call = beginCall(division);
  clock.epoch++;
  let result: unknown;
  try {
    try {
      result = newTarget
        ? construct(fn, handAll(args, division), hand(newTarget, division) as Fn)
        : apply(fn, hand(self, division), handAll(args, division));
    } catch (error) {
      fail(call, error);
    }
    if (call.denial && origin?.pending) [origin.denial, call.denial] = [origin.denial ?? call.denial, undefined];
    return leave(call, result);
  } finally {
    R.scope = outside;
    endCall(call);
  }
}

/** The twin of `enter`: a control clause outside may capture the call, and resume it. */
export function enterTwin(division: Division, fn: Fn, self: unknown, args: unknown[]): unknown {
  const call = new Call(division, undefined);
  const ending = (end: (call: Call, outcome: unknown) => unknown) => (outcome: unknown) => {
    call.running = false;
    return end(call, outcome);
  };
  return withinTwin(call, () => {
    clock.epoch++;
    return callTwin(fn, hand(self, division), handAll(args, division), ending(leave), ending(fail));
  });
}

/** Runs this library's own `access` in `division`, since it may set off a getter or a trap from there. */
export function reachInto<T>(division: Division, access: () => T): T {
  const outside = R.scope;
  const call = beginCall(division);
  let result: T;
  try {
    try {
      result = access();
    } catch (error) {
      fail(call, error);
    }
    close(call);
    return result;
  } finally {
    R.scope = outside;
    endCall(call);
  }
}

export class Wrapper extends Crossing {
  readonly isView = false;
  readonly #origin: Call | undefined;

  constructor(target: object, division: Division) {
    super(target, division, division.maker);
    this.#origin = typeof target === "function" ? callInto(division) : undefined;
    if (this.#origin) this.#origin.kept = true;
  }

  guard<T>(_rights: Rights, _subject: unknown, access: () => T): T {
    clock.epoch++;
    return reachInto(this.division, access);
  }

  near(value: unknown): unknown {
    return outward(value, this.division);
  }

  far(value: unknown): unknown {
    return hand(value, this.division);
  }

  /** Outside code holds an exported class as it is, and `instanceof` has to agree. */
  nearPrototype(prototype: object | null): object | null {
    const label = prototype && labels.get(prototype);
    const isHeldAsItIs = label?.how === "exported" && !label.cell.confinement && !this.division.confines;
    return isHeldAsItIs ? prototype : (this.near(prototype) as object | null);
  }

  invoke(self: unknown, args: unknown[], newTarget?: Fn): unknown {
    try {
      return enter(this.division, this.target as Fn, self, args, newTarget, this.#origin);
    } catch (error) {
      return failWrite(error, self, this.standIn);
    }
  }

  invokeTwin(self: unknown, args: unknown[]): unknown {
    return enterTwin(this.division, this.target as Fn, self, args);
  }
}
