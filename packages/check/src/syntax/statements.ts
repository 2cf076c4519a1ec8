// Lowers statements, by emitting the expressions in them into the current function.
import type TS from "typescript";
import { ts } from "../typescript";
import type { Builder } from "./builder";
import { guard, lowerExpression } from "./expressions";
import { lowerClass, lowerFunction } from "./functions";
import { assign, DATA, initialise, variable } from "./ir";
import type { Binding, Expression } from "./ir";
import { hasModifier, inner } from "./nodes";
import { declareNames, lowerBindingName, lowerTarget } from "./patterns";

/** The statements of a function or a module, in the scope that is already open. */
export function lowerBody(b: Builder, statements: readonly TS.Statement[]): void {
  const hoist = (node: TS.Node): void => {
    if (ts.isVariableDeclarationList(node)) {
      if (!(node.flags & ts.NodeFlags.BlockScoped)) for (const { name } of node.declarations) declareNames(b, name);
    } else if (holdsStatements(node)) ts.forEachChild(node, hoist);
  };
  statements.forEach(hoist);
  lowerStatements(b, statements);
}

function holdsStatements(node: TS.Node): boolean {
  const K = ts.SyntaxKind;
  const { kind } = node;
  if (kind === K.ExpressionStatement || kind === K.ReturnStatement) return false;
  return (
    (kind >= K.FirstStatement && kind <= K.LastStatement) ||
    kind === K.Block ||
    kind === K.CaseBlock ||
    kind === K.CaseClause ||
    kind === K.DefaultClause ||
    kind === K.CatchClause
  );
}

/** The variables that a statement declares in its block. */
export function declaredBy(b: Builder, node: TS.Statement): Binding[] {
  if (ts.isVariableStatement(node)) return declareList(b, node.declarationList);
  const declares =
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    (ts.isModuleDeclaration(node) && !(node.flags & ts.NodeFlags.GlobalAugmentation));
  if (!declares || (node.name && !ts.isIdentifier(node.name))) return [];
  const binding = b.declare(node.name?.text ?? "default", node);
  binding.named = true;
  return [binding];
}

function declareList(b: Builder, list: TS.VariableDeclarationList): Binding[] {
  return list.declarations.flatMap(({ name, initializer }) => {
    const isVar = !(list.flags & ts.NodeFlags.BlockScoped);
    const bindings = isVar && ts.isIdentifier(name) ? [b.find(name.text)!] : declareNames(b, name);
    const value = initializer && inner(initializer);
    if (value && ts.isIdentifier(name)) {
      bindings[0].named = ts.isArrowFunction(value) || ts.isFunctionExpression(value);
      const literal = ts.isStringLiteralLike(value) || ts.isNumericLiteral(value);
      if (literal && list.flags & ts.NodeFlags.Const) bindings[0].literal = value.text;
    }
    return bindings;
  });
}

function lowerStatements(b: Builder, statements: readonly TS.Statement[]): void {
  for (const statement of statements) declaredBy(b, statement);
  for (const statement of statements) {
    if (!ts.isFunctionDeclaration(statement) || !statement.body) continue;
    b.emit(initialise(b.find(statement.name?.text ?? "default")!, lowerFunction(b, statement)));
  }
  for (const statement of statements) lowerStatement(b, statement);
}

function lowerStatement(b: Builder, node: TS.Statement | undefined): void {
  if (!node) return;
  const run = (expression: TS.Node | undefined): void => b.emit(lowerExpression(b, expression));
  if (ts.isExpressionStatement(node)) run(node.expression);
  else if (hasModifier(node, ts.SyntaxKind.DeclareKeyword)) lowerAmbient(b, node);
  else if (ts.isVariableStatement(node)) lowerDeclarations(b, node.declarationList);
  else if (ts.isReturnStatement(node)) b.emit({ kind: "return", value: lowerExpression(b, node.expression), node });
  else if (ts.isThrowStatement(node)) b.emit({ kind: "throw", value: lowerExpression(b, node.expression), node });
  else if (ts.isBlock(node)) b.inScope(() => lowerStatements(b, node.statements));
  else if (ts.isIfStatement(node)) {
    run(node.expression);
    lowerBranch(b, node.expression, true, node.thenStatement);
    if (node.elseStatement) lowerBranch(b, node.expression, false, node.elseStatement);
  } else if (ts.isIterationStatement(node, false)) {
    const enclosing = b.loop;
    b.loop ??= node;
    b.inScope(() => lowerLoop(b, node));
    b.loop = enclosing;
  } else if (ts.isSwitchStatement(node)) {
    run(node.expression);
    const { clauses } = node.caseBlock;
    for (const clause of clauses) if (ts.isCaseClause(clause)) run(clause.expression);
    b.inScope(() =>
      lowerStatements(
        b,
        clauses.flatMap((clause) => [...clause.statements]),
      ),
    );
  } else if (ts.isTryStatement(node)) lowerTry(b, node);
  else if (ts.isLabeledStatement(node) || ts.isWithStatement(node)) lowerStatement(b, node.statement);
  else if (ts.isClassDeclaration(node)) b.emit(initialise(b.find(node.name?.text ?? "default")!, lowerClass(b, node)));
  else if (ts.isEnumDeclaration(node)) b.emit(initialise(b.find(node.name.text)!, DATA));
  else if (ts.isModuleDeclaration(node)) b.emit(initialise(b.find(node.name.text)!, lowerNamespace(b, node)));
  else if (ts.isExportAssignment(node)) {
    const object: Expression = { kind: node.isExportEquals ? "module" : "exports" };
    const key = node.isExportEquals ? "exports" : "default";
    b.emit(assign({ kind: "property", object, key, node }, lowerExpression(b, node.expression)));
  }
}

function lowerBranch(b: Builder, condition: TS.Expression, is: boolean, branch: TS.Statement): void {
  const { body } = b.current;
  const skip = guard(b, condition, is);
  const start = skip ? body.push(skip) : 0;
  lowerStatement(b, branch);
  if (skip) skip.count = body.length - start;
}

function lowerAmbient(b: Builder, node: TS.Statement): void {
  for (const binding of declaredBy(b, node)) {
    b.emit(initialise(binding, { kind: "ambient", name: binding.name, node: binding.node }));
  }
}

function lowerDeclarations(b: Builder, list: TS.VariableDeclarationList, each?: Expression): void {
  const disposes = (list.flags & ts.NodeFlags.Using) !== 0;
  if (disposes && list.flags & ts.NodeFlags.Const) b.noteAwait(list.end);
  for (const node of list.declarations) {
    if (!node.initializer && !each) continue;
    const value = each ?? lowerExpression(b, node.initializer);
    b.emit(assign(lowerBindingName(b, node.name), disposes ? { kind: "dispose", value, node } : value));
  }
}

function lowerLoop(b: Builder, node: TS.IterationStatement): void {
  const { initializer } = node as TS.ForStatement;
  const list = initializer && ts.isVariableDeclarationList(initializer) ? initializer : undefined;
  if (list) declareList(b, list);
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const source = lowerExpression(b, node.expression);
    let each: Expression = DATA;
    if (ts.isForInStatement(node)) b.emit(source);
    else {
      each = { kind: "iterate", value: source, node: node.expression };
      if (node.awaitModifier) {
        b.noteAwait(node.pos);
        each = { kind: "await", value: each, node: node.expression };
      }
    }
    if (list) lowerDeclarations(b, list, each);
    else b.emit(assign(lowerTarget(b, node.initializer, node.initializer), each));
  } else if (ts.isForStatement(node)) {
    if (list) lowerDeclarations(b, list);
    for (const part of [list ? undefined : initializer, node.condition, node.incrementor]) {
      b.emit(lowerExpression(b, part));
    }
  } else b.emit(lowerExpression(b, (node as TS.WhileStatement).expression));
  lowerStatement(b, node.statement);
}

function lowerTry(b: Builder, { tryBlock, catchClause, finallyBlock }: TS.TryStatement): void {
  lowerStatement(b, tryBlock);
  if (catchClause) {
    b.inScope(() => {
      const name = catchClause.variableDeclaration?.name;
      if (name) {
        declareNames(b, name);
        b.emit(assign(lowerBindingName(b, name), { kind: "unknown" }));
      }
      lowerStatement(b, catchClause.block);
    });
  }
  lowerStatement(b, finallyBlock);
}

function lowerNamespace(b: Builder, node: TS.ModuleDeclaration): Expression {
  const { body } = node;
  if (!body || !ts.isModuleBlock(body)) return { kind: "unknown" };
  return b.inScope(() => {
    lowerBody(b, body.statements);
    const exported = body.statements.filter((statement) => hasModifier(statement, ts.SyntaxKind.ExportKeyword));
    const members = exported
      .flatMap((statement) => declaredBy(b, statement))
      .map((binding) => ({ kind: "value" as const, key: binding.name, value: variable(binding) }));
    return { kind: "object", members, node };
  });
}
