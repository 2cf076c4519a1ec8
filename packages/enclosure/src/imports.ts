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

/** `value`, which was imported from one module, but may have come from another that is confined. */
export function confineIfPassedOn(value: unknown, except?: Division): unknown {
  if (!anyPassedOn || !isObject(value)) return value;
  const division = passedOn.get(value);
  if (division) return division === except ? value : wrapped(value, division);
  if (typeof value === "function" || Object.prototype.toString.call(value) !== "[object Module]") return value;
  if (!namespaces.has(value)) {
    const entries = Object.entries(value).map(([key, item]) => [key, confineIfPassedOn(item, except), item]);
    namespaces.set(
      value,
      entries.some(([, now, before]) => now !== before) ? freeze(Object.fromEntries(entries)) : value,
    );
  }
  return namespaces.get(value);
}

/** Whether `cell` has only the default policy, and the code that is running is a confined package that depends on it. */
export function isDependencyHere(cell: Package): boolean {
  const call = cell.hasDefault ? calls()[0] : undefined;
  return call !== undefined && !call.visiting && call.division.confines !== undefined && call.division.runs(cell);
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
  value = confineIfPassedOn(value, confinement);
  if (confinement) {
    if ((isInside && call.division === confinement) || isDependencyHere(from))
      return unwrapped(value as object, confinement);
    value = wrapped(value as object, confinement);
  }
  return !isInside || isOwn ? value : inward(value, call.division, from, undefined);
}
