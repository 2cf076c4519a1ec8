// JSX elements that are left to the host. A tag names a variable, which a twin may have moved.
import type * as t from "@babel/types";
import { clone } from "../ast/walk";
import type { Context } from "./context";
import { children } from "./visit";

function jsxName(ctx: Context, node: t.JSXOpeningElement["name"]): t.JSXOpeningElement["name"] {
  if (node.type === "JSXMemberExpression")
    return { ...clone(node), object: jsxName(ctx, node.object) as t.JSXIdentifier };
  if (node.type !== "JSXIdentifier") return clone(node);
  const alias = node.name === "this" ? ctx.lexical.this?.() : undefined;
  if (alias?.type === "Identifier") return { ...node, name: alias.name };
  const binding = ctx.analysis.bindings.get(node);
  const storage = ctx.storageOf(binding);
  if (!storage) return { ...node };
  const place = { ...node, name: (ctx.fn !== binding!.scope.fn && storage.roundName) || storage.name };
  return storage.cell
    ? { type: "JSXMemberExpression", object: place, property: { type: "JSXIdentifier", name: "v" } }
    : place;
}

export function jsxElement(ctx: Context, node: t.JSXElement): t.JSXElement {
  const made = children(ctx, node);
  made.openingElement.name = jsxName(ctx, node.openingElement.name);
  if (made.closingElement) made.closingElement.name = clone(made.openingElement.name);
  return made;
}
