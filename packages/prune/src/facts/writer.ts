// Collects the facts of one file, and gives each variable its slot.
import type { Binding, NodePath } from "@babel/traverse";
import { type Caller, EMPTY, type Fact, FIRST_SLOT, type Key, OUTSIDE, type Slot } from "./model";

/** The function that a piece of code stands in. */
export interface Site {
  out: Writer;
  caller: Caller;
  self: Slot;
  result: Slot;
  /** What `super.name` is read from, and what `super()` calls. */
  home: Slot;
  superclass: Slot;
  /** The variables that a test around this code has shown to hold no function. */
  notFunctions: Binding[];
  /** The nearest function that is not an arrow. */
  owner: { value: Slot; result: Slot; usesArguments: boolean } | undefined;
}

export class Writer {
  readonly list: Fact[] = [];
  readonly replaced = new Set<string>();
  patchesPrototype: number | undefined;
  readonly variables = new Map<Binding, Slot>();
  /** The decorated classes whose annotations have been looked at. */
  readonly typesEscaped = new Set<object>();
  /** It reaches variables without naming them, so any of them may hold anything. */
  isOpaque = false;
  /** The `this` of each function, which an `eval` can read as it can a variable. */
  readonly receivers: Slot[] = [];
  #slots = FIRST_SLOT;

  slot(): Slot {
    return this.#slots++;
  }

  add(fact: Fact): void {
    this.list.push(fact);
  }

  /** Adds the fact that fills a new slot. */
  fill(fact: (to: Slot) => Fact): Slot {
    const to = this.slot();
    this.add(fact(to));
    return to;
  }

  slotOf(binding: Binding | undefined): Slot {
    if (!binding) return OUTSIDE;
    if (!this.variables.has(binding)) this.variables.set(binding, this.slot());
    return this.variables.get(binding)!;
  }

  variable(at: NodePath, name: string): Slot {
    return this.slotOf(at.scope.getBinding(name));
  }

  flow(from: Slot, to: Slot): void {
    if (from !== EMPTY && from !== to) this.add({ kind: "flow", from, to });
  }

  escape(from: Slot): void {
    this.flow(from, OUTSIDE);
  }

  /** Code that is out of sight may read and write `slot`. */
  share(slot: Slot): void {
    this.escape(slot);
    this.flow(OUTSIDE, slot);
  }

  either(...slots: Slot[]): Slot {
    const distinct = new Set(slots.filter((slot) => slot !== EMPTY));
    if (distinct.size < 2) return [...distinct][0] ?? EMPTY;
    const to = this.slot();
    for (const from of distinct) this.flow(from, to);
    return to;
  }

  make(kind: "object" | "array"): Slot {
    return this.fill((to) => ({ kind, to }));
  }

  load(object: Slot, key: Key): Slot {
    return object === OUTSIDE ? OUTSIDE : this.fill((to) => ({ kind: "load", object, key, to }));
  }

  store(object: Slot, key: Key, from: Slot): void {
    this.add({ kind: "store", object, key, from });
  }

  iterate(caller: Caller, from: Slot): Slot {
    return this.fill((to) => ({ kind: "iterate", caller, from, to }));
  }

  call(caller: Caller, callee: Slot, self: Slot, args: Slot[], more = EMPTY): Slot {
    return this.fill((to) => ({ kind: "call", caller, callee, self, args, more, to }));
  }
}

export const child = (path: NodePath, key: string): NodePath => path.get(key) as NodePath;
export const children = (path: NodePath, key: string): NodePath[] => path.get(key) as NodePath[];

/** The nodes under `key`, whether that holds one, a list or none. */
export const partsAt = (path: NodePath, key: string): NodePath[] =>
  [child(path, key)].flat().filter(({ node }) => node);
