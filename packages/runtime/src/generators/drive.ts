// The twins of a generator's `next`, `return` and `throw`. When a call inside a compiled generator suspends, the body
// yields its `Run` to these, which save the generator as a frame that can be entered once.
import { isNative, own } from "../builtins/natives";
import { alreadyRunning } from "../errors";
import { afterwards, withCells } from "../machine/frames";
import type { Fn } from "../model";
import { type InnerTwin, type LazyTwin, stamps, twin, twinOf } from "../stamps";
import { apply, isObject, R } from "../state";
import type { Run } from "./run";

// The values of `R.resumer`.

/** Code that cannot take a suspension. */
export const DIRECT = 0;
/** One of the twins here. */
export const TWIN = 1;
/** The engine's own `yield*`, which will pass on whatever resumes the generator that it stands in. */
export const DELEGATOR = 2;

const getPrototypeOf = Object.getPrototypeOf;
const NO_CELLS: [] = [];
const none = (): undefined => undefined;

/** The stamp on the `prototype` of a generator function that has a twin. */
const COMPILED: LazyTwin = { twin: undefined, makeTwin: none };

/** The stamp on a generator that has been a frame. */
interface Parking extends LazyTwin {
  run: Run;
}

/** Whether `value` is a generator that looks at `R.resumer` before it runs any other code. */
function isCompiled(value: unknown): value is Generator {
  const prototype: unknown = isObject(value) && getPrototypeOf(value);
  return isObject(prototype) && typeof stamps.get(prototype) === "object";
}

type Methods = Record<"next" | "return" | "throw", Fn>;

function enterBody(natives: Methods, method: Fn, generator: object, value: unknown): unknown {
  const { depth } = R;
  let result: IteratorResult<unknown>;
  R.resumer = TWIN;
  try {
    result = method.call(generator, value) as IteratorResult<unknown>;
  } finally {
    R.resumer = DIRECT;
    R.depth = depth;
  }
  return R.paused === undefined ? result : saveBody(natives, generator, result.value as Run);
}

/** The frame always asks to see an exception, so that an abort ends the generator. */
function saveBody(natives: Methods, generator: object, run: Run): unknown {
  stamps.set(generator, { twin: undefined, makeTwin: none, run } as Parking);
  const goOn = (value: unknown, threw: boolean): unknown =>
    enterBody(natives, natives[run.answer(value, threw)], generator, undefined);
  const frame = afterwards(
    (value) => goOn(value, false),
    (error) => goOn(error, true),
  );
  return withCells(frame, NO_CELLS, true);
}

/** `shared` is the prototype of all the generators of a realm. A replacement for one of its methods gets no twin. */
function install(shared: object): void {
  const natives = { next: own(shared, "next"), return: own(shared, "return"), throw: own(shared, "throw") } as Methods;
  const entries = Object.entries(natives);
  if (!entries.every((entry) => isNative(entry[1], entry[0]))) return;
  entries.forEach(({ 1: native }) =>
    twin(native, function (this: unknown, value: unknown) {
      if (!isCompiled(this)) return apply(native, this, [value]);
      if ((stamps.get(this) as Parking | undefined)?.run.isParked) throw alreadyRunning();
      return enterBody(natives, native, this, value);
    }),
  );
}

const SAMPLE = /* @__PURE__ */ (() => (function* () {})())();

/** Whether `value` is a compiled generator with no method of its own in the place of those that all generators have. */
export const isIntact = (value: unknown): boolean =>
  isCompiled(value) &&
  value.next === SAMPLE.next &&
  value.return === SAMPLE.return &&
  value.throw === SAMPLE.throw &&
  value[Symbol.iterator] === SAMPLE[Symbol.iterator];

/** Is attached to a generator function in the place of a twin. */
export const generates: InnerTwin = {
  attachTo(direct) {
    const prototype = own(direct, "prototype");
    const shared: unknown = isObject(prototype) && getPrototypeOf(prototype);
    if (!isObject(shared) || own(shared, Symbol.toStringTag) !== "Generator") return;
    stamps.set(prototype as object, COMPILED);
    if (twinOf(own(shared, "next")) === undefined) install(shared);
  },
};
