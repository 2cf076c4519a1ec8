// `lend`: one division may change one object, with no right on the package that owns it.
import { calls } from "../call";
import { labels, shared, table, walk } from "../cells";
import type { Division } from "../division";
import { R, type Scope } from "../handlers";
import { crossings } from "../membrane/crossing";
import { ownerOf } from "../ownership";
import { TableError } from "../table";
import { builtin, type Fn, isObject, nodeProcess } from "../values";
import { checkAgent, isAgent } from "./agents";
import { lendFile } from "./files";

export interface Lease {
  isOver: boolean;
  /** Set for a stream or another emitter, which is used through its methods. Those run here, where it was lent. */
  readonly scope: Scope | undefined;
  /** What the borrower has been given for each of those methods. */
  readonly methods: WeakMap<Fn, Fn>;
  /** What the emitter has been given for each of the borrower's functions. */
  readonly callbacks: WeakMap<Fn, Fn>;
}

const leasesOn = new WeakMap<object, Set<Lease>>();
const Emitter = nodeProcess && builtin<typeof import("node:events")>("events");
const isEmitter = (object: object): boolean => Emitter !== undefined && object instanceof Emitter;

function refuseEnclosed(operation: string): void {
  const [call] = calls();
  if (call)
    throw new TableError(`${operation}: only code outside every enclosure may, and not "${call.division.name}".`);
}

/** What `object` holds now. Later parts do not count, or the borrower could make anything a part by storing it. */
function partsOf(object: object): Set<object> {
  const owner = ownerOf(object);
  const parts = new Set<object>();
  walk(object, (part) => {
    const crossing = crossings.get(part);
    if (parts.has(part) || typeof part === "function" || crossing?.isView || isEmitter(part)) return false;
    if ((crossing?.owner ?? labels.get(part)?.cell ?? owner) !== owner) return false;
    parts.add(part);
    return true;
  });
  return parts;
}

export function lendTo(division: Division, object: unknown): void {
  refuseEnclosed("lend");
  if (!isObject(object) || typeof object === "function")
    throw new TypeError(`lend takes an object or a stream, not ${object === null ? "null" : typeof object}.`);
  if (crossings.get(object)?.isView) throw new TableError("lend: that is an enclosure's view. Lend the object itself.");
  const scope = isEmitter(object) ? R.scope : undefined;
  if (!scope && shared.has(object)) throw new TableError("lend: everyone shares that object, so it cannot be lent.");
  if (isAgent(object)) checkAgent(object);
  const lease: Lease = { isOver: false, scope, methods: new WeakMap(), callbacks: new WeakMap() };
  const leases = (division.leases ??= new WeakMap());
  for (const part of scope ? [object] : partsOf(object)) leases.set(part, lease);
  leasesOn.set(object, (leasesOn.get(object) ?? new Set<Lease>()).add(lease));
  if (scope) lendFile(division, object, lease);
}

export function reclaim(object: object): void {
  refuseEnclosed("reclaim");
  const leases = leasesOn.get(object);
  if (!leases) throw new TableError("reclaim: that object has not been lent.");
  for (const lease of leases) lease.isOver = true;
  leasesOn.delete(object);
  table.version++;
}
