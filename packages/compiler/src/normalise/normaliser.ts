import type * as t from "@babel/types";
import type { Names } from "../ast/names";
import { clone } from "../ast/walk";
import type { Helpers } from "../helpers";
import { untranslatable } from "../messages";
import type { Site, Stable } from "../ir/model";
import { siteFinder, stable } from "../ir/sites";

/** The state of normalising one function. */
export class Normaliser {
  readonly hasSite: (node: t.Node) => boolean;
  readonly temps = new Set<string>();
  readonly copy = clone;
  /** Temporaries are used again by the next statement, so that frames stay small. */
  inUse = 0;
  #labels = 0;

  constructor(
    readonly names: Names,
    readonly helpers: Helpers,
    /** Whether a site may stay at the end of `a && site` or `a ? site : site`. */
    readonly keepsBranches: boolean,
    /** Which sites must come to stand alone. The default is all. */
    matters?: (site: Site) => boolean,
  ) {
    this.hasSite = siteFinder(matters);
  }

  temp(): Stable {
    const name = this.names.shared(`s$${++this.inUse}`);
    this.temps.add(name);
    return stable(name);
  }

  label(hint: string): string {
    return this.names.shared(`${hint}$${++this.#labels}`);
  }

  unsupported(node: t.Node): Error {
    return untranslatable(node);
  }
}
