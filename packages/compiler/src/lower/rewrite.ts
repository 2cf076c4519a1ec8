// Copies the user's code into one of its forms. Most nodes come out as they went in; this file says which do not.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { hasComments, mapCommon } from "../ast/copy";
import { clone, contains, isAnonymous, isTypeOnly, isWrapper, mapChildren, unwrap } from "../ast/walk";
import { awaiting, forOf, returning, yielding } from "./async";
import { block, functionDeclaration, switchStatement } from "./blocks";
import { call, chain, isChain, privateRead } from "./calls";
import { classValue, objectValue } from "./classes";
import type { Context } from "./context";
import { exportDefault, functionValue, pseudoFunction } from "./functions";
import { declaration, forEach, forLoop, jsxElement, target, tryStatement, variable } from "./variables";

type Expr = t.Expression;

const isWorthCopying = ({ type, value }: t.Comment): boolean =>
  type === "CommentLine" || !/^[*!]|@licen[cs]e|@preserve/.test(value);

/** The printer shows each comment object once, so a twin needs copies. */
function copyComments(from: t.Node, to: t.Node): void {
  const copies = (comments: t.Comment[] | null | undefined): t.Comment[] | undefined =>
    comments?.filter(isWorthCopying).map(({ type, value }) => ({ type, value }));
  if (from.leadingComments) to.leadingComments = copies(from.leadingComments);
  if (from.innerComments) to.innerComments = copies(from.innerComments);
  if (from.trailingComments) to.trailingComments = undefined;
}

export function withComments<N extends t.Node>(ctx: Context, from: t.Node, to: N): N {
  if (ctx.inTwin) copyComments(from, to);
  else {
    to.leadingComments ??= from.leadingComments;
    to.trailingComments ??= from.trailingComments;
  }
  return to;
}

export const children = <N extends t.Node>(ctx: Context, node: N): N =>
  (mapCommon(node, expression, ctx) as N | undefined) ?? mapChildren(node, (child) => rewrite(ctx, child));

/** `name` is the name that an anonymous function or class takes from its place. */
export const expression = (ctx: Context, node: t.Node, name?: string): Expr => rewrite(ctx, node, name) as Expr;

/** Rewrites a value that takes its name from the variable `target`, which a CPS twin may have renamed or split off. */
export function namedBy(ctx: Context, target: t.Node, node: t.Node): Expr {
  const name = target.type === "Identifier" && !target.extra?.parenthesized ? target.name : undefined;
  const value = expression(ctx, node, name);
  const moved = ctx.form === "cps" || ctx.storageOf(ctx.analysis.bindings.get(target));
  if (!moved || !isAnonymous(unwrap(node))) return value;
  return name === undefined ? b.sequence(b.num(0), value) : b.withName(value, name);
}

function unary(ctx: Context, node: t.UnaryExpression): t.Node {
  const argument = unwrap(node.argument);
  if (node.operator !== "delete") return children(ctx, node);
  if (ctx.storageOf(ctx.analysis.bindings.get(argument))) return b.bool(false);
  // A twin may put a variable where the source has a value, and that must not be deleted.
  if (ctx.inTwin && !/Identifier$|(Member|OptionalCall)Expression$/.test(argument.type))
    return b.sequence(expression(ctx, argument), b.bool(true));
  if (isChain(ctx, argument)) return chain(ctx, argument, (value) => b.unary("delete", value), b.bool(true));
  return children(ctx, node);
}

function transform(ctx: Context, node: t.Node, name: string | undefined): t.Node {
  switch (node.type) {
    case "Identifier":
      return variable(ctx, node, "read");
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
    case "NullLiteral":
      return hasComments(node) ? { ...node } : node;
    case "BinaryExpression":
    case "LogicalExpression":
    case "ExpressionStatement":
      return children(ctx, node);
    case "ThisExpression":
      return ctx.lexical.this ? b.at(node, ctx.lexical.this()) : children(ctx, node);
    case "Super":
      return ctx.lexical.super ? b.at(node, ctx.lexical.super()) : { ...node };
    case "MetaProperty":
      return (node.meta.name === "new" && ctx.lexical["new.target"]?.()) || clone(node);
    case "MemberExpression":
      return privateRead(ctx, node, children(ctx, node));
    case "CallExpression":
    case "TaggedTemplateExpression":
      return call(ctx, node);
    case "OptionalCallExpression":
    case "OptionalMemberExpression":
      if (isChain(ctx, node)) return chain(ctx, node, (value) => value, b.undef());
      return node.type === "OptionalCallExpression" ? call(ctx, node) : children(ctx, node);
    case "AssignmentExpression": {
      const names = /^(|&&|\|\||\?\?)=$/.test(node.operator);
      const left = target(ctx, node.left, "write") as t.LVal;
      return { ...node, left, right: names ? namedBy(ctx, node.left, node.right) : expression(ctx, node.right) };
    }
    case "UpdateExpression":
      return { ...node, argument: target(ctx, node.argument, "write") as Expr };
    case "UnaryExpression":
      return unary(ctx, node);
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return functionValue(ctx, node, name);
    case "ClassExpression":
      return classValue(ctx, node);
    case "ObjectExpression":
      return objectValue(ctx, node);
    case "AwaitExpression":
      return awaiting(ctx, node);
    case "YieldExpression":
      return yielding(ctx, node);
    case "JSXElement":
      return jsxElement(ctx, node);
    case "BlockStatement":
      return block(ctx, node);
    case "TSModuleBlock":
      return pseudoFunction(ctx, node);
    case "IfStatement": {
      const test = expression(ctx, node.test);
      return {
        ...node,
        test,
        consequent: body(ctx, node.consequent),
        alternate: node.alternate && body(ctx, node.alternate),
      };
    }
    case "WhileStatement":
    case "DoWhileStatement":
      return { ...node, test: expression(ctx, node.test), body: body(ctx, node.body) };
    case "WithStatement":
      return clone(node);
    case "ReturnStatement":
      return returning(ctx, node);
    case "TryStatement":
      return tryStatement(ctx, node);
    default:
      return ctx.form !== "direct" && isWrapper(node)
        ? expression(ctx, node.expression, name)
        : mapChildren(node, (child) => rewrite(ctx, child, isWrapper(node) ? name : undefined));
  }
}

export function rewrite(ctx: Context, node: t.Node, name?: string): t.Node {
  const copy = transform(ctx, node, name);
  if (ctx.inTwin && hasComments(node)) copyComments(node, copy);
  return copy;
}

/** Puts `labels` around the loop, or whatever it is, that `make` gives. */
export type Relabel = (statement: t.Statement) => t.Statement;

function expand(ctx: Context, node: t.Statement, relabel: Relabel): t.Statement[] {
  switch (node.type) {
    case "LabeledStatement":
      if (node.body.type === "FunctionDeclaration") return expand(ctx, node.body, relabel);
      return expand(ctx, node.body, (inner) => relabel({ ...node, label: { ...node.label }, body: inner }));
    case "ForStatement":
      return forLoop(ctx, node, relabel);
    case "ForOfStatement":
      return ctx.task ? forOf(ctx, node, relabel) : forEach(ctx, node, relabel);
    case "ForInStatement":
      return forEach(ctx, node, relabel);
    case "SwitchStatement":
      return switchStatement(ctx, node, relabel);
    case "FunctionDeclaration":
      return functionDeclaration(ctx, node);
    case "VariableDeclaration":
    case "ClassDeclaration":
    case "TSEnumDeclaration":
      return declaration(ctx, node);
    case "ExportDefaultDeclaration":
      return exportDefault(ctx, node);
    case "ExportNamedDeclaration": {
      if (!node.declaration || isTypeOnly(node.declaration)) return [clone(node)];
      // What the compiler adds beside a declaration is not exported.
      const isUsers = (made: t.Statement): boolean =>
        made.start === node.declaration!.start && made.type === node.declaration!.type;
      return expand(ctx, node.declaration, relabel).map((made) =>
        isUsers(made) ? { ...node, declaration: made as t.Declaration } : made,
      );
    }
    default:
      return [relabel(transform(ctx, node, undefined) as t.Statement)];
  }
}

/** A statement of a list, which may become several or none. */
export function statement(ctx: Context, node: t.Statement): t.Statement[] {
  if (isTypeOnly(node)) return ctx.form === "direct" || ctx.fn.keepsScopes ? [clone(node)] : [];
  const { tempsInUse } = ctx;
  const made = expand(ctx, node, (same) => same);
  ctx.tempsInUse = tempsInUse;
  if (made.length > 0) withComments(ctx, node, made[0]);
  return made;
}

/** The one statement under an `if` or a loop. */
export function body(ctx: Context, node: t.Statement): t.Statement {
  if (node.type === "FunctionDeclaration") return block(ctx, b.block([node]), ctx.analysis.scopes.get(node.id!));
  const made = statement(ctx, node);
  return made.length === 1 ? made[0] : b.block(made);
}

export const maySuspend = (ctx: Context, node: t.Node): boolean =>
  contains(node, (inner) => ctx.analysis.calls.get(inner)?.suspends === true);
