// Where the builder stands. A function is written out once for each form that it needs, each time in a new context.
import type * as t from "@babel/types";
import { findBoxes } from "../analyse/boxes";
import { readHandler, type WrittenHandler } from "../analyse/handlers";
import type { Analysis, Binding, Call, FunctionInfo, Scope } from "../analyse/model";
import { planStorage, sharesVariable, type Storage, type StoragePlan } from "../analyse/storage";
import * as b from "../ast/build";
import { asIdentifier, type Names } from "../ast/names";
import { contains } from "../ast/walk";
import type { Helpers } from "../helpers";
import type { Form, FormKind, Module, Stable } from "../ir/model";
import { stable } from "../ir/sites";

/** Puts a statement's labels around the loop, or whatever it is, that stands for it. */
export type Relabel = (statement: t.Statement) => t.Statement;

/** The ways into the walk, for the files that it dispatches to. See visit.ts. */
export interface Visitors {
  node(ctx: Context, node: t.Node, name: string | undefined): t.Node;
  returned(ctx: Context, node: t.Node): t.Expression;
  statement(ctx: Context, node: t.Statement, relabel: Relabel): t.Statement[];
  statements(ctx: Context, scope: Scope, nodes: t.Statement[]): t.Statement[];
}

export type Backend = "cps" | "generator";

/** Twins of both kinds call each other, so a function that one backend cannot hold gets the other. */
export function backendOf(fn: FunctionInfo, backend: Backend, analysis: Analysis): Backend {
  if (fn.keepsScopes) return "generator";
  // A resumption may have to reset a variable that a closure shares, and only a cell can be reset.
  if (backend === "cps" || fn.namesYield || sharesVariable(fn)) return "cps";
  // A generator's parameters cannot yield.
  const suspends = (node: t.Node): boolean =>
    analysis.calls.get(node)?.suspends === true || analysis.iterations.has(node);
  return (fn.node as t.Function).params.some((param) => contains(param, suspends)) ? "cps" : "generator";
}

/** What every context of a file shares. */
export class Unit {
  readonly #plans = new Map<FunctionInfo, StoragePlan>();
  readonly #twinNames = new Map<FunctionInfo, string>();
  readonly analysis: Analysis;
  readonly names: Names;
  readonly helpers: Helpers;
  readonly boxes: Set<Binding>;
  readonly handlers = new Map<Call, WrittenHandler>();
  /** Whether the file calls any form of effc. */
  readonly hasForms: boolean;

  constructor(
    readonly module: Module,
    readonly backend: Backend,
    readonly optimise: boolean,
    readonly isPackage: boolean,
    readonly visitors: Visitors,
  ) {
    ({ analysis: this.analysis, names: this.names, helpers: this.helpers } = module);
    const calls = [...this.analysis.calls.values()].filter(({ form }) => form !== undefined);
    this.hasForms = calls.length > 0;
    this.boxes = optimise && this.hasForms ? findBoxes(this.analysis) : new Set();
    for (const call of optimise ? calls : []) {
      const handler = call.form === "handle" && readHandler(call, this.analysis);
      if (handler) this.handlers.set(call, handler);
    }
  }

  planOf(fn: FunctionInfo): StoragePlan {
    let plan = this.#plans.get(fn);
    if (!plan) this.#plans.set(fn, (plan = planStorage(fn, this.names)));
    return plan;
  }

  backendOf(fn: FunctionInfo): Backend {
    return backendOf(fn, this.backend, this.analysis);
  }

  /** `load$cps`, or for a method `Orders$$load$cps`, which the runtime shows in a stack trace as `Orders.load`. */
  twinName(fn: FunctionInfo): string {
    let name = this.#twinNames.get(fn);
    if (name) return name;
    const owner = /^Class(Private)?Method$/.test(fn.node.type) ? (fn.scope.parent!.node as t.Class).id : undefined;
    const source = `${owner ? `${owner.name}$$` : ""}${asIdentifier(fn.name)}`;
    this.#twinNames.set(fn, (name = this.names.fresh(`${source}$${this.backendOf(fn).slice(0, 3)}`)));
    return name;
  }
}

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
  /** Inside a `finally`, or a `catch` that ends in `throw`. */
  isCleaningUp = false;
  /** Inside a statement that runs code when it is left: a `try`, or a `for…of`. */
  isGuarded = false;
  /** In a generator, the variable that holds its run. */
  run: string | undefined;
  /** In the twin of a control clause that borrows its continuation, the variable that holds that. */
  resume: Binding | undefined;
  /** The twins that can be called by name, with no look at the function. */
  readonly siblings = new Map<Binding, string>();
  /** Variables of the compiler's own, to be declared at the top. A parameter or a field has no place for them. */
  readonly locals = new Set<string>();
  readonly temps = new Set<string>();
  holdsLocals = true;
  tempsInUse = 0;
  /** In direct code: whether this is the body of a form, and so may have sites, and whether it has any. */
  holdsSites = false;
  hasSites = false;

  constructor(
    readonly parent: Context | undefined,
    readonly fn: FunctionInfo,
    readonly form: Exclude<FormKind, "passing">,
    unit = parent!.unit,
  ) {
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

  storageOf(binding: Binding | undefined): Storage | undefined {
    return binding && this.inTwin ? this.ownerOf(binding)?.plan?.get(binding) : undefined;
  }

  /** The field that holds `binding`, if it has been moved into an object. */
  boxOf(binding: Binding | undefined): string | undefined {
    return binding && this.unit.boxes.has(binding) && this.ownerOf(binding)?.form === "direct"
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

  /** Hands what has been built here to the passes. */
  addForm(name: string | undefined, params: b.Parameter[], block: t.BlockStatement): Form {
    const { forms } = this.unit.module;
    const isOutermost = this.parent?.inTwin !== true;
    const { form: kind, fn: source, locals } = this;
    forms.push({ id: forms.length, kind, source, name, params, block, locals, isOutermost, isNormal: false });
    return forms.at(-1)!;
  }
}
