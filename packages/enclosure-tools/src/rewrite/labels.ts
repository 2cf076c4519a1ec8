// Labels what a package makes and what it exports, so that an object that is handed over later has a known owner.
// The project's own objects need no label.
//   return { token }   =>   return guard.literal({ token })
import type { NodePath, Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import type { SourceFile } from "./file";
import { after, child, isGlobal, outermost, propertyName, rootOf } from "./syntax";

/** Methods that give a new object, whatever they are called on. */
const COPIES = /^(map|filter|slice|subarray|concat|flat|flatMap|split|toSorted|toReversed|toSpliced|digest|encode)$/;
/** Those of built-in classes and of Node's modules. */
const MAKES =
  /^(from\w*|of|alloc\w*|create(?!Require)\w*|entries|keys|values|groupBy|read\w+|random\w+|generate\w+|\w+Sync)$/;

/** Whether the value is taken apart on the spot, or is looked for by Node and bundlers as it is written. */
function staysHere(start: NodePath): boolean {
  const { key, parent, parentPath } = outermost(start);
  if (key === "object" || t.isSpreadElement(parent) || t.isExpressionStatement(parent) || t.isForXStatement(parent))
    return true;
  if (t.isThrowStatement(parent) || t.isImport((parent as t.CallExpression).callee)) return true;
  if (t.isVariableDeclarator(parent)) return t.isPattern(parent.id);
  if (t.isAssignmentExpression(parent))
    return t.isPattern(parent.left) || isGlobal(rootOf(child(parentPath!, "left")), "module");
  return t.isCallExpression(parent) && /^definePropert/.test(propertyName(parent.callee) ?? "");
}

function isConstant(node: t.Node | null): boolean {
  if (t.isArrayExpression(node)) return node.elements.every(isConstant);
  if (t.isObjectExpression(node))
    return node.properties.every((each) => t.isObjectProperty(each) && !each.computed && isConstant(each.value));
  return (
    node === null ||
    (t.isLiteral(node) && !t.isTemplateLiteral(node)) ||
    (t.isUnaryExpression(node) && t.isLiteral(node.argument))
  );
}

function methodFor(file: SourceFile, call: NodePath<t.CallExpression>): "made" | "madeAll" | undefined {
  const callee = child(call, "callee");
  const root = rootOf(callee);
  const imported = file.importOf(root);
  const name = propertyName(callee.node) ?? imported?.name ?? "";
  if (
    isGlobal(callee, "structuredClone") ||
    (name === "parse" && isGlobal(root, "JSON") && call.node.arguments.length === 1)
  )
    return "madeAll";
  const isBuiltin =
    imported?.origin === "builtin" ||
    imported?.name === "Buffer" ||
    (isGlobal(root) && /^[A-Z]/.test((root.node as t.Identifier).name));
  return (callee !== root && COPIES.test(name)) || (isBuiltin && MAKES.test(name)) ? "made" : undefined;
}

export function labelNewObjects(file: SourceFile): Visitor {
  const covered = new Set<t.Node>();
  const label = (path: NodePath, method: string): void => {
    if (!staysHere(path)) file.wrap(path, (node) => file.guard(method, node));
  };
  return {
    "ObjectExpression|ArrayExpression"(path: NodePath) {
      const holder = path.parentPath!.isObjectProperty() ? path.parentPath!.parent : path.parent;
      // One call does for a whole table of data.
      if (covered.has(holder)) return void covered.add(path.node);
      const isTable = !path.getFunctionParent() && isConstant(path.node);
      if (isTable) covered.add(path.node);
      label(path, isTable ? "madeAll" : "literal");
    },
    NewExpression(path) {
      // A bundler looks for these two as they are written.
      if (!isGlobal(child(path, "callee"), "URL", "Worker")) label(path, "made");
    },
    CallExpression(path) {
      const method = methodFor(file, path);
      if (method) label(path.parentPath.isAwaitExpression() ? path.parentPath : path, method);
    },
  } as Visitor;
}

function exportedNames(file: SourceFile): string[] {
  const names = file.path.node.body.flatMap((node) => {
    if (node.type === "ExportDefaultDeclaration") return (node.declaration as t.FunctionDeclaration).id?.name ?? [];
    if (node.type !== "ExportNamedDeclaration" || node.source || node.exportKind === "type") return [];
    const listed = node.specifiers.flatMap((each) => (each.type === "ExportSpecifier" ? each.local.name : []));
    return node.declaration ? Object.keys(t.getOuterBindingIdentifiers(node.declaration)) : listed;
  });
  return [...new Set(names)].filter((name) => {
    const path = file.path.scope.getBinding(name)?.path;
    const isDeclared = (path?.node as t.ClassDeclaration)?.declare || (path?.parent as t.VariableDeclaration)?.declare;
    return !isDeclared && (path?.isVariableDeclarator() || path?.isFunctionDeclaration() || path?.isClassDeclaration());
  });
}

export function claimExports(file: SourceFile): Visitor {
  const end = (): t.Expression => {
    if (file.isModule) return file.guard("end", ...exportedNames(file).map((name) => t.identifier(name)));
    const exports = t.memberExpression(t.identifier("module"), t.identifier("exports"));
    return file.guard("end", ...(file.path.scope.hasOwnBinding("module") ? [] : [exports]));
  };
  file.last(() => file.closing.push(t.expressionStatement(end())));
  return {
    ExportDefaultDeclaration(path) {
      const value = path.get("declaration");
      const isType =
        value.isIdentifier() &&
        !value.scope.getBinding(value.node.name)?.path.node.type.match(/^(Variable|Function|Class)/);
      // A function there gets its name from the place.
      if (value.isExpression() && !value.isFunction() && !value.isClass() && !isType)
        file.wrap(value, (node) => file.guard("exported", node));
    },
    ReturnStatement(path) {
      if (path.getFunctionParent()) return;
      file.last(() => (path.node.argument = path.node.argument ? after(path.node.argument, end()) : end()));
    },
  };
}
