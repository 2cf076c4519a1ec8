// Labels: which package made an object, exports it, or has been given it.
import { labels, type Package, packageNamed, table, walk } from "./cells";
import { crossings } from "./membrane/crossing";
import { MAIN } from "./policy";
import { getOwnPropertyDescriptor, isObject } from "./values";

/** What an object with no label belongs to: only packages label what they make. */
export const ownerOf = (object: object): Package =>
  crossings.get(object)?.owner ?? labels.get(object)?.cell ?? packageNamed(MAIN);

export function labelAll(value: unknown, cell: Package): void {
  walk(value, (object) => !labels.get(object) && !crossings.has(object) && (labels.set(object, cell.made), true));
}

/** Node's `module` leads to every other module. */
const isModule = (object: object): boolean => "_compile" in object && "require" in object;

/** Makes `value` and all that it holds `cell`'s, except for what another package has exported or been given. */
export function claim(value: unknown, cell: Package): void {
  walk(value, (object) => {
    if (crossings.has(object) || (labels.get(object)?.how ?? "made") !== "made" || isModule(object)) return false;
    labels.set(object, cell.exported);
    table.version++;
    return true;
  });
}

/** A module that was compiled to CommonJS gives its exports through getters. */
export function claimExports(exports: unknown, cell: Package): void {
  claim(exports, cell);
  if (!isObject(exports) || crossings.has(exports) || !getOwnPropertyDescriptor(exports, "__esModule")?.value) return;
  for (const key of Object.keys(exports)) {
    const { get } = getOwnPropertyDescriptor(exports, key)!;
    // Any other getter may load something, or warn.
    if (!get || !/^[^{]*(=>\s*[\w$]+|\{\s*return [\w$]+;?\s*\})$/.test(String(get))) continue;
    try {
      claim(get.call(exports), cell);
    } catch {
      // A cycle of imports has left it unset.
    }
  }
}

/** Gives `object`, and those of its parts that have the same owner, to `cell`. Code stays where it was written. */
export function give(object: object, cell: Package): void {
  const from = ownerOf(object);
  const label = { cell, how: "given" } as const;
  const start = crossings.get(object)?.target ?? object;
  walk(start, (part) => {
    const own = labels.get(part);
    const isPart =
      part === start || (typeof part !== "function" && !crossings.has(part) && (own?.cell ?? from) === from);
    if (own === label || !isPart) return false;
    labels.set(part, label);
    table.version++;
    return true;
  });
}
