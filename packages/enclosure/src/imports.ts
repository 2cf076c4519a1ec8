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
const passers = new Set<Package>();

export function passOn(exports: Dictionary, from: Package, by: Package): void {
  if (!from.confinement) return;
  passers.add(by);
  for (const key of Object.keys(exports)) if (isObject(exports[key])) passedOn.set(exports[key], from.confinement);
}

/** `value` from inside `division`, for code that is outside it. */
const wrapped = (value: object, division: Division): unknown =>
  division.wrappers.get(value)?.standIn ?? reachInto(division, () => outward(value, division));

function unwrapped(value: object, division: Division): object {
  const crossing = crossings.get(value);
  return crossing?.division === division && !crossing.isView ? crossing.target : value;
}

/** A module's namespace with `change` of each export, or `value` itself if it is none or nothing changes. */
function changed(value: object, known: WeakMap<object, object>, change: (item: object) => unknown): object {
  if (typeof value === "function" || known.has(value)) return known.get(value) ?? value;
  const isNamespace = Object.prototype.toString.call(value) === "[object Module]";
  const exported = isNamespace ? Object.entries(value) : [];
  const entries = exported.map(([key, item]) => [key, isObject(item) ? change(item) : item, item]);
  known.set(value, entries.some(([, now, before]) => now !== before) ? freeze(Object.fromEntries(entries)) : value);
  return known.get(value)!;
}

const namespaces = new WeakMap<object, object>();
/** Node fills the namespace of a script from outside every enclosure, and so with wrappers. */
const bareNamespaces = new WeakMap<object, object>();

/** `value`, which was imported from one module, but may have come from another that is confined. */
export function confineIfPassedOn(value: unknown, except?: Division): unknown {
  if (passers.size === 0 || !isObject(value)) return value;
  const division = passedOn.get(value);
  if (division) return division === except ? value : wrapped(value, division);
  return changed(value, namespaces, (item) => confineIfPassedOn(item, except));
}

/** `confineIfPassedOn`, for an export of a confined package. To look at one may run that package's code. */
const passedOnBy = (value: object, division: Division): object =>
  reachInto(division, () => confineIfPassedOn(value, division) as object);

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
  if (!confinement) value = confineIfPassedOn(value);
  else {
    const found = passers.has(from) ? passedOnBy(value, confinement) : value;
    if (isInside && call.division === confinement) return unwrapped(found, confinement);
    if (!isDependencyHere(from)) value = wrapped(found, confinement);
    else return changed(unwrapped(found, confinement), bareNamespaces, (item) => unwrapped(item, confinement));
  }
  return !isInside || isOwn ? value : inward(value, call.division, from, undefined);
}
