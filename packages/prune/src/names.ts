// What a name in a file stands for.
import type { Binding, NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { placeKey } from "@effc/driver";
import type { Reference } from "./summary";

export const placeOf = (node: t.Node): string => placeKey(node.loc!.start);
export const nameOf = (node: t.Identifier | t.StringLiteral): string => ("name" in node ? node.name : node.value);

const WRAPPERS = new Set(["TSAsExpression", "TSSatisfiesExpression", "TSNonNullExpression", "TSTypeAssertion"]);

/** The expression inside TypeScript's casts. */
export function inner(path: NodePath): NodePath {
  return WRAPPERS.has(path.node?.type) ? inner(path.get("expression") as NodePath) : path;
}

/** The expression with the casts around it. */
export function outer(path: NodePath): NodePath {
  return path.key === "expression" && WRAPPERS.has(path.parent.type) ? outer(path.parentPath!) : path;
}

/** The name of a property, if it is written out. */
export function keyOf(node: t.Node): string | undefined {
  const { computed, key, property } = node as { computed?: boolean; key?: t.Node; property?: t.Node };
  const name = key ?? property;
  if (t.isStringLiteral(name) || t.isNumericLiteral(name)) return String(name.value);
  if (t.isPrivateName(name)) return `#${name.id.name}`;
  return !computed && t.isIdentifier(name) ? name.name : undefined;
}

export function requiredBy(node: t.Node | null | undefined): string | undefined {
  const isRequire = t.isCallExpression(node) && t.isIdentifier(node.callee, { name: "require" });
  return isRequire && t.isStringLiteral(node.arguments[0]) ? node.arguments[0].value : undefined;
}

/** The one value that a binding ever has, where that is written beside it. */
export function valueOf(binding: Binding | undefined): NodePath | undefined {
  if (!binding?.constant) return undefined;
  const { path } = binding;
  if (path.isFunction() || path.isClass()) return path;
  const isSimple = path.isVariableDeclarator() && path.node.id.type === "Identifier" && path.node.init;
  return isSimple ? inner(path.get("init") as NodePath) : undefined;
}

/** The export that a binding imports; `*` is the whole module. Of `require`, only effc's own is followed. */
export function importOf(binding: Binding | undefined): { specifier: string; name: string } | undefined {
  if (!binding) return undefined;
  const { node, parent } = binding.path;
  if (t.isImportDeclaration(parent)) {
    const name = t.isImportSpecifier(node) ? nameOf(node.imported) : t.isImportDefaultSpecifier(node) ? "default" : "*";
    return { specifier: parent.source.value, name };
  }
  if (!t.isVariableDeclarator(node) || requiredBy(node.init) !== "effc") return undefined;
  if (node.id.type === "Identifier" || !binding.constant) return { specifier: "effc", name: "*" };
  const properties = node.id.type === "ObjectPattern" ? node.id.properties : [];
  const property = properties.find(
    (candidate) => t.isObjectProperty(candidate) && candidate.value === binding.identifier,
  );
  const name = property && keyOf(property);
  return { specifier: "effc", name: name ?? "*" };
}

/** The function or import that an expression is, or names: `f`, `imported`, `namespace.f`. */
export function referenceOf(expression: NodePath): Reference | undefined {
  const path = inner(expression);
  if (path.isFunction()) return { place: placeOf(path.node) };
  if (path.isMemberExpression()) {
    const object = referenceOf(path.get("object"));
    const name = keyOf(path.node);
    return object && "name" in object && object.name === "*" && name ? { ...object, name } : undefined;
  }
  if (!path.isIdentifier() && !path.isJSXIdentifier()) return undefined;
  const binding = path.scope.getBinding(path.node.name);
  const value = valueOf(binding);
  return value?.isFunction() ? { place: placeOf(value.node) } : importOf(binding);
}

/** Whether a function is the value of a name, all of whose uses the analysis finds. */
export function isTracked(path: NodePath<t.Function>): boolean {
  const holder = outer(path).parentPath!;
  const declaration = path.isFunctionDeclaration()
    ? path
    : holder.isVariableDeclarator()
      ? holder.parentPath
      : undefined;
  if (holder.isExportDefaultDeclaration() && !(path.isFunctionDeclaration() && path.node.id)) return true;
  if (!declaration) return false;
  const exported = declaration.parentPath!.isExportDeclaration();
  const block = (exported ? declaration.parentPath! : declaration).parentPath!;
  // A namespace's export is a property, and in sloppy mode a block's function is also a variable of the function.
  if (block.isTSModuleBlock()) return false;
  if (path.isFunctionDeclaration() && !block.isProgram() && !block.parentPath?.isFunction() && !path.isInStrictMode()) {
    return false;
  }
  const { id } = (path.isFunctionDeclaration() ? path.node : holder.node) as { id: t.Node };
  return t.isIdentifier(id) && valueOf(block.scope.getBinding(id.name))?.node === path.node;
}
