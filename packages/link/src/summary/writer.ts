// Collects the facts of one file, and gives each variable its slot.
import type * as t from "@babel/types";
import type { Analysis, Binding, Position } from "@effc/compiler";
import { EMPTY, type Fact, FIRST_SLOT, type Key, type ObjectKind, OUTSIDE } from "./model";
import type { Part, Routine, Slot } from "./model";

/** The function that a piece of code stands in. */
export interface Site {
  out: Writer;
  caller: Routine;
  self: Slot;
  /** Where `return` and `yield` put their values. */
  result: Slot;
  yields: Slot;
  /** What `super.name` is read from, and what `super()` calls. */
  home: Slot;
  superclass: Slot;
  /** The variables that a test around this code has shown to hold no function. */
  notFunctions: Binding[];
  /** The nearest function that is not an arrow. */
  owner: { value: Slot; result: Slot } | undefined;
}

export const startOf = ({ loc }: t.Node): Position => ({ line: loc!.start.line, column: loc!.start.column });

/** Code that has no function of its own in the source. */
export function unwritten(name: string, node: t.Node): Routine {
  return { name, start: startOf(node), isWritten: false, kind: "barrier", awaits: false };
}

export class Writer {
  readonly parts: Part[] = [];
  readonly replaced = new Set<string>();
  /** Each object that is assigned to, with the key. With none, any property may be set or defined. */
  readonly patches: [object: t.Node, key: Key][] = [];
  /** The variables that take a property of a value by a pattern. */
  readonly picked = new Map<Binding, [object: t.Node, key: string]>();
  readonly variables = new Map<Binding, Slot>();
  /** It reaches variables without naming them, so any of them may hold anything. */
  isOpaque = false;
  /** The `this` of each function, which an `eval` can read as it can a variable. */
  readonly receivers: Slot[] = [];
  part!: Part;
  #slots = FIRST_SLOT;

  constructor(readonly analysis: Analysis) {}

  /** The facts that follow belong to a new part. */
  begin(hasEffects: boolean): void {
    this.part = { facts: [], hasEffects, declares: [], mentions: new Set(), exports: [], imports: [], unseen: [] };
    this.parts.push(this.part);
  }

  slot(): Slot {
    return this.#slots++;
  }

  add(fact: Fact): void {
    this.part.facts.push(fact);
  }

  /** Adds the fact that fills a new slot. */
  fill(fact: (to: Slot) => Fact): Slot {
    const to = this.slot();
    this.add(fact(to));
    return to;
  }

  /** The variable that `node` means, unless it is a global. */
  bindingOf(node: t.Node): Binding | undefined {
    const binding = this.analysis.bindings.get(node);
    return binding?.kind === "global" ? undefined : binding;
  }

  slotOf(binding: Binding | undefined): Slot {
    if (!binding) return OUTSIDE;
    if (!binding.scope.parent) this.part.mentions.add(binding.name);
    if (!this.variables.has(binding)) this.variables.set(binding, this.slot());
    return this.variables.get(binding)!;
  }

  variable(node: t.Node): Slot {
    return this.slotOf(this.bindingOf(node));
  }

  /** The module `specifier`, of which the export `name` is used. */
  module(kind: "import" | "require", specifier: string, name: string): Slot {
    this.part.imports.push([specifier, name]);
    return this.fill((to) => ({ kind, specifier, to }));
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
    return this.anyOf(slots);
  }

  anyOf(slots: Slot[]): Slot {
    const distinct = new Set(slots.filter((slot) => slot !== EMPTY));
    if (distinct.size < 2) return [...distinct][0] ?? EMPTY;
    const to = this.slot();
    for (const from of distinct) this.flow(from, to);
    return to;
  }

  make(what: ObjectKind, keys?: string[]): Slot {
    return this.fill((to) => ({ kind: "make", what, keys, to }));
  }

  /** A new object that has `from` under `key`. */
  holding(what: ObjectKind, key: string, from: Slot): Slot {
    const made = this.make(what);
    this.store(made, key, from);
    return made;
  }

  load(object: Slot, key: Key): Slot {
    return object === OUTSIDE ? OUTSIDE : this.fill((to) => ({ kind: "load", object, key, to }));
  }

  store(object: Slot, key: Key, from: Slot): void {
    this.add({ kind: "store", object, key, from });
  }

  awaited(from: Slot): Slot {
    return this.fill((to) => ({ kind: "await", from, to }));
  }

  iterate(caller: Routine, from: Slot): Slot {
    return this.fill((to) => ({ kind: "iterate", caller, from, to }));
  }

  /** A call that the language makes, with no call written. */
  call(caller: Routine, callee: Slot, self: Slot, more = EMPTY): Slot {
    return this.fill((to) => ({ kind: "call", caller, callee, self, args: [], more, to }));
  }
}
