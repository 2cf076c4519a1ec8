// Which operations each frame may let through to the handlers around it, and which of those can suspend it.
//
//   const ask = () => perform(Ask.ask());                 // lets `ask` through
//   const run = () => handle(Ask, ask, { ask: … });       // lets nothing through, so its callers need nothing
import type { Forms } from "../flow/forms";
import type { Frame, Operation } from "../flow/frames";

/** A set of operations, one bit for each. */
type Row = bigint;

export class Requests {
  readonly #bits = new Map<Operation, Row>();
  readonly #covers = new Map<Frame, Row>();
  /** What it lets through at any time, and what it lets through while its caller waits for it to return. */
  readonly #ever: Map<Frame, Row>;
  readonly #inPlace: Map<Frame, Row>;
  #captured: Row = 0n;

  constructor(readonly forms: Forms) {
    const performed = forms.operations.filter(({ performers }) => performers.length > 0);
    performed.forEach((operation, index) => this.#bits.set(operation, 1n << BigInt(index)));
    this.#ever = this.#spread(() => true);
    this.#inPlace = this.#spread(({ isDetached }) => !isDetached);
    this.#findCaptured();
  }

  #rowOf(operations: Iterable<Operation>): Row {
    let row = 0n;
    for (const operation of operations) row |= this.#bits.get(operation) ?? 0n;
    return row;
  }

  #spread(passesOn: (frame: Frame) => boolean): Map<Frame, Row> {
    const rows = new Map<Frame, Row>();
    const pending = new Set<Frame>();
    const add = (frame: Frame, row: Row): void => {
      if (frame.covers && !this.#covers.has(frame)) this.#covers.set(frame, this.#rowOf(frame.covers()));
      const before = rows.get(frame) ?? 0n;
      const after = before | (row & ~(this.#covers.get(frame) ?? 0n));
      if (after === before) return;
      rows.set(frame, after);
      if (passesOn(frame)) pending.add(frame);
    };
    for (const [{ performers }, bit] of this.#bits) for (const frame of performers) add(frame, bit);
    for (const frame of pending) {
      pending.delete(frame);
      for (const caller of frame.callers) add(caller, rows.get(frame)!);
    }
    return rows;
  }

  /** An operation suspends its performer if it has a control clause, or a plain one that is itself suspended. */
  #findCaptured(): void {
    const { operations, anyOperation } = this.forms;
    const captures = ({ isCaptured, clauses }: Operation): boolean =>
      isCaptured || clauses.some((clause) => this.suspends(clause));
    for (let before = -1n; before !== this.#captured;) {
      before = this.#captured;
      const found = new Set(operations.filter(captures));
      // A request that is not known may be any that has escaped, and a handler that is not known may take those.
      if (found.has(anyOperation)) for (const operation of operations) if (operation.escaped) found.add(operation);
      if ([...found].some(({ escaped }) => escaped)) found.add(anyOperation);
      this.#captured = this.#rowOf(operations.filter((operation) => found.has(operation.of ?? operation)));
    }
  }

  /** The frames that need the handlers around them. */
  get askers(): Iterable<Frame> {
    return this.#ever.keys();
  }

  asks(frame: Frame): boolean {
    return this.#ever.has(frame);
  }

  get suspending(): Frame[] {
    return [...this.#inPlace.keys()].filter((frame) => this.suspends(frame));
  }

  suspends(frame: Frame): boolean {
    return ((this.#inPlace.get(frame) ?? 0n) & this.#captured) !== 0n;
  }

  /** An operation that `frame` itself performs, and that suspends it. */
  capturedIn(frame: Frame): Operation | undefined {
    return [...frame.performs].find((operation) => (this.#bits.get(operation)! & this.#captured) !== 0n);
  }
}
