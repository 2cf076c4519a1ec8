// The cell table as a program sees it. Each operation acts for the division that is running, as an instruction does.
import { calls } from "./call";
import { globalsCell, type Package, packageNamed, packages, table } from "./cells";
import { demand } from "./check";
import { Division } from "./division";
import { checkNarrows, divisionOf } from "./enclosure";
import { lockDown } from "./install";
import { lendTo, reclaim } from "./lending/leases";
import { enter } from "./membrane/boundary";
import { give, ownerOf } from "./ownership";
import { GLOBALS, MAIN, type Permission, PolicyError } from "./policy";
import { didYouMean, nearest } from "./suggest";
import { parseRights, READ, type Rights, type Row, spell, TableError, WRITE } from "./table";
import { isObject } from "./values";

/** An enclosure, or its name; the name of a package that the config confines; or `"root"`. */
export type DivisionName = string | ((...args: never[]) => unknown);

export interface Table {
  /** Such as `"r-x"`. */
  rights(division: DivisionName, cell: string): string;
  /** The package that owns `object`. */
  ownerOf(object: object): string;
  /** Runs `body` in `division`, which may not have more than the running one. */
  switch<T>(division: DivisionName, body: () => T): T;
  /** Keeps only `rights` on `cell`. */
  protect(cell: string, rights: Permission): void;
  /** Offers rights that the running division has. They count once `to` receives them. */
  grant(cell: string, to: DivisionName, rights: Permission): void;
  /** As `grant`, and gives up every right on `cell`. */
  transfer(cell: string, to: DivisionName, rights: Permission): void;
  /** Makes `object`, with its parts, the property of the package `to`. Needs `rw` on its owner. */
  transfer(object: object, to: string): void;
  receive(cell: string, from: DivisionName, rights: Permission): void;
  /** Ends what `lend(object, …)` began, for every borrower. */
  reclaim(object: object): void;
  /** Takes `cell` out of use. No other enclosure may have a right on it. */
  invalidate(cell: string): void;
  revalidate(cell: string, rights: Permission): void;
  /** Whether no other enclosure has, or is offered, any of `rights`. */
  exclusive(cell: string, rights: Permission): boolean;
  /** The table, drawn. */
  toString(): string;
}

function cellNamed(name: string): Package {
  if (name === MAIN || name === GLOBALS || packages.has(name)) return packageNamed(name);
  throw new PolicyError(
    `Unknown package ${JSON.stringify(name)}.${didYouMean(nearest(String(name), packages.keys()))}`,
  );
}

function rowOf(division: DivisionName): Row {
  const rows = [table.root, ...table.rows()];
  const row = typeof division === "string" ? rows.findLast(({ name }) => name === division) : divisionOf.get(division);
  if (row) return row;
  const meant =
    typeof division === "string"
      ? nearest(
          division,
          rows.map(({ name }) => name),
        )
      : undefined;
  throw new PolicyError(
    `${typeof division === "string" ? `"${division}"` : "That"} is not an enclosure.${didYouMean(meant)}`,
  );
}

function rightsOf(text: string): Rights {
  const rights = parseRights(text);
  if (rights !== undefined) return rights;
  throw new PolicyError(`Unknown permission ${JSON.stringify(text)}. Write "none", or any of the letters of "rwx".`);
}

const running = (): Row => calls()[0]?.division ?? table.root;

function transferObject(object: object, to: Package): void {
  if (!to.valid) throw new TableError(`transfer: "${to.name}" is invalid. Revalidate it first.`);
  demand(ownerOf(object), READ | WRITE, { words: "the ownership of an object" });
  give(object, to);
}

/** The project first, and then whichever packages the rows have something to do with, or all if they are few. */
function columns(): Package[] {
  const isUsed = (cell: Package): boolean => !cell.valid || table.rows().some((row) => row.rights.has(cell));
  const main = packageNamed(MAIN);
  const others = [...packages.values()].filter((cell) => cell !== main && (packages.size <= 8 || isUsed(cell)));
  return [main, ...others, ...(isUsed(globalsCell) ? [globalsCell] : [])];
}

export function lend<T extends object>(object: T, to: DivisionName): T {
  if (to === undefined) throw new TypeError("lend(object, to) needs an enclosure, or the name of a confined package.");
  const row = rowOf(to);
  if (!(row instanceof Division)) throw new TableError("lend: root may change everything already.");
  lendTo(row, object);
  return object;
}

export const operations: Table = {
  rights: (division, cell) => spell(table.rights(rowOf(division), cellNamed(cell)), "-"),
  ownerOf(object) {
    if (!isObject(object)) throw new TypeError(`Only an object has an owner, not ${typeof object}.`);
    return ownerOf(object).name;
  },
  switch<T>(division: DivisionName, body: () => T): T {
    const row = rowOf(division);
    if (row === running() && row === table.root) return body();
    if (!(row instanceof Division)) throw new TableError(`switch: "${running().name}" cannot become root.`);
    lockDown();
    checkNarrows(row);
    return enter(row, body, undefined, []) as T;
  },
  protect: (cell, rights) => table.protect(running(), cellNamed(cell), rightsOf(rights)),
  grant: (cell, to, rights) => table.grant(running(), cellNamed(cell), rowOf(to), rightsOf(rights)),
  transfer(what: string | object, to: DivisionName, rights?: Permission) {
    if (isObject(what)) transferObject(what, cellNamed(to as string));
    else table.transfer(running(), cellNamed(what), rowOf(to), rightsOf(rights!));
  },
  receive: (cell, from, rights) => table.receive(running(), cellNamed(cell), rowOf(from), rightsOf(rights)),
  reclaim,
  invalidate: (cell) => table.invalidate(running(), cellNamed(cell)),
  revalidate: (cell, rights) => table.revalidate(running(), cellNamed(cell), rightsOf(rights)),
  exclusive: (cell, rights) => table.exclusive(running(), cellNamed(cell), rightsOf(rights)),
  toString: () => table.draw(columns()),
};
