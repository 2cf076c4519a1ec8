// Takes direct copies. A `throw` through many frames is slow, so there an abort gives the handler itself as its result,
// and each copy that gets that returns it. A site that cannot return from where it stands, as inside a `try`, goes back
// to the general way, which throws.
//
//   return x * product(rest);   =>   s1 = x; s2 = product(rest); if (s2 === handler$) return s2; return s1 * s2;
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { isWrapper, mapChildren } from "../ast/walk";
import { handlerOf } from "../ir/evidence";
import type { Form, Module, Pass, Region, Site } from "../ir/model";
import { isKind, isSite, siteIn, sitesIn, sitesOf } from "../ir/sites";
import { deliver, discard, evaluate } from "../normalise/expressions";
import { Normaliser } from "../normalise/normaliser";

/** Whether the normaliser can take a site out of `node` in direct code. */
function isTransparent(node: t.Node): boolean {
  if (node.type === "CallExpression") return isSite(node) || node.callee.type === "Identifier";
  if (node.type === "AssignmentExpression") return node.left.type === "Identifier";
  if (node.type === "MemberExpression") return node.object.type !== "Super";
  return /^((Binary|Logical|Conditional|Sequence|Array|Object)Expression|ObjectProperty|SpreadElement|TemplateLiteral)$/.test(
    node.type,
  );
}

/** Says of a site whether it may give the handler for its result. */
function abortFinder({ copies }: Region): (node: Site) => boolean {
  const aborting = new Set<Form>();
  const aborts = ({ site }: Site): boolean =>
    site.kind === "perform" ? site.evidence?.clause === "abort" : site.kind === "call" && aborting.has(site.copy!);
  for (let size = -1; size < aborting.size;) {
    size = aborting.size;
    for (const copy of copies.values()) if (sitesOf(copy).some(aborts)) aborting.add(copy);
  }
  return aborts;
}

function returnAborts(module: Module, form: Form, aborts: (node: Site) => boolean): void {
  const n = new Normaliser(module.names, module.helpers, false, aborts);

  function throwing(node: t.Node): void {
    for (const inner of sitesIn(node).filter(aborts)) {
      if (isKind(inner, "perform")) inner.site.evidence = undefined;
      else if (isKind(inner, "call")) inner.site.copy = undefined;
    }
  }

  /** Leaves only the aborts that can be taken out of `node`. */
  function reachable<N extends t.Node>(node: N): N {
    if (!n.hasSite(node)) return node;
    if (isWrapper(node)) return reachable(node.expression) as N;
    if (isTransparent(node)) return mapChildren(node, reachable);
    throwing(node);
    return { ...node };
  }

  function checked(node: t.Statement): t.Statement[] {
    if (node.type === "IfStatement")
      return [b.at(node, b.when(node.test, branch(node.consequent), branch(node.alternate)))];
    const found = siteIn(node);
    if (!found || found.returns || !aborts(found.site)) return [node];
    // A variable must keep its value if the call does not come back.
    const result = n.temp();
    const stop = b.when(b.binary("===", { ...result }, handlerOf(module)), [b.ret({ ...result })]);
    return [b.at(node, b.set(result, found.site)), stop, ...(found.target ? [b.set(found.target, { ...result })] : [])];
  }
  const branch = (node: t.Statement | null | undefined): t.Statement[] =>
    !node ? [] : node.type === "BlockStatement" ? node.body.flatMap(checked) : checked(node);

  function statement(node: t.Statement): t.Statement[] {
    if (!n.hasSite(node)) return [node];
    const out: t.Statement[] = [];
    const value = (inner: t.Expression): t.Expression => evaluate(n, reachable(inner), out);
    const one = (inner: t.Statement): t.Statement => b.single(statement(inner));
    const [declarator, another] = node.type === "VariableDeclaration" ? node.declarations : [];
    let last: t.Statement | undefined;
    n.inUse = 0;
    if (node.type === "ExpressionStatement") deliver(n, reachable(node.expression), discard, out);
    else if (node.type === "ReturnStatement")
      deliver(n, reachable(node.argument!), (result) => [b.at(node, b.ret(result))], out);
    else if (node.type === "BlockStatement") last = { ...node, body: node.body.flatMap(statement) };
    else if (node.type === "LabeledStatement" && /^(For|While|DoWhile|Block)Statement$/.test(node.body.type))
      last = { ...node, body: one(node.body) };
    else if (node.type === "IfStatement") {
      const test = value(node.test);
      const before = out.flatMap(checked);
      const consequent = b.block(statement(node.consequent));
      return [...before, { ...node, test, consequent, alternate: node.alternate && one(node.alternate) }];
    } else if (declarator?.id.type === "Identifier" && !another)
      last = { ...node, declarations: [{ ...declarator, init: value(declarator.init!) }] } as t.Statement;
    else if (node.type === "ForStatement" || node.type === "WhileStatement" || node.type === "DoWhileStatement") {
      throwing({ ...node, body: b.block([]) });
      last = { ...node, body: one(node.body) };
    } else throwing((last = node));
    return [...out.flatMap(checked), ...(last ? [last] : [])];
  }

  form.block.body = form.block.body.flatMap(statement);
  for (const temp of n.temps) form.locals.add(temp);
}

export const lowerAborts: Pass = (module) => {
  for (const region of module.regions.filter(({ kind }) => kind === "direct")) {
    const aborts = abortFinder(region);
    for (const copy of region.copies.values()) returnAborts(module, copy, aborts);
  }
  return module;
};
