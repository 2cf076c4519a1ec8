// Takes the analysis of a file. Gives its IR: each function written out in each form that it needs, with its sites made
// explicit. Most nodes come out as they went in; this file says which do not.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { hasComments } from "../ast/copy";
import { clone, isTypeOnly, isWrapper, mapChildren, unwrap } from "../ast/walk";
import type { Module } from "../ir/model";
import { awaiting, forOf, returned, yielding } from "./async";
import { functionDeclaration, statements, switchStatement } from "./blocks";
import { call, chain, isChain, privateRead } from "./calls";
import { classValue, objectValue } from "./classes";
import { type Backend, Context, type Relabel, Unit } from "./context";
import { declaration, exportDefault } from "./declarations";
import { functionValue, pseudoFunction } from "./functions";
import { tryInRun, yieldInRun } from "./generators";
import { patternAssignment, spread } from "./iteration";
import { jsxElement } from "./jsx";
import { forEach, forLoop } from "./loops";
import { plainTry, tryStatement } from "./try";
import { target, variable } from "./variables";
import { block, body, children, expression, namedBy, rewrite } from "./visit";

type Expr = t.Expression;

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
      const right = names ? namedBy(ctx, node.left, node.right) : expression(ctx, node.right);
      return patternAssignment(ctx, node, { ...node, left, right });
    }
    case "SpreadElement":
      return spread(ctx, node);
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
      return ctx.run ? yieldInRun(ctx, node) : yielding(ctx, node);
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
      return node.argument ? { ...node, argument: returned(ctx, node.argument) } : { ...node };
    case "TryStatement":
      return ctx.fn.isAside ? plainTry(ctx, node) : tryInRun(ctx, node, tryStatement(ctx, node));
    default:
      return ctx.form !== "direct" && isWrapper(node)
        ? expression(ctx, node.expression, name)
        : mapChildren(node, (child) => rewrite(ctx, child, isWrapper(node) ? name : undefined));
  }
}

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

export function build(module: Module, backend: Backend, optimise: boolean, isPackage: boolean): Module {
  const { program } = module.analysis;
  const unit = new Unit(module, backend, optimise, isPackage, { node: transform, returned, statement: expand, statements });
  const ctx = new Context(undefined, program, "direct", unit);
  ctx.holdsSites = true;
  module.top.body = statements(ctx, program.scope, (program.node as t.Program).body);
  if (ctx.hasSites || ctx.locals.size > 0) ctx.addForm(undefined, [], module.top);
  return module;
}
