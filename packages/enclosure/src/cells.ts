// The packages of the running program, and which of them owns an object.
import type { Division } from "./division";
import { GLOBALS, MAIN } from "./policy";
import { makeStamp } from "./stamp";
import { Cell, CellTable } from "./table";
import { getOwnPropertyDescriptor, getPrototypeOf, isObject, ownKeys } from "./values";

export interface Label {
  cell: Package;
  /** An object that was merely made passes to a package that exports it. One that `transfer` has given stays. */
  how: "made" | "exported" | "given";
}

export class Package extends Cell {
  readonly made: Label = { cell: this, how: "made" };
  readonly exported: Label = { cell: this, how: "exported" };
  /** Transitive, and known once one of its files has loaded. */
  readonly dependencies = new Set<string>();
  /** Whether any of its files has loaded with effc's checks in it. */
  isGuarded = false;
  /** Set when the config has a policy for it. */
  confinement: Division | undefined;
  /** Whether that is only the default policy, which gives way to that of a package which depends on it. */
  hasDefault = false;
  /** The last division that was found to run this package as its own code, and the table's version then. */
  openTo: Division | undefined;
  openAt = -1;
}

export const table = new CellTable();
export const packages = new Map<string, Package>();

/** Those of the declaring package's objects that an enclosure is handed. */
export const handedCell = new Package("(handed)");
export const globalsCell = new Package(GLOBALS);

/** What the build says about the whole program. */
export const program = { main: MAIN };

export function packageNamed(name: string): Package {
  if (name === GLOBALS) return globalsCell;
  if (name === effcCell.name) return effcCell;
  if (name === MAIN) name = program.main;
  let found = packages.get(name);
  if (!found) packages.set(name, (found = new Package(name)));
  return found;
}

/** The folders of the packages that have loaded. Empty in a bundle. */
export const folders = new Map<string, Package>();

/** The package that holds `file`: the nearest that has loaded, or that is in node_modules. */
export function locate(file: string): Package | undefined {
  const separator = file.startsWith("/") ? "/" : "\\";
  const parts = file.split(separator);
  for (let end = parts.length; end > 0; end--) {
    const known = folders.get(parts.slice(0, end).join(separator));
    if (known) return known;
    if (parts[end - 1] !== "node_modules" || end === parts.length) continue;
    const name = parts.slice(end, end + (parts[end].startsWith("@") ? 2 : 1)).join("/");
    return packageNamed(name === MAIN || name === program.main ? `node_modules/${name}` : name);
  }
  return undefined;
}

/** Built-ins, and the objects of effc itself. Everyone holds them as they are. A stamp would slow V8's own. */
export const shared = new WeakSet<object>();

/** effc's own files are nobody's, wherever it is installed. */
export const effcCell = new Package("effc");

/** A regular expression with one more field loses V8's fast paths, so those have no owner, and cross as copies. */
export const takesLabel = (value: unknown): value is object =>
  isObject(value) && !shared.has(value) && getPrototypeOf(value) !== RegExp.prototype;

export const labels = makeStamp<Label>();

/** Calls `visit` on `start` and on what it holds, and goes no deeper where `visit` says false. Runs no getter. */
export function walk(start: unknown, visit: (object: object) => boolean): void {
  for (const pending = [start]; pending.length > 0;) {
    const object = pending.pop();
    if (!takesLabel(object) || !visit(object)) continue;
    if (ArrayBuffer.isView(object)) {
      // Node carves small Buffers out of one pool, which is nobody's.
      if (object.byteLength === object.buffer.byteLength) pending.push(object.buffer);
      continue;
    }
    for (const key of ownKeys(object)) pending.push(getOwnPropertyDescriptor(object, key)?.value);
    const prototype = getPrototypeOf(object);
    if (prototype === Map.prototype || prototype === Set.prototype) {
      (object as Map<unknown, unknown>).forEach((value, key) => pending.push(value, key));
    }
  }
}
