// `restricted`: a module marked `@restricted` has only the authority that it is handed. It may use the globals that
// only compute, and import only modules like itself.
import type TS from "typescript";
import { messages } from "../messages";
import type { ModuleCode } from "../syntax/ir";
import { excerpt, hasModifier, outer } from "../syntax/nodes";
import { isRestricted } from "../syntax/tags";
import { ts } from "../typescript";
import type { Context } from "./context";

const HARMLESS = new RegExp(
  "^(?:Object|Array|String|Number|Boolean|BigInt|Symbol|Math|JSON|Date|RegExp|Map|Set|WeakMap|WeakSet|Promise|Proxy|" +
    "Reflect|(?:Aggregate|Eval|Range|Reference|Suppressed|Syntax|Type|URI)?Error|ArrayBuffer|DataView|Iterator|" +
    "(?:Big)?(?:Int|Uint|Float)\\d+(?:Clamped)?Array|(?:Async)?DisposableStack|NaN|Infinity|parse(?:Int|Float)|" +
    "is(?:NaN|Finite)|(?:en|de)codeURI(?:Component)?|URL|URLSearchParams|Text(?:En|De)coder|structuredClone|atob|btoa|" +
    "AbortController)$",
);
/** The only ways in which `Math` and `Date` tell nothing of the world. */
const HARMLESS_MEMBERS: Record<string, (name: string) => boolean> = {
  Math: (name) => name !== "random",
  Date: (name) => name === "parse" || name === "UTC",
};
const TRUSTED_IMPORT = /^effc(?:\/std(?:\/.*)?|\/enclosure)?$/;

export function findAmbientAuthority(context: Context): void {
  for (const [file, { code }] of context.a.modules) {
    if (context.a.sources.isLibrary(file) || !isRestricted(file)) continue;
    for (const node of code.globals) {
      const use = ambientUse(node);
      if (use && !isEnclosed(code, node)) context.findings.add(messages.ambient(excerpt(use)), use);
    }
    checkImports(context, code);
    const visit = (node: TS.Node): void => {
      if (isBackDoor(node)) context.findings.add(messages.ambient(excerpt(node)), node);
      else ts.forEachChild(node, visit);
    };
    visit(file);
  }
}

function ambientUse(node: TS.Identifier): TS.Node | undefined {
  const { parent } = outer(node);
  if (!HARMLESS.test(node.text)) return node;
  const isAccess = ts.isPropertyAccessExpression(parent);
  // Changing a built-in reaches every other module.
  if (isAccess && parent.name.text === "prototype" && isChanged(parent)) return parent;
  if (isAccess && isChanged(node)) return parent;
  const allows = HARMLESS_MEMBERS[node.text];
  if (!allows) return undefined;
  if (isAccess) return allows(parent.name.text) ? undefined : parent;
  if (ts.isNewExpression(parent)) return parent.arguments?.length ? undefined : parent;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) return undefined;
  const picks = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name) && parent.name.elements;
  return picks && picks.every((one) => !one.dotDotDotToken && allows((one.propertyName ?? one.name).getText()))
    ? undefined
    : node;
}

/** Is a property of `object` assigned to? */
function isChanged(object: TS.Node): boolean {
  const target = outer(outer(object).parent);
  const { parent } = target;
  return (
    ts.isBinaryExpression(parent) && parent.left === target && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
  );
}

/** Ways to the global object or to any module that need no global name. */
function isBackDoor(node: TS.Node): boolean {
  if (ts.isMetaProperty(node)) return node.keywordToken === ts.SyntaxKind.ImportKeyword;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
    return !node.arguments[0] || !ts.isStringLiteralLike(node.arguments[0]);
  }
  if (ts.isVariableStatement(node) || ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) {
    return hasModifier(node, ts.SyntaxKind.DeclareKeyword);
  }
  if (!ts.isPropertyAccessExpression(node)) return false;
  if (ts.isIdentifier(node.expression) && node.expression.text === "module") return node.name.text === "require";
  // The constructor of a function is `Function`.
  const { parent } = outer(node);
  return node.name.text === "constructor" && ts.isCallExpression(parent) && parent.expression === outer(node);
}

/** Within the arguments of `enclosure(…)`, whose policy then says what the code may do. */
function isEnclosed({ scope }: ModuleCode, node: TS.Node): boolean {
  return (
    ts.findAncestor(node.parent, (ancestor) => {
      const callee =
        ts.isCallExpression(ancestor) && ts.isIdentifier(ancestor.expression) && scope.get(ancestor.expression.text);
      if (!callee || !ts.isImportSpecifier(callee.node) || ancestor.arguments[1]?.pos > node.pos) return false;
      const from = callee.node.parent.parent.parent.moduleSpecifier as TS.StringLiteral;
      return from.text === "effc/enclosure" && (callee.node.propertyName ?? callee.node.name).text === "enclosure";
    }) !== undefined
  );
}

function checkImports({ a, findings }: Context, code: ModuleCode): void {
  for (const { specifier, node } of code.imports) {
    if (TRUSTED_IMPORT.test(specifier)) continue;
    const target = a.sources.resolve(specifier, code.file);
    const file = target.kind === "source" ? target.file : target.kind === "foreign" ? target.declaration : undefined;
    if (target.kind === "data" || (file && isRestricted(file))) continue;
    if (ts.isImportDeclaration(node) && node.importClause) {
      // Names that are used only as types are not read at all.
      const names = [...code.scope.values()].filter(
        (one) => ts.findAncestor(one.node, ts.isImportDeclaration) === node,
      );
      const reads = names.flatMap((one) => one.reads);
      if (reads.every((read) => isEnclosed(code, read.node))) continue;
    }
    findings.add(messages.unrestrictedImport(specifier), node);
  }
}
