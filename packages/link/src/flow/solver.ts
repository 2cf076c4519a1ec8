// Sets of values that only grow, worked out on demand. A value moves only if it is *tracked*, or to a cell that is
// *wanted*. So once `solve` returns, a tracked value is everywhere that it can get to, and a wanted cell has all that it
// can hold, while the rest of the program has not been looked at.
import { type Frame, Hub } from "./frames";

export interface Call {
  /** `undefined` where the host makes the call, with no handler in force. */
  caller: Frame | undefined;
  self: Cell;
  args: Cell[];
  /** Any of the arguments after `args`. */
  more: Cell;
  result: Cell;
  isNew?: boolean;
  /** How many built-ins have passed the call on. */
  depth: number;
  /** What the syntax tells, for a call that is written as it is made. */
  written?: { module: string; name: string | undefined; runsOnce: boolean; listed: Cell[] | undefined };
}

export type Kind =
  | ("object" | "array" | "promise" | "generator" | "map" | "set" | "namespace")
  | ("function" | "constructor" | "builtin");

/** Every object or function that one place in the program makes. */
export class Value {
  isTracked = false;
  /** The cells that hold it, until it is tracked. */
  homes: Cell[] = [];
  /** Code that is out of sight may hold it, and so may read, change and call it. */
  escaped = false;
  readonly onEscape: (() => void)[] = [];
  /** The keys that it is sure to have, and for a class those that its instances are. */
  keys: string[] | undefined;
  methods: string[] | undefined;

  constructor(
    readonly kind: Kind = "object",
    readonly invoke?: (call: Call) => void,
  ) {}
}

type Rule = (value: Value) => void;

/** Whoever has facts about a cell, and applies them only once they matter. */
export interface Keeper {
  wanted(slot: number): void;
  reached(slot: number): void;
}

export class Cell {
  readonly values = new Set<Value>();
  rules: Rule[] | undefined;
  targets: Set<Cell> | undefined;
  /** The cells that flow into it, until it is wanted. */
  sources: Cell[] | undefined;
  isWanted = false;
  /** Whether a tracked value has come. */
  isReached = false;

  constructor(
    readonly keeper?: Keeper,
    readonly slot = 0,
  ) {}
}

/** A value that comes to a cell after this many escapes instead, which keeps the time nearly linear. */
const MOST_VALUES = 48;

export class Solver {
  /** Stands for primitives, for what the platform and unread code make, and for every value that has escaped. */
  readonly unknown = new Value();
  /** Holds only `unknown`. Whatever is put in it escapes. */
  readonly outside = new Cell();
  /** Nothing is put in it. */
  readonly empty = new Cell();
  /** The callee of a call of `unknown`. It calls every function that has escaped. */
  readonly anyFunction = new Hub({ text: "a call whose target is not known" });
  readonly #pending: (() => void)[] = [];
  readonly #afterwards: (() => void)[] = [];

  constructor() {
    this.unknown.escaped = true;
    this.outside.values.add(this.unknown);
    this.outside.isWanted = this.empty.isWanted = true;
  }

  later(step: () => void): void {
    this.#pending.push(step);
  }

  #moves(value: Value, to: Cell): boolean {
    return value.isTracked || (to.isWanted && to !== this.outside);
  }

  #passOn(cell: Cell, value: Value): void {
    if (value.isTracked && !cell.isReached) {
      cell.isReached = true;
      cell.keeper?.reached(cell.slot);
    }
    for (const target of cell.targets ?? []) if (this.#moves(value, target)) this.add(target, value);
  }

  add(cell: Cell, value: Value): void {
    if (cell === this.outside) return this.escape(value);
    if (cell.values.has(value)) return;
    if (cell.values.size >= MOST_VALUES && value !== this.unknown) {
      this.escape(value);
      return this.add(cell, this.unknown);
    }
    cell.values.add(value);
    if (!value.isTracked && value !== this.unknown) value.homes.push(cell);
    const rules = cell.rules?.length ?? 0;
    this.later(() => {
      this.#passOn(cell, value);
      for (let index = 0; index < rules; index++) cell.rules![index](value);
    });
  }

  track(value: Value): void {
    if (value.isTracked || value === this.unknown) return;
    value.isTracked = true;
    const { homes } = value;
    value.homes = [];
    this.later(() => homes.forEach((cell) => this.#passOn(cell, value)));
  }

  want(cell: Cell): void {
    if (cell.isWanted) return;
    cell.isWanted = true;
    const { sources = [] } = cell;
    cell.sources = undefined;
    this.later(() => {
      cell.keeper?.wanted(cell.slot);
      for (const source of sources) this.#carry(source, cell);
    });
  }

  #carry(from: Cell, to: Cell): void {
    if (to.isWanted && to !== this.outside) this.want(from);
    for (const value of from.values) if (this.#moves(value, to)) this.add(to, value);
  }

  /** A cell for a value that a model hands out. No fact makes that value, so it is tracked from the start. */
  holding(value: Value): Cell {
    const cell = new Cell();
    this.track(value);
    this.add(cell, value);
    return cell;
  }

  /** Applies `rule` to each value that `cell` has or gets. */
  each(cell: Cell, rule: Rule): void {
    if (cell !== this.outside && cell !== this.empty) (cell.rules ??= []).push(rule);
    for (const value of cell.values) this.later(() => rule(value));
    this.want(cell);
  }

  flow(from: Cell, to: Cell): void {
    if (from === to || from === this.empty || to === this.empty) return;
    if (from === this.outside) return this.add(to, this.unknown);
    if (from.targets?.has(to)) return;
    (from.targets ??= new Set()).add(to);
    if (!to.isWanted) (to.sources ??= []).push(from);
    this.#carry(from, to);
  }

  escape(value: Value): void {
    if (value.escaped) return;
    value.escaped = true;
    this.track(value);
    for (const rule of value.onEscape.splice(0)) this.later(rule);
    const { outside, anyFunction: caller } = this;
    const call: Call = { caller, self: outside, args: [], more: outside, result: outside, depth: 0 };
    if (value.invoke) this.later(() => value.invoke!(call));
  }

  whenEscaped(value: Value, rule: () => void): void {
    this.track(value);
    if (value.escaped) this.later(rule);
    else value.onEscape.push(rule);
  }

  /** Applies `rule` once nothing else is left to do, so that it can act on what is missing. */
  afterwards(rule: () => void): void {
    this.#afterwards.push(rule);
  }

  solve(): void {
    do {
      while (this.#pending.length > 0) this.#pending.pop()!();
      for (const rule of this.#afterwards.splice(0)) rule();
    } while (this.#pending.length + this.#afterwards.length > 0);
  }
}
