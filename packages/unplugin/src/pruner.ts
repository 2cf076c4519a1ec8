// Whole-program pruning in one build. Twins are dropped as each module passes, on an analysis made beforehand from the
// entries. Other plugins can add or change modules, so at the end it is checked against what the bundler really loaded.
import { readFileSync, realpathSync } from "node:fs";
import { relative } from "node:path";
import type { Pruned } from "@effc/driver";
import { isFile, UsageError } from "@effc/project";
import { WholeProgram, type Pruning } from "@effc/prune";

const isWithin = (used: Pruned, allowed: Pruned): boolean => {
  if (allowed === "all" || used === "all") return allowed === "all";
  const places = new Set(allowed);
  return used.every((place) => places.has(place));
};

export class Pruner {
  readonly #program = new WholeProgram();
  readonly #request: { entries: string[]; compiles: (file: string) => boolean };
  readonly #pruning: Pruning;
  readonly #used = new Map<string, Pruned>();
  readonly #unexpected = new Map<string, string>();

  constructor(entries: string[], compiles: (file: string) => boolean) {
    this.#request = { entries, compiles };
    this.#pruning = this.#program.analyse({ files: [], ...this.#request });
  }

  warning(): string | undefined {
    const warning = this.#pruning.warning((file) => relative(".", file));
    return warning && `${warning}\nThe build is correct as it is. To do without pruning, set wholeProgram: false.`;
  }

  prunedIn(file: string, code: string): Pruned {
    const withoutMark = (text: string) => text.replace(/^\uFEFF/, "");
    const asAnalysed =
      this.#pruning.covers(file) && isFile(file) && withoutMark(readFileSync(file, "utf8")) === withoutMark(code);
    if (!asAnalysed) this.#unexpected.set(file, code);
    const planned = this.#pruning.of(file);
    const pruned = asAnalysed || planned === "all" ? planned : [];
    this.#used.set(file, pruned);
    return pruned;
  }

  /** Throws if a twin that was dropped turns out to be needed. */
  verify(): void {
    if (this.#unexpected.size === 0) return;
    const files = [...this.#unexpected.keys()];
    const exposed = files.filter((file) => !this.#pruning.covers(file));
    // A file that nothing was seen to import may stand in for any that never came.
    const loaded = new Set([...this.#used.keys()].filter(isFile).map((file) => realpathSync(file)));
    const mayBeReplaced = (file: string) => exposed.length > 0 && !loaded.has(file) && this.#request.compiles(file);
    const actual = this.#program.analyse({ ...this.#request, files, exposed, texts: this.#unexpected, mayBeReplaced });
    if ([...this.#used].every(([file, pruned]) => isWithin(pruned, actual.of(file)))) return;
    throw new UsageError(
      `effc dropped twins that this build may need, because an alias or another plugin added or changed ${files[0]}` +
        `${files.length > 1 ? ` and ${files.length - 1} more` : ""}. Set wholeProgram: false in effc's options.`,
    );
  }
}
