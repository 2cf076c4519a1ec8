// Lowers JSX. `<Row id={id}>{text}</Row>` becomes an element of type `Row`, with props `{ id, children: text }`.
import type TS from "typescript";
import { ts } from "../typescript";
import type { Builder } from "./builder";
import { lowerExpression } from "./expressions";
import { DATA, type Expression, type Member } from "./ir";

type Jsx = TS.JsxElement | TS.JsxSelfClosingElement | TS.JsxFragment;

export const isJsx = (node: TS.Node): node is Jsx =>
  ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node);

const lowerValue = (b: Builder, node: TS.Node | undefined): Expression =>
  node ? lowerExpression(b, ts.isJsxExpression(node) ? node.expression : node) : DATA;

function lowerType(b: Builder, name: TS.JsxTagNameExpression | undefined): Expression {
  const isComponent = name && (ts.isIdentifier(name) ? !/^[a-z]/.test(name.text) : ts.isPropertyAccessExpression(name));
  return isComponent ? lowerExpression(b, name) : DATA;
}

export function lowerJsx(b: Builder, node: Jsx): Expression {
  const tag = ts.isJsxElement(node) ? node.openingElement : ts.isJsxFragment(node) ? undefined : node;
  const type = lowerType(b, tag?.tagName);
  const members: Member[] = [];
  const add = (key: string, value: Expression): void => {
    for (const member of members) if (member.kind === "spread") member.overridden.add(key);
    members.push({ kind: "value", key, value });
  };
  for (const one of tag?.attributes.properties ?? []) {
    if (ts.isJsxAttribute(one)) add(one.name.getText(b.file), lowerValue(b, one.initializer));
    else members.push({ kind: "spread", value: lowerExpression(b, one.expression), node: one, overridden: new Set() });
  }
  const children = (ts.isJsxSelfClosingElement(node) ? [] : node.children).filter((child) => !ts.isJsxText(child));
  const items = children.map((child) => ({ value: lowerValue(b, child), spread: false }));
  if (items.length > 0) add("children", items.length > 1 ? { kind: "array", items, node } : items[0].value);
  return { kind: "element", type, props: { kind: "object", members, node }, node: tag ?? node };
}
