// Takes a file with JSX. Turns each element into the call that it means, so that the compiler treats it as any call.
//
//   <p id="a">{x}</p>   becomes   h("p", { id: "a" }, x)   or   _jsx("p", { id: "a", children: x })
import { parseExpression } from "@babel/parser";
import * as t from "@babel/types";
import { CompileError } from "@effc/compiler";
import type { Dialect } from "@effc/project";
import { pragmasOf, runtimeOf } from "./jsx-settings";

type Element = t.JSXElement | t.JSXFragment;
type Attribute = t.JSXAttribute | t.JSXSpreadAttribute;
type Property = t.ObjectProperty | t.SpreadElement;

const PROPERTY_NAME = /^[a-z_$][\w$]*$/i;

function nameOf(name: t.JSXIdentifier | t.JSXNamespacedName): string {
  return name.type === "JSXIdentifier" ? name.name : `${name.namespace.name}:${name.name.name}`;
}

function reference(name: t.JSXIdentifier | t.JSXMemberExpression): t.Expression {
  if (name.type === "JSXIdentifier")
    return t.inherits(name.name === "this" ? t.thisExpression() : t.identifier(name.name), name);
  const key = keyOf(name.property);
  return t.inherits(t.memberExpression(reference(name.object), key, key.type !== "Identifier"), name);
}

function keyOf(name: t.JSXIdentifier | t.JSXNamespacedName): t.Identifier | t.StringLiteral {
  const text = nameOf(name);
  return t.inherits(PROPERTY_NAME.test(text) ? t.identifier(text) : t.stringLiteral(text), name);
}

function tagOf({ openingElement: { name } }: t.JSXElement): t.Expression {
  if (name.type === "JSXMemberExpression") return reference(name);
  const isVariable = name.type === "JSXIdentifier" && (name.name === "this" || !/^[a-z]|-/.test(name.name));
  return isVariable ? reference(name) : t.inherits(t.stringLiteral(nameOf(name)), name);
}

function valueOf({ value }: t.JSXAttribute): t.Expression {
  if (!value) return t.booleanLiteral(true);
  if (value.type === "JSXExpressionContainer") return value.expression as t.Expression;
  if (value.type !== "StringLiteral") return value;
  return t.inherits(t.stringLiteral(value.value.replace(/\n\s+/g, " ")), value);
}

function propertyOf(attribute: Attribute): Property {
  const made =
    attribute.type === "JSXSpreadAttribute"
      ? t.spreadElement(attribute.argument)
      : t.objectProperty(keyOf(attribute.name), valueOf(attribute));
  return t.inherits(made, attribute);
}

/** It trims text as JSX does. Babel's type declarations leave it out. */
const { buildChildren } = (t as unknown as { react: { buildChildren(node: Element): t.Node[] } }).react;

const childrenOf = (element: Element): (t.Expression | t.SpreadElement)[] =>
  buildChildren(element).map((child) =>
    t.isJSXSpreadChild(child) ? t.spreadElement(child.expression) : (child as t.Expression),
  );

const attributesOf = (element: Element): Attribute[] =>
  t.isJSXElement(element) ? element.openingElement.attributes : [];
const isKey = (attribute: Attribute): attribute is t.JSXAttribute =>
  attribute.type === "JSXAttribute" && nameOf(attribute.name) === "key";

function classicCall(element: Element, factory: t.Expression, tag: t.Expression): t.CallExpression {
  const properties = attributesOf(element).map(propertyOf);
  const props = properties.length > 0 ? t.objectExpression(properties) : t.nullLiteral();
  return t.callExpression(factory, [tag, props, ...childrenOf(element)]);
}

function automaticCall(element: Element, imported: (name: string) => t.Identifier): t.CallExpression {
  const tag = t.isJSXElement(element) ? tagOf(element) : imported("Fragment");
  const attributes = attributesOf(element);
  const spread = attributes.findIndex((attribute) => attribute.type === "JSXSpreadAttribute");
  // A key after a spread must win over one inside it, which only `createElement` does.
  if (spread >= 0 && attributes.findLastIndex(isKey) > spread)
    return classicCall(element, imported("createElement"), tag);

  const properties = attributes.filter((attribute) => !isKey(attribute)).map(propertyOf);
  const children = childrenOf(element);
  const isList = children.length > 1 || t.isSpreadElement(children[0]);
  const given = isList ? t.arrayExpression(children) : (children[0] as t.Expression | undefined);
  if (given) properties.push(t.objectProperty(t.identifier("children"), given));
  const key = attributes.filter(isKey).slice(-1).map(valueOf);
  return t.callExpression(imported(isList ? "jsxs" : "jsx"), [tag, t.objectExpression(properties), ...key]);
}

function addImports(program: t.Program, locals: Map<string, string>, importSource: string): void {
  const sourceOf = (name: string): string => (name === "createElement" ? importSource : `${importSource}/jsx-runtime`);
  const statements = [...new Set([...locals.keys()].map(sourceOf))].map((source) => {
    const pairs = [...locals]
      .filter(([name]) => sourceOf(name) === source)
      .map(([name, local]) => [t.identifier(name), t.identifier(local)]);
    if (program.sourceType === "module")
      return t.importDeclaration(pairs.map(([name, local]) => t.importSpecifier(local, name)), t.stringLiteral(source));
    const pattern = t.objectPattern(pairs.map(([name, local]) => t.objectProperty(name, local)));
    const required = t.callExpression(t.identifier("require"), [t.stringLiteral(source)]);
    return t.variableDeclaration("const", [t.variableDeclarator(pattern, required)]);
  });
  program.body.splice(program.body.findLastIndex((node) => t.isImportDeclaration(node)) + 1, 0, ...statements);
}

const badSetting = (reason: string, wayOut: string, element: Element): CompileError =>
  new CompileError("EFFC_UNSUPPORTED", reason, wayOut, element.loc!.start);

/** The factory or fragment that a setting names, placed at `element`. */
function setting(text: string, element: Element): t.Expression {
  if (!/^(?:[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Continue}$]+)*|"[^"\\]*"|'[^'\\]*')$/u.test(text)) {
    const wayOut = "Write one such as h or React.createElement, in the comment or in tsconfig.json.";
    throw badSetting(`The JSX factory or fragment ${text} is not a name.`, wayOut, element);
  }
  const made = parseExpression(text, { sourceType: "module" });
  const { start, end, loc } = element;
  t.traverseFast(made, (node) => void Object.assign(node, { start, end, loc }));
  return made;
}

/** Rewrites `file` in place, and says whether it had an element. */
export function lowerJsx(file: t.File, dialect: Dialect): boolean {
  const elements: Element[] = [];
  const names = new Set<string>();
  t.traverseFast(file.program, (node) => {
    if (node.type === "JSXElement" || node.type === "JSXFragment") elements.push(node);
    else if (node.type === "Identifier" || node.type === "JSXIdentifier") names.add(node.name);
  });
  if (elements.length === 0) return false;
  const pragmas = pragmasOf(file);
  const { jsxRuntime } = pragmas;
  if (jsxRuntime && jsxRuntime !== "classic" && jsxRuntime !== "automatic")
    throw badSetting(`There is no JSX runtime called ${jsxRuntime}.`, "Write classic or automatic.", elements[0]);
  const runtime = runtimeOf(pragmas, dialect);

  const locals = new Map<string, string>();
  function imported(name: string, { loc }: Element): t.Identifier {
    let local = `_${name}`;
    for (let count = 2; names.has(local); count++) local = `_${name}${count}`;
    locals.set(name, local);
    return { ...t.identifier(local), loc };
  }

  function callOf(element: Element): t.CallExpression {
    if ("importSource" in runtime) return automaticCall(element, (name) => imported(name, element));
    const tag = t.isJSXElement(element) ? tagOf(element) : setting(runtime.fragment, element);
    return classicCall(element, setting(runtime.factory, element), tag);
  }

  // React's own factories only make an object, so a bundler may drop a call whose result is not used.
  const isPure =
    "importSource" in runtime ? runtime.importSource === "react" : runtime.factory === "React.createElement";
  // Inner elements come first. Each node becomes its call where it stands, and keeps its place and its comments.
  for (const element of elements.reverse()) {
    const call = callOf(element);
    for (const key of t.VISITOR_KEYS[element.type]) Reflect.deleteProperty(element, key);
    Object.assign(element, call);
    if (isPure) t.addComment(element, "leading", "#__PURE__");
  }
  if ("importSource" in runtime) addImports(file.program, locals, runtime.importSource);
  return true;
}

/** Whether the file's own comments leave a host no say in what its elements call. */
export function namesItsFactory(file: t.File): boolean {
  const { jsx, jsxFrag, jsxRuntime } = pragmasOf(file);
  if (jsxRuntime !== "classic" || !jsx) return false;
  let hasFragment = false;
  if (!jsxFrag) t.traverseFast(file.program, (node) => void (hasFragment ||= node.type === "JSXFragment"));
  return !hasFragment;
}
