// Copies of the kinds of node that most of a program is made of. A literal with its fields written out is made ten
// times faster than a spread of the parser's node, and is half the size for the collector to move.
import type * as t from "@babel/types";

type Expr = t.Expression;

export const hasComments = (node: t.Node): boolean =>
  node.leadingComments !== undefined || node.trailingComments !== undefined || node.innerComments !== undefined;

/** Whether `node` has nothing to keep but its own fields and its position. */
export const isBare = (node: t.Node): boolean => node.extra === undefined && !hasComments(node);

/** `node` with each operand mapped, if it is bare and of a common kind. Names of properties are shared. */
export function mapCommon<C>(node: t.Node, map: (context: C, child: t.Node) => Expr, context: C): t.Node | undefined {
  const { type, loc } = node;
  switch (type) {
    case "MemberExpression": {
      const { object, property, computed } = node;
      if (!isBare(node) || (!computed && (property.type !== "Identifier" || !isBare(property)))) return undefined;
      return {
        type,
        loc,
        object: map(context, object),
        property: computed ? map(context, property) : property,
        computed,
      } as t.Node;
    }
    case "BinaryExpression":
    case "LogicalExpression":
      if (!isBare(node)) return undefined;
      return {
        type,
        loc,
        operator: node.operator,
        left: map(context, node.left),
        right: map(context, node.right),
      } as t.Node;
    case "ExpressionStatement":
      return isBare(node) ? { type, loc, expression: map(context, node.expression) } : undefined;
    case "ThisExpression":
      return isBare(node) ? { type, loc } : undefined;
    default:
      return undefined;
  }
}
