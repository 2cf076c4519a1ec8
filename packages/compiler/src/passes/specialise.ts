// Takes the regions. Gives each member a copy that takes the handler as its first argument. In a copy each `perform` has
// its evidence, and each call of a member goes to that one's copy. The originals stay, for every other caller.
//
//   function count() { return perform State.get() + 1; }
//   function count$State(handler$) { return perform State.get() [lift 0] + 1; }
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { asIdentifier } from "../ast/names";
import { mapChildren, realParams } from "../ast/walk";
import { handedCopy, handlerOf, keptContinuation } from "../ir/evidence";
import type { Form, FormKind, Module, Pass, Region } from "../ir/model";
import { isKind, isSite, sitesOf } from "../ir/sites";

/** A copy of `node` whose sites can be changed. The printer shows a comment once, so the copy has none. */
function copyNode<N extends t.Node>(node: N): N {
  const copy = mapChildren(node, copyNode);
  copy.leadingComments = copy.trailingComments = copy.innerComments = undefined;
  if (isSite(copy)) copy.site = { ...copy.site };
  return copy;
}

function copyForm(module: Module, region: Region, form: Form, kind: FormKind): Form {
  const [effect] = region.handler.effects.keys();
  const suffix = region.kind === "passing" ? "$passing" : "";
  const { variables } = form;
  const copy: Form = {
    ...form,
    id: module.forms.length,
    kind,
    name: module.names.fresh(`${asIdentifier(form.source.name) || "body"}$${asIdentifier(effect.name)}${suffix}`),
    params: [handlerOf(module), ...(realParams(form as unknown as t.Function) as b.Parameter[]).map(copyNode)],
    block: copyNode(form.block),
    locals: new Set(form.locals),
    variables: variables && { ...variables, temps: new Set(variables.temps) },
    clause: undefined,
    region,
  };
  module.forms.push(copy);
  return copy;
}

/** Has the one call of a wrapper hand it the copy of the body, which can only be written where the body is. */
function handCopy(module: Module, region: Region): void {
  const { wrapper } = region.handler;
  const originals = module.forms.filter((form) => form.kind === "direct" && form.isOutermost && !form.region);
  originals.find((form) => sitesOf(form).includes(region.site))!.params.push(handedCopy(module));
  const call = originals.flatMap(sitesOf).find(({ site }) => site.kind === "call" && site.callee === wrapper);
  if (call && isKind(call, "call")) call.site.hands = region;
}

function specialiseRegion(module: Module, region: Region): void {
  const { handler, copies, evidence, clauses } = region;
  for (const member of region.members) {
    const copy = copyForm(module, region, member, region.kind);
    copies.set(member.source, copy);
    if (member.source !== handler.body || !handler.holdsBody) module.homes.get(member.source.binding!.scope)!.push(copy);
  }
  for (const node of [...copies.values()].flatMap(sitesOf)) {
    if (isKind(node, "perform")) node.site.evidence = evidence.get(node.site.source);
    else if (isKind(node, "call")) node.site.copy = node.site.callee && copies.get(node.site.callee);
  }
  // A control clause stays a twin, so that a chain of resumptions can move to the heap. It starts by leaving the body.
  for (const [name, clause] of clauses) {
    const copy = copyForm(module, region, clause, "frames");
    const resume = (): t.Identifier => b.id((copy.params[1] as t.Identifier).name);
    if (!clause.clause) copy.block.body.unshift(b.set(resume(), keptContinuation(module, region, name, resume())));
    copy.block.body.unshift(b.run(module.helpers.call("leave", handlerOf(module))));
    clauses.set(name, copy);
  }
}

export const specialise: Pass = (module) => {
  for (const region of module.regions) specialiseRegion(module, region);
  // Only now, so that a `handle` inside a copy stays general.
  for (const region of module.regions) {
    region.site.site.region = region;
    if (region.handler.wrapper) handCopy(module, region);
  }
  return module;
};
