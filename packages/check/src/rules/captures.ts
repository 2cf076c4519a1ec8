// Which values hold a capability: a closure through the variables that it mentions, an object through its properties,
// a request through its payload.
import { callersOf, reachable, type Activation, type Frame } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import { cellOf } from "../flow/evaluate";
import { Capability, Closure, Maker, Native, Request, Thing, type Cell, type Value } from "../flow/values";

/** The cells that keep other values alive for as long as `value` lives. */
export function cellsOf(value: Value): Cell[] {
  if (value instanceof Request) return value.payload;
  if (!(value instanceof Thing)) return [];
  const cells = [value.prototypes];
  // A bound function brings its handlers along.
  for (const [name, cell] of value.fields) if (name !== "\0target") cells.push(cell);
  if (value instanceof Native) cells.push(value.held);
  if (value instanceof Closure) for (const binding of value.code.free) cells.push(cellOf(value.owner, binding));
  const generator = value.shape === "iterator" ? value.source : undefined;
  if (generator?.closure) cells.push(...generator.inputs, ...cellsOf(generator.closure));
  return cells;
}

export class Captures {
  readonly #a: Analysis;
  #holders: Map<Value, [holder: Value, through: Cell | undefined][]> | undefined;
  readonly #sets = new Map<Capability, Set<Value>>();
  readonly #inside = new Map<Frame, Map<Activation, boolean>>();

  constructor(a: Analysis) {
    this.#a = a;
  }

  /** The capabilities that some body takes. */
  get capabilities(): Capability[] {
    return this.#a.frames.flatMap((frame) => {
      const given = frame.body.calls.flatMap(({ callee }) => [
        ...callee.inputs,
        ...(callee.extraInputs ? [callee.extraInputs] : []),
      ]);
      return [...frame.capabilities.values()].filter((one) => given.some((cell) => cell.values.includes(one)));
    });
  }

  /** Does `activation` run during `frame`? */
  isInside(frame: Frame, activation: Activation | undefined): boolean {
    if (!activation) return false;
    for (let up: Activation | undefined = activation; up; up = up.creator) if (up === frame) return true;
    if (!this.#inside.has(frame)) this.#inside.set(frame, new Map());
    const known = this.#inside.get(frame)!;
    if (!known.has(activation)) known.set(activation, reachable(activation, callersOf).has(frame));
    return known.get(activation)!;
  }

  /** Everything that holds `capability`, itself included, short of what holds it only because it has escaped. */
  holding(capability: Capability): Set<Value> {
    let found = this.#sets.get(capability);
    if (found) return found;
    this.#sets.set(capability, (found = new Set<Value>([capability, ...capability.makers.values()])));
    const holders = (this.#holders ??= this.#index());
    for (const value of found) {
      for (const [holder, cell] of holders.get(value) ?? []) {
        if (holder instanceof Request || this.isInside(capability.frame, cell?.owner)) found.add(holder);
      }
    }
    return found;
  }

  #index(): Map<Value, [Value, Cell | undefined][]> {
    const holders = new Map<Value, [Value, Cell | undefined][]>();
    const note = (held: Value, holder: Value, cell?: Cell): void => {
      (holders.get(held) ?? holders.set(held, []).get(held)!).push([holder, cell]);
    };
    const all = new Set<Value>(this.#a.requests);
    for (const { memo } of this.#a.activations)
      for (const made of memo.values()) if (made instanceof Thing) all.add(made);
    for (const holder of all) {
      if (holder instanceof Request && holder.capability) note(holder.capability, holder);
      for (const cell of cellsOf(holder)) {
        for (const held of cell.values) {
          if (!held.owner) continue;
          note(held, holder, cell);
          if (!(held instanceof Capability || held instanceof Maker)) all.add(held);
        }
      }
    }
    return holders;
  }
}

export const labelOf = ({ name, effect }: Capability): string =>
  name ? `The capability \`${name}\` for ${effect.name}` : `A capability for ${effect.name}`;
