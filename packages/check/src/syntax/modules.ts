// Lowers a file. Imports become variables that are set first, and exports become properties that are set last, so
// that ES modules and CommonJS look alike from here on.
import type TS from "typescript";
import { ts } from "../typescript";
import { Builder } from "./builder";
import { assign, initialise, variable } from "./ir";
import type { Binding, Expression, ModuleCode } from "./ir";
import { hasModifier } from "./nodes";
import { declaredBy, lowerBody } from "./statements";

/** Editors and `--watch` keep the syntax trees of unchanged files, and so keep these. */
const lowered = new WeakMap<TS.SourceFile, ModuleCode>();

export function lowerModule(file: TS.SourceFile): ModuleCode {
  const known = lowered.get(file);
  if (known) return known;
  const b = new Builder(file);
  let scope!: Map<string, Binding>;
  const main = b.inFunction({ kind: "module", node: file }, () => {
    scope = b.scopes[0];
    for (const statement of file.statements) lowerImport(b, statement);
    lowerBody(b, file.statements);
    for (const statement of file.statements) lowerExport(b, statement);
  });
  const esm = file.statements.some(isEsExport);
  const code = { file, main, scope, functions: b.functions, imports: b.imports, globals: b.globals, esm };
  lowered.set(file, code);
  return code;
}

const isEsExport = (node: TS.Statement): boolean =>
  ts.isExportAssignment(node)
    ? !node.isExportEquals
    : ts.isExportDeclaration(node) || hasModifier(node, ts.SyntaxKind.ExportKeyword);

function importer(b: Builder, from: TS.Expression, node: TS.Node): (name?: string) => Expression {
  const specifier = (from as TS.StringLiteral).text ?? "";
  b.imports.push({ specifier, node });
  return (name) => ({ kind: "import", specifier, name, node });
}

function lowerImport(b: Builder, node: TS.Statement): void {
  const bind = (name: TS.Identifier, value: Expression): void => {
    const binding = b.declare(name.text, name.parent);
    binding.named = true;
    b.emit(initialise(binding, value));
  };
  if (ts.isImportEqualsDeclaration(node) && !node.isTypeOnly && ts.isExternalModuleReference(node.moduleReference)) {
    bind(node.name, importer(b, node.moduleReference.expression, node)());
  }
  if (!ts.isImportDeclaration(node) || node.importClause?.isTypeOnly) return;
  const from = importer(b, node.moduleSpecifier, node);
  const { name, namedBindings } = node.importClause ?? {};
  if (name) bind(name, from("default"));
  if (!namedBindings) return;
  if (ts.isNamespaceImport(namedBindings)) return bind(namedBindings.name, from());
  for (const element of namedBindings.elements) {
    if (!element.isTypeOnly) bind(element.name, from((element.propertyName ?? element.name).text));
  }
}

function lowerExport(b: Builder, node: TS.Statement): void {
  const publish = (key: string, value: Expression): void =>
    b.emit(assign({ kind: "property", object: { kind: "exports" }, key, node }, value));
  if (hasModifier(node, ts.SyntaxKind.ExportKeyword)) {
    const isDefault = hasModifier(node, ts.SyntaxKind.DefaultKeyword);
    for (const binding of declaredBy(b, node)) publish(isDefault ? "default" : binding.name, variable(binding));
  }
  if (!ts.isExportDeclaration(node) || node.isTypeOnly) return;
  const from = node.moduleSpecifier && importer(b, node.moduleSpecifier, node);
  const clause = node.exportClause;
  if (!clause) return from && b.emit({ kind: "exportAll", from: from() });
  if (ts.isNamespaceExport(clause)) return from && publish(clause.name.text, from());
  for (const element of clause.elements) {
    const local = (element.propertyName ?? element.name).text;
    const binding = b.find(local);
    if (element.isTypeOnly) continue;
    if (from) publish(element.name.text, from(local));
    else if (binding) publish(element.name.text, variable(binding));
  }
}
