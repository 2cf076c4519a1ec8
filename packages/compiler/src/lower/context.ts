// Where the rewriter stands. A function is written out once for each form that it needs, each time in a new context.
import type * as t from "@babel/types";
import type { Analysis, Binding, FunctionInfo, Scope } from "../analyse/model";
import { planStorage, type Storage, type StoragePlan } from "../analyse/storage";
import * as b from "../ast/build";
import { asIdentifier, type Names } from "../ast/names";
import { contains } from "../ast/walk";
import type { Helpers } from "../helpers";
import { type Stable, stable } from "../normalise/site";
import { findAccumulators } from "../optimise/box-accumulators";
import type { Knowledge } from "../optimise/knowledge";
import type { Journal } from "../explain";

/** What every context of a file shares. */
export class Unit {
  readonly #plans = new Map<FunctionInfo, StoragePlan>();
  readonly #twinNames = new Map<FunctionInfo, string>();
  /** How many more characters of source the optimiser may copy, which keeps the output linear in the input. */
  budget: number;
  readonly accumulators: Set<Binding>;
  /** Whether the file calls any form of effc. */
  readonly hasForms: boolean;

  constructor(
    readonly analysis: Analysis,
    readonly names: Names,
    readonly helpers: Helpers,
    readonly backend: "cps" | "generator",
    public optimise: boolean,
    readonly journal: Journal,
  ) {
    this.budget = 2 * (analysis.program.node.end ?? 0) + 8000;
    this.hasForms = [...analysis.calls.values()].some(({ form }) => form !== undefined);
    this.accumulators = optimise && this.hasForms ? findAccumulators(analysis) : new Set();
  }

  planOf(fn: FunctionInfo): StoragePlan {
    let plan = this.#plans.get(fn);
    if (!plan) this.#plans.set(fn, (plan = planStorage(fn, this.names)));
    return plan;
  }

  /** Twins of both kinds call each other, so a function that one backend cannot hold gets the other. */
  backendOf(fn: FunctionInfo): "cps" | "generator" {
    if (fn.keepsScopes) return "generator";
    if (this.backend === "cps" || fn.namesYield) return "cps";
    // A generator's parameters cannot yield.
    const suspends = (node: t.Node): boolean => this.analysis.calls.get(node)?.suspends === true;
    return (fn.node as t.Function).params.some((param) => contains(param, suspends)) ? "cps" : "generator";
  }

  twinName(fn: FunctionInfo): string {
    let name = this.#twinNames.get(fn);
    if (!name)
      this.#twinNames.set(fn, (name = this.names.fresh(`${asIdentifier(fn.name)}$${this.backendOf(fn).slice(0, 3)}`)));
    return name;
  }
}

export type Form = "direct" | "cps" | "generator" | "async";

/** What stands for `this`, `arguments`, `new.target` and `super`, where the word itself would not do. */
export type Lexical = { [Word in FunctionInfo["uses"] extends Set<infer U> ? U : never]?: () => t.Expression };

export class Context {
  readonly unit: Unit;
  readonly analysis: Analysis;
  readonly helpers: Helpers;
  /** Inside a twin, at any depth. Functions there get only a twin, or the output would double with each level. */
  inTwin: boolean;
  plan: StoragePlan | undefined;
  lexical: Lexical;
  /** In an async function, the variable that holds its task. */
  task: string | undefined;
  /** The handlers that the optimiser knows to be in force. */
  known: Knowledge | undefined;
  /** The scope of `parent` that this function is written out in: its own, unless it is a copy. */
  place: Scope | undefined;
  /** In a copy of a function that installs a handler, the function that each parameter is known to hold. */
  given: ReadonlyMap<Binding, FunctionInfo> | undefined;
  /** Functions that the optimiser knows to need no twin here. */
  readonly directOnly = new Set<FunctionInfo>();
  /** The twins that can be called by name, with no look at the function. */
  readonly siblings = new Map<Binding, string>();
  /** Variables of the compiler's own, to be declared at the top. A parameter or a field has no place for them. */
  readonly locals = new Set<string>();
  readonly temps = new Set<string>();
  holdsLocals = true;
  tempsInUse = 0;

  constructor(
    readonly parent: Context | undefined,
    readonly fn: FunctionInfo,
    readonly form: Form,
    unit = parent!.unit,
  ) {
    this.place = fn.scope.parent;
    this.unit = unit;
    this.analysis = unit.analysis;
    this.helpers = unit.helpers;
    this.inTwin = form !== "direct" || parent?.inTwin === true;
    this.lexical = fn.thisOwner === fn ? {} : parent!.lexical;
  }

  /** The context of the function that declares `binding`. */
  ownerOf({ scope }: Binding): Context | undefined {
    if (this.fn === scope.fn) return this;
    let owner = this.parent;
    while (owner && owner.fn !== scope.fn) owner = owner.parent;
    return owner;
  }

  /** The variable that `name` would mean in the output, at `from`. A global is none. */
  meaningOf(name: string, from: Scope | undefined): Binding | undefined {
    for (let scope = from; scope?.fn === this.fn; scope = scope.parent) {
      const binding = scope.bindings.get(name);
      if (binding) return binding;
    }
    return this.parent?.meaningOf(name, this.place);
  }

  /** Whether this code is written out inside `fn`, or inside a copy of it. */
  isInside(fn: FunctionInfo): boolean {
    return this.fn === fn || this.parent?.isInside(fn) === true;
  }

  storageOf(binding: Binding | undefined): Storage | undefined {
    return binding && this.inTwin ? this.ownerOf(binding)?.plan?.get(binding) : undefined;
  }

  /** The field that holds `binding`, if the optimiser has moved it into an object. */
  boxOf(binding: Binding | undefined): string | undefined {
    return binding && this.unit.accumulators.has(binding) && this.ownerOf(binding)?.form === "direct"
      ? `${binding.name}$`
      : undefined;
  }

  /** A variable for use within one statement. */
  temp(): Stable {
    const name = this.unit.names.shared(`t$${++this.tempsInUse}`);
    this.locals.add(name);
    this.temps.add(name);
    return { ...stable(name), temp: true };
  }

  /** A variable that nothing else uses. */
  local(hint: string): string {
    if (!this.holdsLocals) return this.parent!.local(hint);
    const name = this.unit.names.fresh(hint);
    this.locals.add(name);
    return name;
  }

  declareLocals(): t.Statement[] {
    return this.locals.size > 0 ? [b.declareAll(this.locals)] : [];
  }
}
