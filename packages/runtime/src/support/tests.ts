// Twins for the spies of Vitest and Jest, and for `expect(fn).toThrow()`.
//
// A spy records a call, picks an implementation, and ends with `implementation.apply(this, args)`, whose result it only
// records and returns. So its twin calls the spy itself, with that one `apply` turned into a call of a twin. If that
// suspends, the spy returns too, and its record is put right when the call really ends.
import { isAbort } from "../unwinding";
import { callable, EffectError } from "../errors";
import { afterwards, callBack } from "../machine/frames";
import type { Fn } from "../model";
import { twin } from "../stamps";
import { apply, R } from "../state";
import { isError } from "../trace";

interface Result {
  type: string;
  value: unknown;
}

interface Spy extends Fn {
  _isMockFunction?: boolean;
  getMockImplementation(): Fn | undefined;
  mock: { results: Result[]; settledResults?: Result[] };
}

interface Known {
  /** What the spy may call, besides the implementation that it tells of. */
  implementations: Set<Fn>;
  /** Jest's own implementation for `spyOn`, which only passes the call on to the original. */
  relay: Fn | undefined;
}

const spies = /* @__PURE__ */ new WeakMap<Fn, Known>();

/** Runs `call`, in which the first `apply` of one of `candidates` calls its twin. */
function diverting(candidates: Fn[], call: () => unknown): unknown {
  // One that we cannot watch might call another, and then its own frame would be lost.
  if (candidates.some((fn) => !Object.isExtensible(fn) || Object.hasOwn(fn, "apply"))) return call();
  const restore = (): void => candidates.splice(0).forEach((fn) => Reflect.deleteProperty(fn, "apply"));
  function diverted(this: Fn, self: unknown, args: ArrayLike<unknown> = []): unknown {
    restore();
    return callBack(this, self, args);
  }
  for (const fn of candidates) Object.defineProperty(fn, "apply", { value: diverted, configurable: true });
  try {
    return call();
  } finally {
    restore();
  }
}

const spyTwin = (spy: Spy, { implementations, relay }: Known): Fn =>
  function (this: unknown, ...args: unknown[]) {
    const { results, settledResults } = spy.mock;
    const index = results.length;
    const candidates = new Set([...implementations, spy.getMockImplementation()]);
    const watched = [...candidates].filter((fn): fn is Fn => fn !== undefined && fn !== relay);
    const outcome = diverting(watched, () => apply(spy, this, args));
    if (R.paused === undefined) return outcome;

    const [result, settled] = [results[index], settledResults?.[index]];
    const record = (type: string, settledType: string, value: unknown): unknown => {
      if (result) Object.assign(result, { type, value });
      if (settled) Object.assign(settled, { type: settledType, value });
      return value;
    };
    record("incomplete", "incomplete", undefined);
    return afterwards(
      (value: unknown) => record("return", "fulfilled", value),
      (error: unknown) => {
        throw record("throw", "rejected", error);
      },
    );
  };

function noteSpy(spy: Spy | undefined, implementation: unknown, isOriginal: boolean): void {
  if (typeof spy !== "function" || !spy._isMockFunction || typeof spy.getMockImplementation !== "function") return;
  let known = spies.get(spy);
  if (known === undefined) {
    const isRelayed = isOriginal && implementation !== spy && spy.getMockImplementation() !== implementation;
    known = { implementations: new Set(), relay: isRelayed ? spy.getMockImplementation() : undefined };
    spies.set(spy, known);
    twin(spy, spyTwin(spy, known));
  }
  if (typeof implementation === "function" && implementation !== spy) known.implementations.add(implementation as Fn);
}

/** Stands for `target[name]` in a call that makes a spy, or gives one an implementation. */
export function spying(target: Record<string, unknown>, name: string): Fn {
  const method = callable(target[name]);
  const makesSpy = name === "fn" || name === "spyOn";
  const through = (run: typeof callBack): Fn => (...args: unknown[]) => {
    const [holder, key, accessor] = args as [Record<string, unknown> | undefined, string, unknown];
    const implementation = name !== "spyOn" ? args[0] : accessor === undefined ? holder?.[key] : undefined;
    if (!makesSpy) noteSpy(target as unknown as Spy, implementation, false);
    const result = run(method, target, args);
    if (makesSpy) noteSpy(result as Spy, implementation, name === "spyOn");
    return result;
  };
  return twin(through(apply), through(callBack));
}

/** Calls `fn` through `run`, and then the assertion, with a function that only does again what `fn` did. */
const assertThrough = (run: typeof callBack): Fn => (fn: Fn, expected: unknown[], assertion: Fn) => {
  if (typeof fn !== "function") return assertion(fn, expected);
  const returned = (value: unknown): unknown => assertion(() => value, expected);
  const threw = (error: unknown): unknown => {
    const isAnyError = expected[0] === undefined || expected[0] === Error;
    const isBarrier = isError(error) && error instanceof EffectError && error.code === "EFFC_BARRIER";
    // A barrier says nothing about the code under test, and neither does an abort that is only passing.
    if (isAbort(error) || (isAnyError && isBarrier)) throw error;
    return assertion(() => {
      throw error;
    }, expected);
  };
  let value: unknown;
  try {
    value = run(fn, undefined, []);
  } catch (error) {
    return threw(error);
  }
  return R.paused === undefined ? returned(value) : afterwards(returned, threw);
};

/** `assertion(fn, expected)`, where that is `expect(fn).toThrow(...expected)` or the like. */
export const throwing = /* @__PURE__ */ (() => twin(assertThrough(apply), assertThrough(callBack)))();
