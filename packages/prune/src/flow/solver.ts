// Sets of values that only grow, and the rules that watch them.

/** A function as it stands on the stack, or a step between two that the runtime takes. */
export class Frame {
  readonly callees = new Set<Frame>();
  /** It captures or resumes a continuation itself. */
  captures = false;
  /** An async function waits for its own continuation, so its caller is not captured with it. */
  isAsync = false;
}

export interface Call {
  /** `undefined` where no continuation can be captured through the call. */
  caller: Frame | undefined;
  self: Cell;
  args: Cell[];
  /** Any of the arguments after `args`. */
  more: Cell;
  result: Cell;
  isNew?: boolean;
  /** How many built-ins have passed the call on. */
  depth: number;
}

/** Every object or function that one place in the program makes. */
export class Value {
  /** Code that is out of sight may hold it, and so may read, change and call it. */
  escaped = false;
  readonly onEscape: (() => void)[] = [];

  constructor(
    readonly kind: "object" | "array" | "namespace" | "function" | "constructor" | "builtin" = "object",
    readonly invoke?: (call: Call) => void,
  ) {}
}

type Rule = (value: Value) => void;

export class Cell {
  readonly values = new Set<Value>();
  readonly rules: Rule[] = [];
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
  readonly anyFunction = new Frame();
  readonly #rules: Rule[] = [];
  readonly #values: Value[] = [];
  readonly #afterwards: (() => void)[] = [];

  constructor() {
    this.unknown.escaped = true;
    this.outside.values.add(this.unknown);
  }

  #schedule(rule: Rule, value: Value): void {
    this.#rules.push(rule);
    this.#values.push(value);
  }

  add(cell: Cell, value: Value): void {
    if (cell === this.outside) return this.escape(value);
    if (cell.values.has(value)) return;
    if (cell.values.size >= MOST_VALUES && value !== this.unknown) {
      this.escape(value);
      return this.add(cell, this.unknown);
    }
    cell.values.add(value);
    for (const rule of cell.rules) this.#schedule(rule, value);
  }

  holding(value: Value): Cell {
    const cell = new Cell();
    this.add(cell, value);
    return cell;
  }

  /** Applies `rule` to each value that `cell` has or gets. */
  each(cell: Cell, rule: Rule): void {
    if (cell !== this.outside && cell !== this.empty) cell.rules.push(rule);
    for (const value of cell.values) this.#schedule(rule, value);
  }

  flow(from: Cell, to: Cell): void {
    if (from !== to && from !== this.empty) this.each(from, (value) => this.add(to, value));
  }

  escape(value: Value): void {
    if (value.escaped) return;
    value.escaped = true;
    for (const rule of value.onEscape) this.#schedule(rule, value);
    const { outside, anyFunction: caller } = this;
    const call: Call = { caller, self: outside, args: [], more: outside, result: outside, depth: 0 };
    if (value.invoke) this.#schedule(() => value.invoke!(call), value);
  }

  whenEscaped(value: Value, rule: () => void): void {
    if (value.escaped) this.#schedule(rule, value);
    else value.onEscape.push(rule);
  }

  /** Applies `rule` once nothing else is left to do, so that it can act on what is missing. */
  afterwards(rule: () => void): void {
    this.#afterwards.push(rule);
  }

  solve(): void {
    do {
      while (this.#rules.length > 0) this.#rules.pop()!(this.#values.pop()!);
      for (const rule of this.#afterwards.splice(0)) rule();
    } while (this.#rules.length + this.#afterwards.length > 0);
  }
}
