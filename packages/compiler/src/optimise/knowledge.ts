// Lift inference. While the optimiser copies code under a `handle`, it knows the handlers from there inward, and so
// how many layers lie between each `perform` and its handler.
import type * as t from "@babel/types";
import { type Request, requestOf } from "../analyse/forms";
import type { Analysis, Binding, Call, FunctionInfo, Scope } from "../analyse/model";
import { functionOf } from "../analyse/resolve";
import { asIdentifier } from "../ast/names";
import { isFunctionLiteral, realParams, unwrap } from "../ast/walk";
import type { Context } from "../lower/context";
import { type Clause, isConstant, isMovable, operationsOf, sizeOf, type WrittenHandler } from "./handler";

/** Longer functions are not copied. */
const MAX_COPY = 4000;

/** One known handler, and the code that has been specialised to it. */
export class Layer {
  /** The functions that stand at the top of its specialised body. */
  readonly declarations: t.Statement[] = [];
  /** The name of each clause's inlined form, once something needs it. */
  readonly inlined = new Map<Clause, string>();
  /** The name of each copy, by function and by the capabilities that it is given. */
  readonly copies = new Map<FunctionInfo, Map<string, string>>();
  /** For an effect of another file, what the run time must confirm: each operation, and whether it must be `"multi"`. */
  readonly assumed = new Map<string, { effect: Binding; multi: boolean }>();
  /** The variable that holds its scope. */
  readonly scope: string;
  readonly suffix: string;
  /** The function that resumes a continuation of its body. */
  readonly resume: string;
  /** Whether its body may perform by a way that was not resolved. */
  isOpen = false;

  constructor(
    readonly handler: WrittenHandler,
    /** Where the `handle` stands. */
    readonly site: Context,
    /** Whether its body is in continuation-passing style. */
    readonly passesContinuations: boolean,
    /** Whether a continuation may be resumed under other handlers, so that nothing is known outside this one. */
    readonly moves = false,
  ) {
    this.scope = site.unit.names.fresh("scope$");
    this.suffix = `$${asIdentifier(handler.effects[0]?.name ?? "")}`;
    this.resume = site.unit.names.fresh(`resume${this.suffix}`);
  }

  get outer(): Layer | undefined {
    return this.site.known?.layer;
  }
}

export interface Capability {
  layer: Layer;
  effect: Binding;
}

export interface Knowledge {
  /** The innermost handler in force, if it is known. */
  layer: Layer | undefined;
  capabilities: ReadonlyMap<Binding, Capability>;
  /** In a copy of a clause: the handler that it belongs to. */
  clauseOf?: Layer;
  /** Whether this code is outside the copies that abort by returning. */
  throwsAborts?: boolean;
  /** In a copy of a control clause: what to make of a call of `resume`. */
  resume?: { binding: Binding | undefined; rewrite(call: t.CallExpression, answer: t.Expression): t.Expression };
}

export interface Evidence {
  layer: Layer;
  effect: Binding;
  clause: Clause;
  lift: number;
}

/** Whether `binding` is the same variable, of the same call, in `ctx` as at the `handle`. */
const isShared = (ctx: Context, { site }: Layer, binding: Binding): boolean =>
  ctx.ownerOf(binding) === site.ownerOf(binding);

/** The handler that `request` reaches from `ctx`, or why that is not known. */
export function inferLift(ctx: Context, { target, operation }: Request): Evidence | string {
  const { analysis, known } = ctx;
  const binding = analysis.bindings.get(target);
  if (!known?.layer) return "no handle in this file is known to be around it";
  if (!isConstant(binding)) return "its effect is not a constant";
  const capability = known.capabilities.get(binding);
  const effect = capability?.effect ?? binding;
  const declared = operationsOf(effect, analysis);
  if (declared && !declared.has(operation)) return "its effect has no such operation";

  let reached = !capability;
  for (let layer: Layer | undefined = known.layer, lift = 0; layer; layer = layer.outer, lift++) {
    reached ||= layer === capability!.layer;
    const clause = reached ? layer.handler.clauses.get(operation) : undefined;
    if (known.layer.moves && (lift > 0 || clause?.kind === "plain"))
      return "the continuation around it may be resumed elsewhere";
    if (!clause) continue;
    const { effects } = layer.handler;
    if (layer === capability?.layer || (effects.includes(effect) && isShared(ctx, layer, effect))) {
      return clause.kind === "opaque" || clause.kind === "data"
        ? "its clause is not written in place"
        : { layer, effect, clause, lift };
    }
    if (!declared || !effects.every((other) => other !== effect && operationsOf(other, analysis))) {
      return "a handler on the way may be for the same effect";
    }
  }
  return "none of the known handlers around it has a clause for it";
}

/** The function that an argument is, if it is one of this file. */
export function functionArgument(node: t.Node, analysis: Analysis): FunctionInfo | undefined {
  const value = unwrap(node);
  return isFunctionLiteral(value) ? analysis.functions.get(value) : functionOf(analysis.bindings.get(value), analysis);
}

/** `start`, the functions of this file that it may call, and those that it hands to them or to a `handle`. */
export function reachableFrom(start: FunctionInfo, analysis: Analysis): FunctionInfo[] {
  const found = new Set([start]);
  for (const fn of found) {
    for (const { target, form, node } of fn.calls) {
      if (!target && form !== "handle") continue;
      const handed = (node as t.CallExpression).arguments.map((argument) => functionArgument(argument, analysis));
      for (const next of [target, ...handed]) if (next) found.add(next);
    }
  }
  return [...found];
}

export const callsItself = (fn: FunctionInfo, analysis: Analysis): boolean =>
  fn.recursive && reachableFrom(fn, analysis).some(({ calls }) => calls.some(({ target }) => target === fn));

/** Whether `fn`, or a function that it reaches, may perform an operation whose name passes `test`. */
export const mayPerform = (fn: FunctionInfo, analysis: Analysis, test: (operation: string) => boolean): boolean =>
  reachableFrom(fn, analysis).some(({ calls }) =>
    calls.some(({ form, node }) => {
      const request = form === "perform" && requestOf(node);
      return request && test(request.operation);
    }),
  );

function isHandled(layer: Layer | undefined, operation: string): boolean {
  return layer !== undefined && (layer.handler.clauses.has(operation) || isHandled(layer.outer, operation));
}

/** Whether `bindings`, as `ctx` sees them, are what their names mean at `scope` of `site`. */
export const fitsAt = (site: Context, scope: Scope, ctx: Context, bindings: Iterable<Binding>): boolean =>
  [...bindings].every((binding) =>
    binding.kind === "global"
      ? site.meaningOf(binding.name, scope) === undefined
      : site.meaningOf(binding.name, scope) === binding && site.ownerOf(binding) === ctx.ownerOf(binding),
  );

/** Whether a copy of `fn`, as `ctx` sees it, can stand at `scope` of `site`. None is copied inside itself, or there would be no end. */
export function canCopy(site: Context, scope: Scope, ctx: Context, fn: FunctionInfo): boolean {
  if (site.isInside(fn) || fn.strict !== scope.fn.strict || fn.uses.size > 0 || !isMovable(fn, ctx.analysis))
    return false;
  return (
    sizeOf(fn.node) <= Math.min(MAX_COPY, ctx.unit.budget) &&
    fitsAt(site, scope, ctx, fn.binding ? [fn.binding, ...fn.free] : fn.free)
  );
}

/** Whether `fn`, called from `ctx`, can be copied to the innermost known `handle` and gains by it. */
export function isWorthCopying(ctx: Context, layer: Layer, fn: FunctionInfo): boolean {
  if (layer.copies.has(fn)) return !fn.binding || isShared(ctx, layer, fn.binding);
  return (
    canCopy(layer.site, layer.handler.call.scope, ctx, fn) &&
    mayPerform(fn, layer.site.analysis, (operation) => isHandled(layer, operation))
  );
}

/** The parameters of `fn` that are sure to hold a known capability. */
export function passedCapabilities(
  fn: FunctionInfo,
  given: (Capability | undefined)[],
  analysis: Analysis,
): [Binding, Capability][] {
  return realParams(fn.node as t.Function).flatMap((param, index): [Binding, Capability][] => {
    const binding = analysis.bindings.get(param);
    const capability = given[index];
    return capability && isConstant(binding) ? [[binding, capability]] : [];
  });
}

export function capabilityArguments(ctx: Context, { node }: Call): (Capability | undefined)[] {
  const args = (node as t.CallExpression).arguments;
  const spread = args.findIndex(({ type }) => type === "SpreadElement");
  return args
    .slice(0, spread < 0 ? undefined : spread)
    .map((arg) => ctx.known!.capabilities.get(ctx.analysis.bindings.get(unwrap(arg))!));
}

/** The name of the copy of `fn` for `given`. `make` declares it, the first time. */
export function copyOf(
  layer: Layer,
  fn: FunctionInfo,
  given: (Capability | undefined)[],
  make: (name: string, prepare: (ctx: Context) => void) => void,
): string {
  const { site } = layer;
  const passed = passedCapabilities(fn, given, site.analysis);
  const key = passed.map(([{ name }, { layer: owner, effect }]) => `${name} ${owner.scope} ${effect.name}`).join();
  const copies = layer.copies.get(fn) ?? new Map<string, string>();
  layer.copies.set(fn, copies);
  let name = copies.get(key);
  if (name === undefined) {
    copies.set(key, (name = site.unit.names.fresh(`${asIdentifier(fn.name) || "body"}${layer.suffix}`)));
    site.unit.budget -= sizeOf(fn.node);
    const capabilities = new Map([...(site.known?.capabilities ?? []), ...passed]);
    make(name, (ctx) => {
      ctx.known = { layer, capabilities };
      ctx.place = layer.handler.call.scope;
    });
  }
  return name;
}
