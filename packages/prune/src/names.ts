// What a name in a file stands for.
import type { Binding, NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { placeKey } from "@effc/driver";
import type { Reference } from "./summary";

export const placeOf = (node: t.Node): string => placeKey(node.loc!.start);
export const nameOf = (node: t.Identifier | t.StringLiteral): string => ("name" in node ? node.name : node.value);

const WRAPPERS = new Set([
  ...["TSAsExpression", "TSSatisfiesExpression", "TSNonNullExpression", "TSTypeAssertion"],
  ...["TSInstantiationExpression", "ParenthesizedExpression"],
]);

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
export function importOf(binding: Binding | undefined): Reference | undefined {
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

/** The import that an expression names: `imported` or `namespace.name`. */
export function referenceOf(expression: NodePath): Reference | undefined {
  const path = inner(expression);
  if (path.isMemberExpression()) {
    const object = referenceOf(path.get("object"));
    const name = keyOf(path.node);
    return object?.name === "*" && name ? { ...object, name } : undefined;
  }
  return path.isIdentifier() || path.isJSXIdentifier() ? importOf(path.scope.getBinding(path.node.name)) : undefined;
}
