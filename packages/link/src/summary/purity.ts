// Whether a statement of the top level does anything but declare. A bundler drops one that does not, if it is unused.
import type * as t from "@babel/types";
import { decoratorsIn, isFunction, unwrap } from "@effc/compiler";

export function hasEffects(written: t.Node | null | undefined): boolean {
  if (!written) return false;
  const node = unwrap(written);
  const any = (nodes: (t.Node | null | undefined)[]): boolean => nodes.some(hasEffects);
  if ("computed" in node && node.computed) return true;
  if (isFunction(node)) return false;
  switch (node.type) {
    case "Identifier":
      return false;
    case "VariableDeclaration":
      return node.kind.endsWith("using") || any(node.declarations);
    case "VariableDeclarator":
      return node.id.type !== "Identifier" || any([node.init]);
    case "ArrayExpression":
      return any(node.elements);
    case "ObjectExpression":
      return any(node.properties);
    case "ObjectProperty":
      return any([node.value]);
    case "ClassDeclaration":
    case "ClassExpression":
      return decoratorsIn(node).length > 0 || any([node.superClass, ...node.body.body]);
    case "ClassProperty":
    case "ClassPrivateProperty":
      return node.static && any([node.value]);
    case "TemplateLiteral":
      return node.expressions.length > 0;
    default:
      return !node.type.endsWith("Literal");
  }
}
