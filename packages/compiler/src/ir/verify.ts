// The invariants of the IR, which the tests check after every pass.
import type * as t from "@babel/types";
import { eachChild, eachOwnChild } from "../ast/walk";
import type { Form, Module, Site } from "./model";
import { isKind, isSite, lastSites, sitesOf } from "./sites";

/** The sites of a normal form that stand where they may: as the whole of a statement, or at the end of its branches. */
function placedSites(node: t.Node, found: Set<Site>): Set<Site> {
  const top = node.type === "ReturnStatement" ? node.argument : node.type === "ExpressionStatement" && node.expression;
  if (top) for (const site of lastSites(top.type === "AssignmentExpression" ? top.right : top)) found.add(site);
  else eachOwnChild(node, (child) => placedSites(child, found));
  return found;
}

function* faultsOf(form: Form, { forms, regions }: Module): Generator<string> {
  const sites = sitesOf(form);
  const placed = form.isNormal ? placedSites(form.block, new Set()) : undefined;
  if (form.region && !regions.includes(form.region)) yield "it belongs to an unknown region";
  if (form.kind === "frames" && !form.variables) yield "it has no list of its variables";
  for (const node of sites) {
    const where = `the ${node.site.kind} at line ${node.loc?.start.line}`;
    if (placed && !placed.has(node)) yield `${where} does not stand alone`;
    if (isKind(node, "resume") && !form.clause && !form.region) yield `${where} is outside a clause`;
    if (isKind(node, "handle") && node.site.region && (form.kind !== "direct" || form.region))
      yield `${where} is specialised, but not in an original direct form`;
    if (isKind(node, "call")) {
      const { copy } = node.site;
      if (copy && (copy.region !== form.region || !forms.includes(copy))) yield `${where} leaves its region`;
      if (!copy && form.kind === "passing") yield `${where} would lose its continuation`;
    }
    if (isKind(node, "perform")) {
      const { evidence, hoisted } = node.site;
      if (evidence && !form.region) yield `${where} has evidence, but no handler is passed here`;
      if (!evidence && form.kind === "passing") yield `${where} would lose its continuation`;
      if (evidence && evidence.lift > 0 && evidence.clause !== "plain") yield `${where} would jump past a handler`;
      if (hoisted && !Object.values(hoisted).every((local) => form.locals.has(local)))
        yield `${where} lacks its variables`;
    }
  }
}

/** Throws if `pass` has left the IR in a state that a later one could miscompile. */
export function verify(module: Module, pass: string): void {
  const fail = (fault: string): never => {
    throw new Error(`After ${pass}: ${fault}.`);
  };
  const owned = new Set<t.Node>();
  for (const form of module.forms) {
    for (const fault of faultsOf(form, module)) fail(`in ${form.name ?? (form.source.name || "a function")}, ${fault}`);
    for (const node of sitesOf(form)) {
      if (owned.has(node)) fail(`the site at line ${node.loc?.start.line} stands in two places`);
      owned.add(node);
    }
  }
  const visit = (node: t.Node): void => {
    if (isSite(node) && !owned.has(node)) fail(`the site at line ${node.loc?.start.line} belongs to no form`);
    eachChild(node, visit);
  };
  visit(module.top);
}
