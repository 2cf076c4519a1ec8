// The cell table: each division's rights on each cell, and the operations of SecureCells with their preconditions.
import { draw } from "./drawing";
import { explained } from "./manual";

export const READ = 4;
export const WRITE = 2;
export const EXECUTE = 1;
export const ALL = READ | WRITE | EXECUTE;

/** A set of `READ`, `WRITE` and `EXECUTE`. */
export type Rights = number;

const LETTERS = [
  ["r", READ],
  ["w", WRITE],
  ["x", EXECUTE],
] as const;

/** `"rx"`, or with `blank` in the place of each missing right, `"r-x"`. */
export const spell = (rights: Rights, blank = ""): string =>
  LETTERS.map(([letter, right]) => (rights & right ? letter : blank)).join("");

export function parseRights(text: unknown): Rights | undefined {
  if (text === "none") return 0;
  if (typeof text !== "string" || !/^[rwx-]{0,3}$/.test(text)) return undefined;
  return LETTERS.reduce((rights, [letter, right]) => (text.includes(letter) ? rights | right : rights), 0);
}

export class Cell {
  valid = true;
  constructor(readonly name: string) {}
}

export class Row {
  readonly rights = new Map<Cell, Rights>();
  /** Grants that wait to be received. As in the hardware, a new one on a cell takes the place of the last. */
  readonly offers = new Map<Cell, { to: Row; rights: Rights }>();
  constructor(readonly name: string) {}
}

/** An operation on the table whose precondition does not hold. The table is as it was. */
export class TableError extends Error {
  override name = "TableError";
  readonly code = "EFFC_TABLE";
  constructor(message: string) {
    super(explained(message, "EFFC_TABLE"));
  }
}

export class CellTable {
  /** Code outside every enclosure. It holds every right for good, and so does not count against exclusivity. */
  readonly root = new Row("root");
  /** Grows with each change to it or to the owner of an object, for those that cache an answer. */
  version = 0;
  /** A program may make enclosures for ever, so the table does not keep them alive. */
  readonly #rows = new Set<WeakRef<Row>>();
  readonly #sweeper = new FinalizationRegistry<WeakRef<Row>>((reference) => this.#rows.delete(reference));

  add(row: Row): void {
    const reference = new WeakRef(row);
    this.#rows.add(reference);
    this.#sweeper.register(row, reference);
  }

  rows(): Row[] {
    return [...this.#rows].flatMap((reference) => reference.deref() ?? []);
  }

  rights(row: Row, cell: Cell): Rights {
    if (!cell.valid) return 0;
    return row === this.root ? ALL : (row.rights.get(cell) ?? 0);
  }

  can(row: Row, cell: Cell, rights: Rights): boolean {
    return (this.rights(row, cell) & rights) === rights;
  }

  /** The supervisor's write, with no precondition: how a policy gets into the table. */
  set(row: Row, cell: Cell, rights: Rights): void {
    if (row !== this.root) row.rights.set(cell, cell.valid ? rights : 0);
    this.version++;
  }

  /** `actor` keeps only `rights`. */
  protect(actor: Row, cell: Cell, rights: Rights): void {
    this.#holds("protect", actor, cell, rights);
    if (actor === this.root) throw new TableError("protect: root keeps its rights. Switch to an enclosure first.");
    this.set(actor, cell, rights);
  }

  grant(actor: Row, cell: Cell, to: Row, rights: Rights, operation = "grant"): void {
    this.#holds(operation, actor, cell, rights);
    if (rights === 0) throw new TableError(`${operation}: name at least one of r, w and x.`);
    if (to === actor) throw new TableError(`${operation}: "${actor.name}" cannot be its own target.`);
    actor.offers.set(cell, { to, rights });
  }

  /** A grant by which `actor` gives up all of its own rights. */
  transfer(actor: Row, cell: Cell, to: Row, rights: Rights): void {
    this.grant(actor, cell, to, rights, "transfer");
    this.set(actor, cell, 0);
  }

  receive(actor: Row, cell: Cell, from: Row, rights: Rights): void {
    this.#holds("receive", actor, cell, 0);
    const offer = from.offers.get(cell);
    if (rights === 0 || offer?.to !== actor || rights & ~offer.rights) {
      throw new TableError(
        `receive: "${from.name}" has not granted "${spell(rights)}" on "${cell.name}" to "${actor.name}".`,
      );
    }
    offer.rights &= ~rights;
    if (offer.rights === 0) from.offers.delete(cell);
    this.set(actor, cell, this.rights(actor, cell) | rights);
  }

  invalidate(actor: Row, cell: Cell): void {
    this.#holds("invalidate", actor, cell, 0);
    if (this.rights(actor, cell) === 0)
      throw new TableError(`invalidate: "${actor.name}" has no right on "${cell.name}".`);
    const other = this.#sharer(actor, cell, ALL);
    if (other) throw new TableError(`invalidate: "${other.name}" holds or is offered a right on "${cell.name}".`);
    for (const row of [this.root, ...this.rows()]) row.offers.delete(cell);
    this.set(actor, cell, 0);
    cell.valid = false;
  }

  revalidate(actor: Row, cell: Cell, rights: Rights): void {
    if (cell.valid) throw new TableError(`revalidate: "${cell.name}" is valid already.`);
    if (rights === 0) throw new TableError("revalidate: name at least one of r, w and x.");
    cell.valid = true;
    this.set(actor, cell, rights);
  }

  /** Whether no other enclosure holds, or is offered, any of `rights`. */
  exclusive(actor: Row, cell: Cell, rights: Rights): boolean {
    this.#holds("exclusive", actor, cell, rights);
    if (rights === 0) throw new TableError("exclusive: name at least one of r, w and x.");
    return this.#sharer(actor, cell, rights) === undefined;
  }

  #holds(operation: string, actor: Row, cell: Cell, rights: Rights): void {
    if (!cell.valid) throw new TableError(`${operation}: "${cell.name}" is invalid. Revalidate it first.`);
    if (this.can(actor, cell, rights)) return;
    const held = spell(this.rights(actor, cell), "-");
    throw new TableError(
      `${operation}: "${actor.name}" holds ${held} on "${cell.name}", which does not cover "${spell(rights)}".`,
    );
  }

  #sharer(actor: Row, cell: Cell, rights: Rights): Row | undefined {
    const rows = this.rows();
    const offers = [this.root, ...rows].flatMap((row) => row.offers.get(cell) ?? []);
    const offered = (row: Row): boolean => offers.some((offer) => offer.to === row && offer.rights & rights);
    return rows.find((row) => row !== actor && (this.rights(row, cell) & rights || offered(row)));
  }

  draw(cells: Cell[]): string {
    const entry = (row: Row, cell: Cell): string => (cell.valid ? spell(this.rights(row, cell), "-") : "invalid");
    return draw(
      cells.map(({ name }) => name),
      [...this.rows(), this.root].map((row) => [row.name, cells.map((cell) => entry(row, cell))]),
    );
  }
}
