// How entries travel up the calls, and answers back down.
import type TS from "typescript";
import { ASYNC, BARRIER, LATE } from "./activations";
import type { Activation, Call, Demand, Edge, Entry, Link, Route } from "./activations";
import type { Analysis } from "./analysis";
import { Cell, isActive, JUST_UNKNOWN, newId, NONE } from "./values";
import type { Operation, Values } from "./values";

/** Past this many entries in a row, we stop following payloads: first those of plain objects, then all. */
const MOST_ENTRIES = 64;
const MOST_ACTIVE_ENTRIES = 600;

export const demandFor = (operation: Operation): Demand => ({
  operation,
  capability: undefined,
  skips: 0,
  flags: 0,
  unless: undefined,
  minus: [],
  payload: [],
  payloadKey: "",
});

export function changed(demand: Demand, changes: Partial<Demand>): Demand {
  const { operation, capability, skips, flags, unless, minus, payload, payloadKey } = demand;
  return { operation, capability, skips, flags, unless, minus, payload, payloadKey, ...changes };
}

const routeKey = ({ operation, capability, skips }: Route): string => `${operation.id} ${capability?.id} ${skips}`;

export const keyOf = (demand: Demand): string =>
  `${routeKey(demand)} ${demand.flags} ${demand.unless && routeKey(demand.unless)} ${demand.minus} ${demand.payloadKey}`;

function entryFor(a: Analysis, owner: Activation, demand: Demand): Entry {
  const entries = (owner.entries ??= new Map());
  const key = keyOf(demand);
  const known = entries.get(key);
  if (known) return known;
  if (demand.payloadKey !== "" && demand.payloadKey !== "?" && owner.row.length > MOST_ENTRIES) {
    const active = demand.payload.some((cell) => cell.values.some(isActive));
    if (!active || owner.row.length > MOST_ACTIVE_ENTRIES) {
      const lost = new Cell(undefined);
      lost.values = JUST_UNKNOWN;
      return entryFor(a, owner, changed(demand, { payload: demand.payload.map(() => lost), payloadKey: "?" }));
    }
  }
  const { operation, capability, skips, flags, unless, minus, payload, payloadKey } = demand;
  const entry: Entry = {
    operation,
    capability,
    skips,
    flags,
    unless,
    minus,
    payload,
    payloadKey,
    id: newId(),
    owner,
    links: [],
    answer: new Cell(owner),
  };
  entries.set(key, entry);
  owner.row.push(entry);
  if (owner.watcher) a.schedule(owner.watcher);
  return entry;
}

function attach(a: Analysis, owner: Activation, demand: Demand, site: TS.Node, from?: Entry, edge?: Edge): Link {
  if (owner.code?.async) {
    const flags = demand.flags | ASYNC | (site.end > owner.code.firstAwait ? LATE : 0);
    if (flags !== demand.flags) demand = changed(demand, { flags });
  }
  const to = entryFor(a, owner, demand);
  const link: Link = { to, from, site, edge, doubt: undefined };
  if (to.links.push(link) === 1) a.newLinks.push(link);
  edge?.links.push(link);
  if (from) answer(a, from, to.answer.values);
  return link;
}

function cross(a: Analysis, edge: Edge, entry: Entry): void {
  const { caller, site, flags: added = 0, unless = entry.unless } = edge.call;
  // An async function is suspended by itself, so nothing that lies beyond it is in the way.
  const flags = entry.flags | (entry.flags & ASYNC ? added & ~BARRIER : added);
  const same = flags === entry.flags && unless === entry.unless;
  attach(a, caller, same ? entry : changed(entry, { flags, unless }), site, entry, edge);
}

function spread(a: Analysis): void {
  for (let link = a.newLinks.pop(); link; link = a.newLinks.pop()) {
    for (const edge of link.to.owner.callers) cross(a, edge, link.to);
  }
}

/** Adds to a row, and to the rows of everything that calls its owner. */
export function addEntry(
  a: Analysis,
  owner: Activation,
  demand: Demand,
  site: TS.Node,
  from?: Entry,
  edge?: Edge,
): Link {
  const link = attach(a, owner, demand, site, from, edge);
  spread(a);
  return link;
}

/** Makes the callee's row part of the caller's, now and as it grows. */
export function connect(a: Analysis, call: Call, callee: Activation): Edge {
  const edge: Edge = { call, callee, links: [] };
  call.caller.calls.push(edge);
  callee.callers.push(edge);
  for (const entry of callee.row.slice()) cross(a, edge, entry);
  spread(a);
  return edge;
}

export function answer(a: Analysis, entry: Entry, values: Values): void {
  if (values === NONE) return;
  if (values.some((value) => value.owner)) entry.operation.answers = "objects";
  const pending = [entry];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (!a.write(next.answer, values)) continue;
    for (const { from } of next.links) if (from) pending.push(from);
  }
}
