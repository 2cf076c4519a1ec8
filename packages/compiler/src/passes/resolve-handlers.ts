// Takes the IR. Gives each known handler a region, where that pays: the forms that its body reaches by known calls, and
// the evidence for their `perform`s. No form changes.
//
// A region is `direct` if no continuation is needed, and `passing` if every call that may suspend stays inside it.
import type * as t from "@babel/types";
import { type Clause, isSelfContained, type WrittenHandler } from "../analyse/handlers";
import type { Analysis, FunctionInfo } from "../analyse/model";
import { mayResumeTwice, resumptionOf } from "../analyse/resumption";
import { contains, isClass, isFunction } from "../ast/walk";
import type { Evidence, Form, FormKind, HandleOperation, Module, Pass, Region, Site } from "../ir/model";
import { isKind, isSite, sitesOf } from "../ir/sites";
import { findCapabilities, inferLift } from "./infer-lifts";

/** A longer function is not copied. All the copies of a file are at most twice its length, and this much more. */
const MAX_COPY = 4000;

const sizeOf = ({ source: { node } }: Form): number => (node.end ?? 0) - (node.start ?? 0);

/** A function or class inside a copy would be written out twice, and a template would have two arrays of strings. */
const isUnique = (node: t.Node): boolean =>
  isFunction(node) || isClass(node) || node.type === "TaggedTemplateExpression";

/** Whether something in `node` has to see an exception, or to be told that it is left. */
function unwinds(node: t.Node): boolean {
  if (node.type === "ArrayPattern") return contains(node, isSite);
  const leaves = (inner: t.Node): boolean => isSite(inner) || inner.type === "ReturnStatement" || "label" in inner;
  return node.type === "TryStatement" || (node.type === "ForOfStatement" && contains(node, leaves));
}

class Resolver {
  readonly #forms = new Map<FunctionInfo, Form[]>();
  readonly #bodies = new Map<FunctionInfo, WrittenHandler>();
  readonly sites: Site<HandleOperation>[];
  budget: number;

  constructor(readonly module: Module) {
    const outermost = module.forms.filter(({ isOutermost }) => isOutermost);
    for (const form of outermost) this.#forms.set(form.source, [...(this.#forms.get(form.source) ?? []), form]);
    const direct = outermost.filter(({ kind }) => kind === "direct");
    this.sites = direct.flatMap(sitesOf).filter((node) => isKind(node, "handle"));
    for (const { handler } of this.sites.map(({ site }) => site)) {
      if (handler!.holdsBody && isSelfContained(handler!.body, module.analysis))
        this.#bodies.set(handler!.body, handler!);
    }
    this.budget = 2 * (module.analysis.program.node.end ?? 0) + MAX_COPY;
  }

  /** `handler`, and those whose bodies it is written in, innermost first. */
  #layers(handler: WrittenHandler | undefined): WrittenHandler[] {
    return handler ? [handler, ...this.#layers(this.#bodies.get(handler.call.scope.fn))] : [];
  }

  /** The form of `fn` to copy, if it can be copied. */
  copyable(fn: FunctionInfo, kind: FormKind, isInPlace: boolean): Form | undefined {
    const form = this.#forms.get(fn)?.find((each) => each.kind === kind);
    if (!form || sizeOf(form) > MAX_COPY || fn.uses.size > 0 || !isSelfContained(fn, this.module.analysis))
      return undefined;
    const { binding } = fn;
    const hasHome = binding && /^(const|function)$/.test(binding.kind) && this.module.homes.has(binding.scope);
    const isAlone = ![form.block, ...form.params].some((node) => contains(node, isUnique));
    return (isInPlace || hasHome) && isAlone ? form : undefined;
  }

  /** What the body reaches, with the evidence for it. */
  survey(site: Site<HandleOperation>, kind: Region["kind"]): Region | undefined {
    const { analysis, lookUps } = this.module;
    const handler = site.site.handler!;
    const formKind = kind === "direct" ? "direct" : "frames";
    const body = this.copyable(handler.body, formKind, handler.holdsBody);
    if (!body) return undefined;
    const reached = new Set([body]);
    for (const { site: call } of sitesWithin(reached)) {
      const callee = call.kind === "call" && call.callee && this.copyable(call.callee, formKind, false);
      if (callee) reached.add(callee);
    }
    const members = [...reached];
    const layers = this.#layers(handler);
    const capabilities = findCapabilities(layers, members, analysis);
    const evidence = new Map<t.Node, Evidence>();
    for (const node of members.flatMap(sitesOf).filter((each) => isKind(each, "perform"))) {
      const found = inferLift(node.site, layers, capabilities, analysis);
      if (typeof found === "string") lookUps.set(node.site.source, found);
      else evidence.set(node.site.source, found);
    }
    return {
      handler,
      site,
      kind,
      members,
      evidence,
      copies: new Map(),
      clauses: new Map(),
      keepers: new Set(),
      waits: [],
    };
  }
}

/** The sites of each of `forms`, also of those that are added on the way. */
function* sitesWithin(forms: Set<Form>): Generator<Site> {
  for (const form of forms) yield* sitesOf(form);
}

/** Whether nothing in the region can reach its handler but by a `perform` that has evidence, or has to unwind. */
function isClosed({ members, evidence }: Region): boolean {
  const sources = new Set(members.map(({ source }) => source));
  const isKnown = ({ suspends, target, node }: FunctionInfo["calls"][number]): boolean =>
    !suspends || evidence.has(node) || (target !== undefined && sources.has(target));
  return members.every(
    ({ source, block }) => source.iterations.length === 0 && source.calls.every(isKnown) && !contains(block, unwinds),
  );
}

/**
 * A continuation that is kept may be resumed under other handlers, and from a twin. So the region must need no handler but
 * its own, and the clauses that it calls in their direct form must have nothing to capture.
 */
function runsAnywhere({ evidence, handler: { clauses } }: Region, analysis: Analysis): boolean {
  const isSafe = ({ kind, fn }: Clause): boolean =>
    kind === "plain" || !fn?.suspendsAt || (kind === "control" && resumptionOf(fn, analysis).use !== "never");
  return (
    [...evidence.values()].every(({ lift, clause }) => lift === 0 && clause !== "plain") &&
    [...clauses!.values()].every(isSafe)
  );
}

/** Leaves out the members that gain nothing, since they lead to no `perform` with evidence. */
function withoutIdle(region: Region): Region {
  const useful = new Set<FunctionInfo>();
  const isUseful = ({ node, target }: FunctionInfo["calls"][number]): boolean =>
    region.evidence.has(node) || (target !== undefined && useful.has(target));
  for (let size = -1; size < useful.size;) {
    size = useful.size;
    for (const { source } of region.members) if (source.calls.some(isUseful)) useful.add(source);
  }
  return { ...region, members: region.members.filter(({ source }) => useful.has(source)) };
}

function regionOf(resolver: Resolver, site: Site<HandleOperation>): Region | undefined {
  const { analysis } = resolver.module;
  const { clauses, effects } = site.site.handler!;
  const operations = new Map([...effects.values()].flatMap((each) => [...each]));
  const controls = [...(clauses ?? [])].filter(([name, { kind }]) => kind === "control" && operations.has(name));
  const uses = controls.map(([, { fn }]) => resumptionOf(fn!, analysis));
  if (uses.every(({ use }) => use === "tail")) {
    const region = resolver.survey(site, "direct");
    // A recursion that is captured as it descends must be able to outgrow the native stack.
    const staysNative = region && isClosed(region) && !region.members.some(({ source }) => source.recursive);
    if (controls.length === 0 || staysNative) return region && withoutIdle(region);
  }

  const region = resolver.survey(site, "passing");
  const passesByValue = ({ variables }: Form): boolean => variables!.cells.length === 0 && !variables!.areShadowed;
  if (!region || !isClosed(region) || !region.members.every(passesByValue)) return undefined;
  for (const [index, [name, { fn }]] of controls.entries()) {
    if (uses[index].use === "never") continue;
    if (!fn!.suspendsAt && runsAnywhere(region, analysis)) {
      region.keepers.add(name);
      continue;
    }
    const form = resolver.copyable(fn!, "frames", true);
    if (!form) return undefined;
    if (!form.clause && !(uses[index].binding && form.variables!.cells.length === 0 && runsAnywhere(region, analysis)))
      return undefined;
    // The general way refuses a second resumption that the operation does not allow.
    if (mayResumeTwice(uses[index]) && (!operations.get(name) || form.variables!.isSingle)) return undefined;
    region.clauses.set(name, form);
  }
  return region;
}

export const resolveHandlers: Pass = (module) => {
  if (!module.forms.some(({ source }) => source.calls.some(({ form }) => form === "handle"))) return module;
  const resolver = new Resolver(module);
  for (const site of resolver.sites) {
    const region = regionOf(resolver, site);
    if (!region || region.evidence.size === 0) continue;
    const size = region.members.reduce((sum, form) => sum + sizeOf(form), 0);
    if (size > resolver.budget) continue;
    resolver.budget -= size;
    module.regions.push(region);
  }
  return module;
};
