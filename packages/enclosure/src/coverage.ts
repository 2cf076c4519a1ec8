// Which packages the config has policies for, whether or not they have loaded.
import { audit } from "./audit";
import { effcCell, type Package, packageNamed } from "./cells";
import { DEFAULT, MAIN, PolicyError } from "./policy";

export interface Coverage {
  /** The names in the config's `packages`. */
  policies: string[];
  unconfined: string[];
  /** In a bundle, the packages that Node must not load from disk, where they have no checks. */
  bundledOnly?: string[];
}

let coverage: Coverage = { policies: [], unconfined: [] };

export function noteCoverage(given: Coverage): void {
  if (coverage.policies.length === 0) coverage = given;
}

const isAmong = (names: string[], cell: Package): boolean =>
  names.includes(cell.name) ||
  (names.includes(DEFAULT) &&
    cell !== effcCell &&
    cell !== packageNamed(MAIN) &&
    !coverage.unconfined.includes(cell.name));

/** Node is about to load a file of `cell`. */
export function demandBundled(cell: Package): void {
  if (!coverage.bundledOnly || !isAmong(coverage.bundledOnly, cell)) return;
  throw new PolicyError(
    `Package "${cell.name}" would be loaded from outside the bundle, where no policy can be enforced. ` +
      "Import it by a literal name, so that it is bundled, or run the program with `effc run`.",
  );
}

export function assertConfined(name: string): void {
  if (typeof name !== "string")
    throw new PolicyError(`assertConfined takes the name of a package, not ${typeof name}.`);
  const cell = packageNamed(name);
  // A package that has loaded says for itself.
  if (audit.on || (cell.isGuarded ? cell.confinement !== undefined : isAmong(coverage.policies, cell))) return;
  const reason =
    coverage.policies.length > 0
      ? `enclosure.packages in effc.config has no policy for it, only for "${coverage.policies.join('", "')}".`
      : "no policy is in force. Give it one under enclosure.packages in effc.config, do not set `unconfined`, and " +
        "use `effc run`, `node --import effc/register` or effc's plugin for your bundler.";
  throw new PolicyError(`Package "${name}" is not confined: ${reason}`);
}
