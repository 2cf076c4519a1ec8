// Takes a copy whose sites are aborts to its handler, and calls of copies that may abort. A `throw` through many
// frames is slow, so an abort sets a flag and each copy returns. Where that would skip something, it throws after all.
//
//   return x * product(rest);   =>   s1 = x; s2 = product(rest); if (aborted) return; return s1 * s2;
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { eachOwnChild, isWrapper, mapChildren } from "../ast/walk";
import type { Context } from "../lower/context";
import { deliver, discard, evaluate } from "../normalise/expressions";
import { Normaliser } from "../normalise/normaliser";
import { isSite, type Site } from "../normalise/site";
import { siteIn } from "../normalise/statements";

/** Whether the normaliser can take a site out of `node` in direct code. */
function isTransparent(node: t.Node): boolean {
  if (node.type === "CallExpression") return isSite(node) || node.callee.type === "Identifier";
  if (node.type === "AssignmentExpression") return node.left.type === "Identifier";
  if (node.type === "MemberExpression") return node.object.type !== "Super";
  return /^((Binary|Logical|Conditional|Sequence|Array|Object)Expression|ObjectProperty|SpreadElement|TemplateLiteral)$/.test(
    node.type,
  );
}

const plainCall = (node: Site): t.Expression =>
  b.at(node, b.callWith(b.at(node, node.arguments[0] as t.Expression), node.arguments.slice(1) as b.Argument[]));

/** `flag` is set by an abort, and `rethrow` is a function that turns it into an exception. */
export function returnAborts(ctx: Context, fn: t.FunctionExpression, flag: string, rethrow: () => t.Expression): void {
  const n = new Normaliser(ctx.unit.names, ctx.helpers);

  function throwing(node: t.Node): void {
    eachOwnChild(node, throwing);
    if (isSite(node)) Object.assign(node, { site: undefined }, b.call(rethrow(), plainCall(node)));
  }

  /** Leaves only the sites that can be taken out of `node`. */
  function reachable<N extends t.Node>(node: N): N {
    if (isWrapper(node) && n.hasSite(node)) return reachable(node.expression) as N;
    if (isTransparent(node)) return mapChildren(node, reachable);
    throwing(node);
    return { ...node };
  }

  function checked(node: t.Statement): t.Statement[] {
    const found = siteIn(node);
    if (node.type === "IfStatement")
      return [b.at(node, b.when(node.test, branch(node.consequent), branch(node.alternate)))];
    if (!found) return [node];
    const call = plainCall(found.site as Site);
    if (found.returns) return [b.at(node, b.ret(call))];
    // A variable must keep its value if the call does not come back.
    const result = found.target && n.temp();
    const stop = b.when(b.id(flag), [b.ret()]);
    return result
      ? [b.at(node, b.set(result, call)), stop, b.set(found.target!, { ...result })]
      : [b.at(node, b.run(call)), stop];
  }
  const branch = (node: t.Statement | null | undefined): t.Statement[] =>
    !node ? [] : node.type === "BlockStatement" ? node.body.flatMap(checked) : checked(node);

  function statement(node: t.Statement): t.Statement[] {
    const out: t.Statement[] = [];
    const value = (inner: t.Expression): t.Expression => evaluate(n, reachable(inner), out);
    const one = (inner: t.Statement): t.Statement => b.single(statement(inner));
    let last: t.Statement | undefined;
    n.inUse = 0;
    if (!n.hasSite(node)) return [node];
    if (node.type === "ExpressionStatement") deliver(n, reachable(node.expression), discard, out);
    else if (node.type === "ReturnStatement")
      deliver(n, reachable(node.argument!), (result) => [b.at(node, b.ret(result))], out);
    else if (node.type === "BlockStatement") last = { ...node, body: node.body.flatMap(statement) };
    else if (node.type === "LabeledStatement" && /^(For|While|DoWhile|Block)Statement$/.test(node.body.type))
      last = { ...node, body: one(node.body) };
    else if (node.type === "IfStatement") {
      const test = value(node.test);
      const before = out.flatMap(checked);
      return [
        ...before,
        {
          ...node,
          test,
          consequent: b.block(statement(node.consequent)),
          alternate: node.alternate && one(node.alternate),
        },
      ];
    } else if (
      node.type === "VariableDeclaration" &&
      node.declarations.length === 1 &&
      node.declarations[0].id.type === "Identifier"
    ) {
      last = { ...node, declarations: [{ ...node.declarations[0], init: value(node.declarations[0].init!) }] };
    } else if (node.type === "ForStatement" || node.type === "WhileStatement" || node.type === "DoWhileStatement") {
      last = { ...node, body: one(node.body) };
      throwing(last);
    } else throwing((last = node));
    return [...out.flatMap(checked), ...(last ? [last] : [])];
  }

  fn.params.forEach(throwing);
  const body = fn.body.body.flatMap(statement);
  fn.body.body = n.temps.size > 0 ? [b.declareAll(n.temps), ...body] : body;
}
