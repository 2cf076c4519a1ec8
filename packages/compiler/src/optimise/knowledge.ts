// Lift inference. While the optimiser copies code under a `handle`, it knows the handlers from there inward, and so
// how many layers lie between each `perform` and its handler.
import type * as t from "@babel/types";
import { type Request, requestOf } from "../analyse/forms";
import type { Analysis, Binding, Call, FunctionInfo } from "../analyse/model";
import { lookUp } from "../analyse/resolve";
import { asIdentifier } from "../ast/names";
import { realParams, unwrap } from "../ast/walk";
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
  /** The functions whose copies this code is in. None is copied again inside itself, or there would be no end. */
  copying: ReadonlySet<FunctionInfo>;
  /** In a copy of a clause: the handler that it belongs to. */
  clauseOf?: Layer;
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
const isShared = (ctx: Context, { site }: Layer, binding: Binding): boolean => ctx.ownerOf(binding) === site.ownerOf(binding);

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
    if (!clause) continue;
    const { effects } = layer.handler;
    if (layer === capability?.layer || (effects.includes(effect) && isShared(ctx, layer, effect))) {
      return clause.kind === "opaque" || clause.kind === "data" ? "its clause is not written in place" : { layer, effect, clause, lift };
    }
    if (!declared || !effects.every((other) => other !== effect && operationsOf(other, analysis))) {
      return "a handler on the way may be for the same effect";
    }
  }
  return "none of the known handlers around it has a clause for it";
}

/** `start` and the functions of this file that it may call. */
export function reachableFrom(start: FunctionInfo): FunctionInfo[] {
  const found = new Set([start]);
  for (const fn of found) for (const { target, suspends } of fn.calls) if (target && suspends) found.add(target);
  return [...found];
}

export const callsItself = (fn: FunctionInfo): boolean =>
  fn.recursive && reachableFrom(fn).some(({ calls }) => calls.some(({ target }) => target === fn));

/** Whether `fn`, or a function that it calls, may perform an operation whose name passes `test`. */
export const mayPerform = (fn: FunctionInfo, test: (operation: string) => boolean): boolean =>
  reachableFrom(fn).some(({ calls }) =>
    calls.some(({ form, node }) => {
      const request = form === "perform" && requestOf(node);
      return request && test(request.operation);
    }),
  );

function isHandled(layer: Layer | undefined, operation: string): boolean {
  return layer !== undefined && (layer.handler.clauses.has(operation) || isHandled(layer.outer, operation));
}

/** Whether every name in `fn` would mean the same at the `handle`, which may itself stand in a copy. */
function fitsAt(layer: Layer, fn: FunctionInfo): boolean {
  const { scope } = layer.handler.call;
  if (fn.strict !== scope.fn.strict) return false;
  return [fn.binding!, ...fn.free].every((binding) => {
    const meaning = binding.kind === "global" ? undefined : binding;
    if (lookUp(scope, binding.name) !== meaning) return false;
    for (let outer = layer.outer; outer; outer = outer.outer) {
      if ((lookUp(outer.handler.call.scope, binding.name) ?? meaning) !== meaning) return false;
    }
    return true;
  });
}

function encloses(fn: FunctionInfo, inner: FunctionInfo | undefined): boolean {
  return inner !== undefined && (inner === fn || encloses(fn, inner.parent));
}

/** Whether a copy of `fn`, called from `ctx`, can stand at the innermost known `handle` and gains by it. */
export function isWorthCopying(ctx: Context, layer: Layer, fn: FunctionInfo): boolean {
  if (!fn.binding || !isShared(ctx, layer, fn.binding)) return false;
  if (layer.copies.has(fn)) return true;
  if (layer.site.known?.copying.has(fn) || encloses(fn, layer.site.fn)) return false;
  if (sizeOf(fn.node) > Math.min(MAX_COPY, ctx.unit.budget) || !isMovable(fn, ctx.analysis) || fn.uses.size > 0) return false;
  return fitsAt(layer, fn) && mayPerform(fn, (operation) => isHandled(layer, operation));
}

/** The parameters of `fn` that are sure to hold a known capability. */
export function passedCapabilities(fn: FunctionInfo, given: (Capability | undefined)[], analysis: Analysis): [Binding, Capability][] {
  return realParams(fn.node as t.Function).flatMap((param, index): [Binding, Capability][] => {
    const binding = analysis.bindings.get(param);
    const capability = given[index];
    return capability && isConstant(binding) ? [[binding, capability]] : [];
  });
}

export function capabilityArguments(ctx: Context, { node }: Call): (Capability | undefined)[] {
  const args = (node as t.CallExpression).arguments;
  const spread = args.findIndex(({ type }) => type === "SpreadElement");
  return args.slice(0, spread < 0 ? undefined : spread).map((arg) => ctx.known!.capabilities.get(ctx.analysis.bindings.get(unwrap(arg))!));
}

/** The name of the copy of `fn` for `given`. `make` declares it, the first time. */
export function copyOf(layer: Layer, fn: FunctionInfo, given: (Capability | undefined)[], make: (name: string, known: Knowledge) => void): string {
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
    make(name, { layer, capabilities, copying: new Set([...(site.known?.copying ?? []), fn]) });
  }
  return name;
}
