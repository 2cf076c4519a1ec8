// The one place where the compiler knows the runtime.
import type * as t from "@babel/types";
import type * as runtime from "effc/runtime/v1";
import * as b from "./ast/build";
import type { Names } from "./ast/names";

export type Helper = keyof typeof runtime;
export const RUNTIME = "effc/runtime/v1";

export class Helpers {
  readonly #locals = new Map<Helper, string>();
  readonly #names: Names;

  constructor(names: Names) {
    this.#names = names;
  }

  get used(): boolean {
    return this.#locals.size > 0;
  }

  get(helper: Helper): t.Identifier {
    let local = this.#locals.get(helper);
    if (local === undefined) this.#locals.set(helper, (local = this.#names.fresh(`$${helper}`)));
    return b.id(local);
  }

  call(helper: Helper, ...args: b.Argument[]): t.CallExpression {
    return b.callWith(this.get(helper), args);
  }

  /** The statement that brings in those that were used. */
  import(specifier: string, isModule: boolean): t.Statement {
    const locals = [...this.#locals].sort(([a], [z]) => (a < z ? -1 : 1));
    if (!isModule) {
      const pattern = b.objectPattern(locals.map(([helper, local]) => b.property(helper, b.id(local))));
      return b.declare("const", pattern, b.call(b.id("require"), b.str(specifier)));
    }
    return {
      type: "ImportDeclaration",
      source: b.str(specifier),
      specifiers: locals.map(([helper, local]) => ({ type: "ImportSpecifier", imported: b.id(helper), local: b.id(local) })),
    };
  }
}
