// What code gets when it uses something that another package exports.
import { calls } from "./call";
import type { Package } from "./cells";
import { demand } from "./check";
import type { Division } from "./division";
import { reachInto } from "./membrane/boundary";
import { inward, outward } from "./membrane/cross";
import { crossings } from "./membrane/crossing";
import { READ } from "./table";
import { type Dictionary, freeze, isObject } from "./values";

/** The exports of confined packages that some other module passes on as its own. */
const passedOn = new WeakMap<object, Division>();
let anyPassedOn = false;

export function passOn(exports: Dictionary, from: Package): void {
  if (!from.confinement) return;
  anyPassedOn = true;
  for (const key of Object.keys(exports)) if (isObject(exports[key])) passedOn.set(exports[key], from.confinement);
}

/** `value` from inside `division`, for code that is outside it. */
const wrapped = (value: object, division: Division): unknown =>
  division.wrappers.get(value)?.standIn ?? reachInto(division, () => outward(value, division));

function unwrapped(value: object, division: Division): object {
  const crossing = crossings.get(value);
  return crossing?.division === division && !crossing.isView ? crossing.target : value;
}

const namespaces = new WeakMap<object, object>();

/** `value`, which was imported from a module that is not confined, but may have come from one that is. */
export function confineIfPassedOn(value: unknown): unknown {
  if (!anyPassedOn || !isObject(value)) return value;
  const division = passedOn.get(value);
  if (division) return wrapped(value, division);
  if (typeof value === "function" || Object.prototype.toString.call(value) !== "[object Module]") return value;
  if (!namespaces.has(value)) {
    const entries = Object.entries(value).map(([key, item]) => [key, confineIfPassedOn(item), item]);
    namespaces.set(
      value,
      entries.some(([, now, before]) => now !== before) ? freeze(Object.fromEntries(entries)) : value,
    );
  }
  return namespaces.get(value);
}

const EXPORT = { words: "an export" };

export function useImport(value: unknown, from: Package): unknown {
  const inForce = calls();
  const call = inForce[0];
  const { confinement } = from;
  const isOwn = inForce.length === 1 ? call.division.runs(from) : inForce.every(({ division }) => division.runs(from));
  if (!isOwn) demand(from, READ, EXPORT);
  if (!isObject(value)) return value;
  const isInside = call !== undefined && !call.visiting;
  if (!confinement) value = confineIfPassedOn(value);
  else if (isInside && call.division === confinement) return unwrapped(value, confinement);
  else value = wrapped(value, confinement);
  return !isInside || isOwn ? value : inward(value, call.division, from, undefined);
}
