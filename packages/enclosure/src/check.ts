// Memory checks. The table gives every answer.
import { audit, noteMemory } from "./audit";
import { callInto, calls, isConfined } from "./call";
import { globalsCell, handedCell, type Package, table } from "./cells";
import type { Division } from "./division";
import type { Lease } from "./lending/leases";
import { memoryEntry } from "./policy";
import { EXECUTE, READ, type Rights, WRITE } from "./table";
import { deny, ENDS_CONFINEMENT } from "./violation";

/** A key of an object, or words that say what is touched. */
export type Subject = PropertyKey | { words: string };

/** A callback is handed in to be called, so calling it is a way of reading it. */
const byHand = (division: Division, cell: Package, rights: Rights): boolean =>
  cell.valid && table.can(division, handedCell, rights === EXECUTE ? READ : rights);

/** What would allow a write to `loan` short of `w` on its whole package. */
function narrowerWay({ division, lease }: Loan): string {
  if (lease) return "It has been lent, but a lent stream or emitter is changed only through its usual methods.";
  const borrower = division.confines ? JSON.stringify(division.name) : division.name;
  return `To let it change one object or stream and no more, hand it lend(object, ${borrower}), from "effc/enclosure".`;
}

function demandOf(
  division: Division,
  cell: Package,
  rights: Rights,
  handed: boolean,
  subject: Subject,
  loan?: Loan,
): void {
  if (handed && byHand(division, cell, rights)) return;
  if (audit.on) return noteMemory(division, cell, rights);
  if (table.can(division, cell, rights)) return;
  const access = rights & WRITE ? "write" : rights & EXECUTE ? "execute" : "read";
  const thing = typeof subject === "object" ? subject.words : `property "${String(subject)}" of an object`;
  // Nothing can be changed or called without being read first.
  const wanted = table.rights(division, cell) | rights | READ;
  deny(division, {
    access,
    owner: cell === globalsCell ? undefined : cell.name,
    what: `${access} ${thing}${cell === globalsCell ? "" : ` that belongs to package "${cell.name}"`}`,
    allow: cell.valid ? `memory: { ${memoryEntry(cell.name, wanted)} }` : undefined,
    because: "That cell has been invalidated.",
    note: cell === globalsCell ? ENDS_CONFINEMENT : loan && rights & WRITE ? narrowerWay(loan) : undefined,
  });
}

/** Every division in force must hold `rights` on `cell`. */
export function demand(cell: Package, rights: Rights, subject: Subject): void {
  for (const { division } of calls()) demandOf(division, cell, rights, false, subject);
}

/** An object that a division has been lent. */
export interface Loan {
  readonly division: Division;
  readonly owner: Package;
  /** Whether its owner handed it over. */
  readonly handed: boolean;
  /** Set while `lend` lets the division change it. */
  readonly lease: Lease | undefined;
}

/** An emitter's fields are not the borrower's to change. */
const isLeased = ({ lease, owner }: Loan, rights: Rights): boolean =>
  lease !== undefined && owner.valid && (rights === READ || (rights === WRITE && lease.scope === undefined));

/** What was handed to a division is also open to those that it calls, but not to one that finds it later. */
const passesOn = (loan: Loan): boolean => loan.handed && callInto(loan.division) !== undefined;

/** A loan keeps its borrower's limits wherever it is used, even outside every enclosure. */
export function demandFor(loan: Loan, rights: Rights, subject: Subject): void {
  const { owner } = loan;
  if (!isLeased(loan, rights)) demandOf(loan.division, owner, rights, loan.handed, subject, loan);
  else if (callInto(loan.division)) return;
  for (const { division } of calls()) {
    if (division !== loan.division) demandOf(division, owner, rights, passesOn(loan), subject);
  }
}

/** For a way of writing that would reach beyond a lent object, and so needs `w` on its package all the same. */
export function demandDespiteLease({ division, owner, lease }: Loan, part: string): void {
  if (!lease) return;
  const subject = { words: `${part}, which no loan covers, of an object` };
  demand(owner, WRITE, subject);
  demandOf(division, owner, WRITE, false, subject);
}

/** `demandFor`, as a question. In an audit only reading is taken for granted, so that each write is seen. */
export function allowedFor(loan: Loan, rights: Rights): boolean {
  if (isLeased(loan, rights) && (callInto(loan.division) || !isConfined())) return true;
  if (audit.on) return rights === READ;
  const permits = (division: Division, handed: boolean): boolean =>
    (handed && byHand(division, loan.owner, rights)) || table.can(division, loan.owner, rights);
  return permits(loan.division, loan.handed) && calls().every(({ division }) => permits(division, passesOn(loan)));
}
