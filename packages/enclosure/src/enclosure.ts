// `enclosure(policy, body)`.
import { audit, noteMemory, usageOf } from "./audit";
import { calls, isConfined } from "./call";
import { effcCell, handedCell, labels, type Package, packageNamed, packages, shared, table } from "./cells";
import { Division } from "./division";
import { twin } from "./handlers";
import { lockDown, stage } from "./install";
import { enter, enterTwin } from "./membrane/boundary";
import { crossings } from "./membrane/crossing";
import { MAIN, memoryEntry, parsePolicy, PolicyError } from "./policy";
import { refuseSyscall } from "./syscalls/gate";
import { currentFolder } from "./syscalls/paths";
import { covers } from "./syscalls/rules";
import { EXECUTE, spell, WRITE } from "./table";
import { defineProperty, type Fn, isObject } from "./values";
import { deny } from "./violation";

/** What the compiler found that a function mentions. */
export interface Mentions {
  /** Packages, and then their transitive dependencies. */
  packages?: string[];
  /** Reads what it imports from the project's other files, which may lead to more. */
  values?: () => unknown[];
}

/** What the compiler knows about one call of `enclosure`. */
export interface Site extends Mentions {
  name?: string;
  where: string;
  /** Packages that a policy here may name, loaded or not. */
  known?: string[];
  /** Packages that the body calls, which have loaded by the time that it runs. */
  called?: string[];
  home?: Package;
  /** The last division that was made here, which this keeps in the table. */
  latest?: Division;
}

export const mentionsOf = new WeakMap<object, Mentions>();
export const divisionOf = new WeakMap<object, Division>();

function follow(value: unknown, found: Set<string>, seen: Set<unknown>): void {
  if (!isObject(value) || seen.has(value)) return;
  seen.add(value);
  const inner = divisionOf.get(value);
  const mentions = mentionsOf.get(value);
  const owner = crossings.get(value)?.owner ?? labels.get(value)?.cell;
  if (inner) for (const cell of inner.code) void (inner.written.has(cell) || found.add(cell.name));
  else if (mentions) collect(mentions, found, seen);
  else if (owner && typeof value === "function")
    for (const name of [owner.name, ...owner.dependencies]) found.add(name);
}

function collect({ packages = [], values }: Mentions, found: Set<string>, seen: Set<unknown>): void {
  for (const name of packages) found.add(name);
  try {
    for (const value of values?.() ?? []) follow(value, found, seen);
  } catch (error) {
    // A cycle of imports has left one unset. It is read again on the first call.
    if (!(error instanceof ReferenceError)) throw error;
  }
}

/** An enclosure inside another may not ask for more than that one has. */
export function checkNarrows(inner: Division): void {
  for (const { division: outer } of calls()) {
    if (outer === inner) continue;
    for (const [cell, rights] of inner.rights as Map<Package, number>) {
      if (cell === handedCell || !cell.valid || rights === 0) continue;
      const held = table.rights(outer, cell);
      if (audit.on) noteMemory(outer, cell, inner.written.has(cell) ? 0 : rights);
      if (audit.on || (rights & ~held) === 0) continue;
      const more = rights & ~held;
      deny(outer, {
        access: more & WRITE ? "write" : more & EXECUTE ? "execute" : "read",
        owner: cell.name,
        what: `enter enclosure "${inner.name}", which asks for "${spell(rights)}" on package "${cell.name}"`,
        allow: `memory: { ${memoryEntry(cell.name, held | rights)} }`,
      });
    }
    const beyond = !audit.on && inner.rules.find((need) => !outer.rules.some((rule) => covers(rule, need)));
    if (beyond) refuseSyscall(outer, `enclosure "${inner.name}", which asks for more`, beyond);
  }
}

const NOT_COMPILED =
  "enclosure() needs effc to compile the program and its packages, and that has not happened. Use `effc run`, " +
  "`node --import effc/register` or effc's plugin for your bundler. If you do, effc did not find this file from " +
  "the entry: set `enclosure: { always: true }` in effc.config.";

function checkGuarded({ called = [], where }: Site): void {
  const name = called.find((each) => !packageNamed(each).isGuarded);
  if (name === undefined) return;
  throw new PolicyError(
    `${where}: package "${name}" was loaded without effc's checks. If it is external to a bundle, bundle it.`,
  );
}

export function createEnclosure(policy: unknown, body: unknown, site?: Site): Fn {
  if (!stage.installed) throw new PolicyError(NOT_COMPILED);
  const where = site?.where ?? "enclosure()";
  const parsed = parsePolicy(policy, where, new Set([...packages.keys(), ...(site?.known ?? [])]));
  if (typeof body !== "function")
    throw new PolicyError(`${where}: the body of an enclosure is a function, not ${typeof body}.`);
  const division = new Division(
    site?.name ?? (body.name || where),
    site?.home ?? packageNamed(MAIN),
    parsed,
    currentFolder(),
    where,
  );
  if (site) site.latest = division;
  if (audit.on) usageOf(division);

  const readMentions = (): void => {
    const found = new Set<string>();
    collect(site ?? {}, found, new Set());
    follow(body, found, new Set());
    found.delete(effcCell.name);
    division.mention(found);
  };
  readMentions();
  let isReady = false;
  const prepare = (): void => {
    if (!isReady) {
      if (site) checkGuarded(site);
      readMentions();
      lockDown();
      isReady = true;
    }
    if (isConfined()) checkNarrows(division);
  };

  // A body that is another division's stand-in for a function goes through that boundary too.
  const target = body as Fn;
  const enclosed = {
    enclosed(this: unknown, ...args: unknown[]): unknown {
      prepare();
      return enter(division, target, this, args);
    },
  }.enclosed;
  defineProperty(enclosed, "name", { value: division.name });
  defineProperty(enclosed, "length", { value: body.length });
  divisionOf.set(enclosed, division);
  // It can only narrow, so anyone may hold it as it is.
  shared.add(
    Object.freeze(
      twin(enclosed, function (this: unknown, ...args: unknown[]) {
        prepare();
        return enterTwin(division, target, this, args);
      }),
    ),
  );
  return enclosed;
}
