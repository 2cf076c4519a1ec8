// The one place where the compiler knows the runtime.
import type * as t from "@babel/types";
import type * as runtime from "effc/runtime/v2";
import * as b from "./ast/build";
import { asIdentifier, type Names } from "./ast/names";
import { clone } from "./ast/walk";

export type Helper = keyof typeof runtime;
export const RUNTIME = "effc/runtime/v2";

/** What `clause` is told of a control clause: that it only calls its continuation, or calls it as its last act. */
export const BORROWS = 1;
export const RESUMES_LAST = 2;

/** The bit of a handler's `kind` which says that its clauses need no switch of handlers. */
const QUIET = 4096;

const family = (helper: Helper, names: string): [string, Helper][] => names.split(" ").map((name) => [name, helper]);

/** The helper that brings the twins of the built-in methods of each name into a bundle. */
export const FAMILIES: ReadonlyMap<string, Helper> = new Map([
  ...family("adoptSearch", "forEach some every find findLast findIndex findLastIndex"),
  ...family("adoptBuild", "map filter flatMap"),
  ...family("adoptReduce", "reduce reduceRight"),
  ...family("adoptSort", "sort toSorted"),
  ...family("adoptFrom", "from groupBy"),
  ...family("adoptReplace", "replace replaceAll"),
  ...family("adoptCall", "call apply bind"),
  ...family("adoptStorage", "run exit enterWith runInAsyncScope"),
]);

/** The arguments of a request, as `send` and `ask` take them. */
export function counted(args: b.Argument[]): t.Expression[] {
  const [first] = args;
  if (!first) return [b.num(0)];
  return args.length === 1 && first.type !== "SpreadElement" ? [b.num(1), first] : [b.num(2), b.array(args)];
}

/** The helpers that a file imports, and the small functions that it declares for itself beside them. */
export class Helpers {
  readonly #locals = new Map<Helper, string>();
  readonly #declared = new Map<unknown, t.FunctionExpression>();
  readonly #names: Names;
  /** How often one has been asked for, which tells whether what was just built mentions any. */
  mentions = 0;

  constructor(
    names: Names,
    readonly namesBuiltins: boolean,
    readonly onlyPlain: boolean,
  ) {
    this.#names = names;
  }

  get used(): boolean {
    return this.#locals.size > 0;
  }

  get(helper: Helper): t.Identifier {
    this.mentions++;
    let local = this.#locals.get(helper);
    if (local === undefined) this.#locals.set(helper, (local = this.#names.fresh(`$${helper}`)));
    return b.id(local);
  }

  call(helper: Helper, ...args: b.Argument[]): t.CallExpression {
    return b.callWith(this.get(helper), args);
  }

  /** `method`, which was read by `name`. If that is a built-in's, it has its twin, even in another realm. */
  adopted(name: string | undefined, method: t.Expression): t.Expression {
    const family = name === undefined ? undefined : FAMILIES.get(name);
    // `call` brings every family, and only the built-ins of the language have other realms.
    if (!family || (!this.namesBuiltins && family === "adoptStorage")) return method;
    return this.call(this.namesBuiltins ? family : "adopt", method);
  }

  #declare(key: unknown, hint: string, make: (name: string) => t.FunctionExpression): t.Identifier {
    this.mentions++;
    if (!this.#declared.has(key)) this.#declared.set(key, make(this.#names.fresh(hint)));
    return b.id(this.#declared.get(key)!.id!.name);
  }

  /**
   * A function that performs `operation` from direct code. It takes the operands of the site, and then the handler if
   * that is known. With `resumes`, the handler is known and has a control clause that resumes last.
   */
  performer(operation: string, count: number, resumes = false): t.Identifier {
    return this.#declare(`${operation} ${count} ${resumes}`, `${asIdentifier(operation)}$perform`, (name) => {
      const params = ["maker", "target", ...Array.from({ length: count }, (_, index) => `a${index + 1}`), "handler"];
      const [maker, target, handler, inside] = ["maker", "target", "handler", "inside"].map((word) => () => b.id(word));
      const args = (): t.Expression[] => params.slice(2, -1).map(b.id);
      const isMissing = (value: t.Expression): t.Expression => b.binary("===", value, b.undef());
      const found = b.assign(handler(), this.call("find", maker(), b.str(operation)));
      const lookUp = b.when(b.logical("&&", isMissing(handler()), isMissing(found)), [
        b.ret(this.call("ask", maker(), target(), b.str(operation), ...counted(args()))),
      ]);
      const called = (): t.Expression => clauseCall(handler(), operation, args(), resumes);
      const isQuiet = b.binary("&", b.member(handler(), "kind"), b.num(QUIET));
      const goBack = (): t.Statement => b.run(this.call("swap", inside()));
      return b.func(name, params.map(b.id), [
        ...(resumes ? [] : [lookUp, b.when(isQuiet, [b.ret(called())])]),
        b.declare("const", "inside", this.call("swap", b.member(handler(), "outside"))),
        b.declareAll(["answer"]),
        // With a `finally` here, a loop that V8 inlines this into takes up to twice as long.
        b.tryCatch([b.set(b.id("answer"), called())], "error", [goBack(), b.raise(b.id("error"))]),
        goBack(),
        b.ret(b.id("answer")),
      ]);
    });
  }

  /** A name that is defined throughout this file. It is no import, since a host may turn one into a property. */
  home(): t.Identifier {
    return this.#declare("home", "effc$", (name) => b.func(name, [], []));
  }

  /** The strings of a tagged template. They are written out once, so that every form of a function has the same array. */
  strings(quasi: t.TemplateLiteral): t.Expression {
    const read = this.#declare(quasi, "strings$", (name) => {
      const blank = { ...clone({ ...quasi, expressions: [] }), expressions: quasi.expressions.map(() => b.num(0)) };
      return b.func(name, [], [b.ret({ type: "TaggedTemplateExpression", tag: this.get("strings"), quasi: blank })]);
    });
    return b.call(read);
  }

  /** The statements that bring in what was used. */
  preamble(specifier: string, isModule: boolean): t.Statement[] {
    const locals = [...this.#locals].sort(([a], [z]) => (a < z ? -1 : 1));
    const declared = [...this.#declared.values()].map(b.declaration);
    if (!isModule) {
      const pattern = b.objectPattern(locals.map(([helper, local]) => b.property(helper, b.id(local))));
      return [b.declare("const", pattern, b.call(b.id("require"), b.str(specifier))), ...declared];
    }
    const specifiers = locals.map(([helper, local]): t.ImportSpecifier => {
      return { type: "ImportSpecifier", imported: b.id(helper), local: b.id(local) };
    });
    return [{ type: "ImportDeclaration", source: b.str(specifier), specifiers }, ...declared];
  }
}

/** Calls a clause of `handler`. One that `resumes` last gets a continuation that gives its argument back. */
export function clauseCall(handler: t.Expression, name: string, args: b.Argument[], resumes: boolean): t.Expression {
  const clause = b.member(b.member(handler, "clauses"), name);
  if (!resumes) return b.callWith(clause, args);
  return b.callWith(b.member(clause, "control"), [b.arrow([b.id("answer")], b.id("answer")), ...args]);
}
