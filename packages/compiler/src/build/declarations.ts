// Declarations of variables, classes and enums, and the default export.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { constantFunction, functionDeclaration } from "./blocks";
import { classValue } from "./classes";
import type { Context } from "./context";
import { directForm, needsTwin, pseudoFunction, twinForm } from "./functions";
import { assignments, initialise, isFlattened, keptDeclaration, storageAt } from "./variables";
import { expression } from "./visit";

type Expr = t.Expression;

export function declaration(
  ctx: Context,
  node: t.VariableDeclaration | t.ClassDeclaration | t.TSEnumDeclaration,
): t.Statement[] {
  if (node.type === "VariableDeclaration") {
    const { declarations } = node;
    if (isFlattened(ctx, node)) return assignments(ctx, node).map((assignment) => b.at(node, b.run(assignment)));
    if (ctx.siblings.size === 0) return [keptDeclaration(ctx, node)];
    const split = declarations.map((declarator) => ({ ...node, declarations: [declarator] }));
    if (!declarations.some(({ id }) => ctx.siblings.has(ctx.analysis.bindings.get(id)!)))
      return [keptDeclaration(ctx, node)];
    return split.flatMap((one) => constantFunction(ctx, one) ?? [keptDeclaration(ctx, one)]);
  }
  const made = node.type === "ClassDeclaration" ? classValue(ctx, node) : pseudoFunction(ctx, node);
  if (!node.id || !storageAt(ctx, node.id)) return [made];
  const value: Expr =
    made.type === "ClassDeclaration"
      ? b.withName({ ...made, type: "ClassExpression" }, node.id.name)
      : b.call(b.arrow([], [made, b.ret(b.id(node.id.name))]));
  return initialise(ctx, node.id, value).map((assignment) => b.at(node, b.run(assignment)));
}

export function exportDefault(ctx: Context, node: t.ExportDefaultDeclaration): t.Statement[] {
  const { declaration } = node;
  if (declaration.type === "ClassDeclaration") return [{ ...node, declaration: classValue(ctx, declaration) }];
  if (declaration.type !== "FunctionDeclaration")
    return [{ ...node, declaration: expression(ctx, declaration, "default") }];
  if (declaration.id) {
    const [direct, ...more] = functionDeclaration(ctx, declaration);
    return [{ ...node, declaration: direct as t.FunctionDeclaration }, ...more];
  }
  const fn = ctx.analysis.functions.get(declaration)!;
  const kept = { ...node, declaration: directForm(ctx, declaration) };
  if (!needsTwin(ctx, fn)) return [kept];
  // It has no name to attach a twin by, so it gets one, and its `name` is put back.
  const name = ctx.unit.names.fresh("default$");
  kept.declaration.id = b.id(name);
  return [kept, b.run(ctx.helpers.call("defaultExport", b.id(name), twinForm(ctx, fn)))];
}
