// Can a value lead to an effect? The budget of the analysis goes to the calls that are given one that can. An answer
// may be out of date, which costs precision or time and is never a reason for a finding.
import { cellOf } from "./evaluate";
import { Element } from "./react/state";
import { Closure, Foreign, isActive, Native, Thing, type Cell, type Value } from "./values";

function* cellsOf(thing: Thing): Generator<Cell> {
  yield thing.prototypes;
  yield* thing.fields.values();
  if (thing instanceof Native) yield thing.held;
  if (!(thing instanceof Closure)) return;
  for (const binding of thing.code.free) yield cellOf(thing.owner, binding);
  for (const binding of thing.code.shared) yield cellOf(thing.owner, binding);
}

const isSource = (value: Value): boolean =>
  value instanceof Foreign
    ? value.relevant === true
    : isActive(value) && !(value instanceof Closure || value instanceof Native);

/** Searches all that `start` holds. The answer is kept: functions and prototypes seldom change. */
function leadsToEffect(start: Thing): boolean {
  if (start.relevant !== undefined) return start.relevant;
  const reachedFrom = new Map<Thing, Thing | undefined>([[start, undefined]]);
  for (const thing of reachedFrom.keys()) {
    for (const cell of cellsOf(thing)) {
      for (const held of cell.values) {
        if (isSource(held) || (held as Thing).relevant) {
          for (let up: Thing | undefined = thing; up; up = reachedFrom.get(up)) up.relevant = true;
          return true;
        }
        const isNew = held instanceof Thing && held.owner && held.relevant === undefined && !reachedFrom.has(held);
        if (isNew) reachedFrom.set(held, thing);
      }
    }
  }
  for (const thing of reachedFrom.keys()) thing.relevant = false;
  return false;
}

export function isRelevant(value: Value, depth = 2): boolean {
  if (!value.owner || !(value instanceof Thing)) return isSource(value);
  if (value.relevant || isSource(value)) return true;
  if (value instanceof Closure || value instanceof Native || value instanceof Element) return leadsToEffect(value);
  if (depth === 0) return false;
  for (const { values } of value.fields.values()) {
    for (const held of values) if (isRelevant(held, depth - 1)) return (value.relevant = true);
  }
  return false;
}
