// What each side of a boundary gets in the place of a value from the other.
import { callerOf, isConfined, keepScope, within } from "../call";
import { labels, type Package, shared } from "../cells";
import { allowedFor } from "../check";
import type { Division } from "../division";
import { belongsToRuntime, isRequest } from "../handlers";
import { READ } from "../table";
import { apply, defineProperty, type Dictionary, getOwnPropertyDescriptor, getPrototypeOf, isObject } from "../values";
import { ownKeys, setPrototypeOf } from "../values";
import { denials, violationOf } from "../violation";
import { copyOfBlob } from "./blobs";
import { followPromise, Wrapper } from "./boundary";
import { exportBytes, isBytes, isOutgrown, lendBytes, lentBytes } from "./bytes";
import { type Crossing, crossings } from "./crossing";
import { clock, mirrorFor, mirrorKind } from "./mirror";
import { leavesAsItIs } from "./natives";
import { proxyFor } from "./proxy";
import { View } from "./view";

const { then } = Promise.prototype;
const { toString } = Object.prototype;
const ignore = (): void => {};
const sourceOf = getOwnPropertyDescriptor(RegExp.prototype, "source")!.get!;

/** Whether `test`, a built-in that checks its receiver, takes this one. */
function passes(test: () => unknown): boolean {
  try {
    test();
    return true;
  } catch {
    return false;
  }
}

export const isPromise = (value: object): boolean => getPrototypeOf(value) === Promise.prototype;

function register(crossing: Crossing, standIn: object): object {
  crossing.standIn = standIn;
  crossings.add(standIn, crossing);
  (crossing.isView ? crossing.division.views : crossing.division.wrappers).set(crossing.target, crossing);
  return standIn;
}

export function copyProperties(crossing: Crossing, copy: object): object {
  const target = crossing.target as Dictionary;
  // Node keeps its own records on a promise, under symbols.
  for (const key of copy instanceof Promise ? Object.keys(target) : ownKeys(target)) {
    const { enumerable } = getOwnPropertyDescriptor(target, key)!;
    defineProperty(copy, key, { value: crossing.near(target[key]), writable: true, enumerable, configurable: true });
  }
  return copy;
}

/** Loggers and test runners know an error by its brand, so it crosses as a real one. */
function errorFor(crossing: Crossing, prototype: object | null): object {
  const copy = register(crossing, new Error());
  setPrototypeOf(copy, crossing.nearPrototype(prototype));
  return copyProperties(crossing, copy);
}

const isError = (value: object): boolean => value instanceof Error && apply(toString, value, []) === "[object Error]";

function promiseFor(crossing: Crossing): object {
  const { target } = crossing;
  const refuse = (error: unknown): never => {
    throw thrownInward(error, crossing.division, crossing.owner, crossing.lender);
  };
  const promise = crossing.isView
    ? (apply(then, target, [(value: unknown) => crossing.near(value), refuse]) as Promise<unknown>)
    : followPromise(target, crossing.division);
  // Whether a rejection is handled is the original's affair.
  void promise.catch(ignore);
  return copyProperties(crossing, register(crossing, promise));
}

function standInFor(crossing: Crossing): object {
  const { target, isView } = crossing;
  if (typeof target === "function" || Array.isArray(target)) return register(crossing, proxyFor(crossing));
  const prototype = getPrototypeOf(target);
  const isOrdinary = prototype === Object.prototype && !ArrayBuffer.isView(target);
  // A copy cannot refuse to be read, so what may not be read gets a Proxy, which is not kept.
  if (!isOrdinary && isView && !allowedFor(crossing, READ)) {
    crossings.set((crossing.standIn = proxyFor(crossing)), crossing);
    const isCopied = isBytes(target, prototype) || mirrorKind(target, prototype);
    return isCopied ? crossing.standIn : register(crossing, crossing.standIn);
  }
  if (isOrdinary) return register(crossing, proxyFor(crossing));
  if (prototype === Promise.prototype) return promiseFor(crossing);
  if (prototype === RegExp.prototype && passes(() => apply(sourceOf, target, []))) return new RegExp(target as RegExp);
  const blob = copyOfBlob(target, prototype);
  if (blob) return blob;
  if (!isView && isError(target)) return errorFor(crossing, prototype);
  const kind = mirrorKind(target, prototype);
  if (kind) register(crossing, mirrorFor(crossing, kind));
  else if (isBytes(target, prototype)) register(crossing, isView ? lendBytes(crossing) : exportBytes(crossing));
  else register(crossing, proxyFor(crossing));
  crossing.mirror?.refresh();
  return crossing.standIn;
}

/** A container may hold anyone's objects, whoever made it. */
function isContainer(value: object): boolean {
  const prototype = getPrototypeOf(value);
  return prototype === null || [Object, Array, Map, Set].some((Class) => Class.prototype === prototype);
}

function again(view: Crossing, lender: Package | undefined): object | undefined {
  if (lender && view.lender !== view.owner) view.lender = lender;
  if (!view.mirror) return view.standIn;
  if (view.seenAt === clock.epoch) return view.standIn;
  if (isOutgrown(view) || !allowedFor(view, READ)) return undefined;
  view.seenAt = clock.epoch;
  view.mirror.refresh();
  return view.standIn;
}

/** `value` for code in `division`. `presumed` owns it if it has no label, and `lender` hands it in, if anyone does. */
export function inward(value: unknown, division: Division, presumed: Package, lender: Package | undefined): unknown {
  if (!isObject(value)) return value;
  const known = division.views.get(value);
  const standIn = known && again(known, lender);
  if (standIn) return standIn;
  if (shared.has(value) || lentBytes.has(value) || belongsToRuntime(value)) return value;

  const crossed = crossings.get(value);
  if (crossed) {
    // A view brings its limits with it.
    if (crossed.isView) return value;
    if (crossed.division === division) return crossed.target;
    if (division.runs(crossed.owner)) return crossed.division.confines ? value : crossed.target;
    presumed = crossed.owner;
  } else {
    const label = labels.get(value);
    const isOwn = label && label.how !== "given" && division.runs(label.cell);
    if ((isOwn && (label.how === "exported" || !isContainer(value))) || isRequest(value)) return value;
  }
  const view = new View(value, division, presumed);
  view.lender = lender;
  if (division.confines) {
    const giver = callerOf(division);
    if (within(giver, isConfined)) view.giver = within(giver, keepScope);
  }
  return standInFor(view);
}

/** `value`, which code in `division` has given out. It may run that code, so the division must be in force. */
export function outward(value: unknown, division: Division): unknown {
  if (!isObject(value)) return value;
  const known = division.wrappers.get(value);
  if (known) {
    known.mirror?.refresh();
    return known.standIn;
  }
  const crossed = crossings.get(value);
  if (crossed) return crossed.isView && crossed.division === division ? crossed.target : value;
  if (shared.has(value) ? leavesAsItIs(value) : belongsToRuntime(value)) return value;
  const denial = denials.get(value);
  return denial ? violationOf(denial) : standInFor(new Wrapper(value, division));
}

/** Libraries add to the errors that pass through them, so an error that is thrown in is a copy that they may change. */
export function thrownInward(
  error: unknown,
  division: Division,
  presumed: Package,
  lender: Package | undefined,
): unknown {
  if (!isObject(error) || denials.has(error)) return error;
  if (!isError(error) || crossings.get(error)?.division === division) return inward(error, division, presumed, lender);
  const view = new View(error, division, presumed);
  view.lender = lender;
  return errorFor(view, getPrototypeOf(error));
}
