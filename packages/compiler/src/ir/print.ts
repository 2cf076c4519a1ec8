// Shows the IR as a program, for `effc explain --after`. A variable has its binding's id after a `#`, a site is a call
// of its kind, and a form that stands inside another is shown by its number alone.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { isFunction, mapChildren } from "../ast/walk";
import type { Form, HomeMark, Module, Operation, Region, Stable } from "./model";
import { isSite } from "./sites";

const titleOf = ({ id, name, source }: Form): string =>
  `${name ?? (source.name || (source.parent ? "anonymous" : "top"))}@${id}`;

function headOf(site: Operation, regions: Region[]): string {
  switch (site.kind) {
    case "call":
      return site.copy ? `call[copy ${titleOf(site.copy)}]` : `call[${site.via}]`;
    case "perform": {
      const { evidence, hoisted } = site;
      if (evidence) return `perform[lift ${evidence.lift}, ${evidence.isQuiet ? "quiet " : ""}${evidence.clause}]`;
      return hoisted ? `perform[remembered in ${hoisted.handler}]` : "perform";
    }
    case "handle":
      return site.region ? `handle[region ${regions.indexOf(site.region)}]` : site.handler ? "handle[known]" : "handle";
    case "resume":
      return "resume";
  }
}

const comment = (value: string): t.Comment => ({ type: "CommentLine", value: ` ${value}` });

function describe(region: Region, index: number): string {
  const line = region.handler.call.node.loc?.start.line;
  const members = region.members.map(titleOf).join(", ");
  return `region ${index}: ${region.kind}, for the handle at line ${line}, with ${members}`;
}

export function show({ forms, regions, top }: Module): t.Program {
  const byBlock = new Map(forms.map((form): [t.Node, Form] => [form.block, form]));
  function visit(node: t.Node): t.Node {
    const inner = byBlock.get(isFunction(node) ? node.body : node);
    if (inner) {
      const block = b.block([b.run(b.id(titleOf(inner)))]);
      return isFunction(node) ? { ...node, params: [], body: block } : block;
    }
    const { binding, name } = node as Stable;
    if (binding) return b.id(`${name}#${binding}`);
    const copy = mapChildren(node, visit);
    if (copy.type === "ObjectProperty") copy.shorthand = false;
    if (copy.type === "BlockStatement") copy.body = copy.body.filter((child) => !(child as HomeMark).home);
    return isSite(copy) ? { ...copy, callee: b.id(headOf(copy.site, regions)) } : copy;
  }
  const statements = (block: t.BlockStatement): t.Statement[] => (visit({ ...block }) as t.BlockStatement).body;
  const body = forms.map((form): t.Statement => {
    const { kind, region, clause, params, block } = form;
    const notes = [
      kind,
      region && `in region ${regions.indexOf(region)}`,
      clause && `a clause, use ${clause.use.value}`,
    ];
    const shown = b.declaration(b.func(titleOf(form), params.map(visit) as b.Parameter[], statements(block)));
    return { ...shown, leadingComments: [comment(notes.filter(Boolean).join(", "))] };
  });
  if (body.length > 0) body[0].leadingComments!.unshift(...regions.map(describe).map(comment));
  return { type: "Program", sourceType: "module", directives: [], body: forms.length > 0 ? body : statements(top) };
}
