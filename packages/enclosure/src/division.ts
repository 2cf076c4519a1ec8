// A security division: one enclosure, or one package that the config confines.
import type { Call } from "./call";
import { globalsCell, handedCell, type Package, packageNamed, table } from "./cells";
import type { Lease } from "./lending/leases";
import { Crossings } from "./membrane/crossing";
import type { ParsedPolicy, Rule } from "./policy";
import { resolveRule } from "./syscalls/rules";
import { ALL, READ, type Rights, Row } from "./table";

export class Division extends Row {
  readonly rules: Rule[];
  /** The packages that it runs as its own code, the first one mentioned first. They share objects with no check. */
  readonly code = new Set<Package>();
  /** What the policy says, in place of the default. */
  readonly written = new Map<Package, Rights>();
  /** What stands, inside, for each object from outside; and outside, for each object from inside. */
  readonly views = new Crossings();
  readonly wrappers = new Crossings();
  /** The objects that `lend` has given it. */
  leases: WeakMap<object, Lease> | undefined;
  /** A call that has ended and left nothing behind, to be used again. */
  spare: Call | undefined;
  /** The package that it confines everywhere, if it comes from the config. */
  confines: Package | undefined;

  /** `home` is the declaring package, and `base` what paths are relative to. */
  constructor(
    name: string,
    readonly home: Package,
    policy: ParsedPolicy,
    readonly base: string,
    readonly where: string,
  ) {
    super(policy.name ?? name);
    this.rules = policy.rules.map((rule) => resolveRule(rule, base));
    for (const [cell, rights] of policy.memory) this.written.set(packageNamed(cell), rights);
    for (const [cell, rights] of this.written) table.set(this, cell, rights);
    table.set(this, handedCell, this.written.get(home) === 0 ? 0 : READ);
    table.add(this);
  }

  mention(names: Iterable<string>): void {
    for (const name of names) {
      const cell = packageNamed(name);
      if (cell === this.home || cell === globalsCell || this.code.has(cell)) continue;
      this.code.add(cell);
      if (!this.written.has(cell)) table.set(this, cell, ALL);
    }
  }

  /** Whether `cell` is its own code, which it can use with no check. */
  runs(cell: Package): boolean {
    if (cell.openTo === this && cell.openAt === table.version) return true;
    if (!this.code.has(cell) || !table.can(this, cell, ALL)) return false;
    cell.openTo = this;
    cell.openAt = table.version;
    return true;
  }

  /** The owner of what is made inside it. */
  get maker(): Package {
    for (const cell of this.code) if (table.can(this, cell, ALL)) return cell;
    return this.home;
  }
}
