// The one place where the compiler knows the runtime.
import type * as t from "@babel/types";
import type * as runtime from "effc/runtime/v1";
import * as b from "./ast/build";
import type { Names } from "./ast/names";
import { eachChild } from "./ast/walk";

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

  /** `code`, with the helpers that it uses as parameters: the engine folds those into the code, and not an import. */
  captured(code: t.Expression): t.Expression {
    const all = new Set(this.#locals.values());
    const used = new Set<string>();
    const visit = (node: t.Node): void => {
      if (node.type === "Identifier" && all.has(node.name)) used.add(node.name);
      eachChild(node, visit);
    };
    visit(code);
    return b.callWith(b.arrow([...used].map(b.id), code), [...used].map(b.id));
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
      specifiers: locals.map(([helper, local]) => ({
        type: "ImportSpecifier",
        imported: b.id(helper),
        local: b.id(local),
      })),
    };
  }
}
