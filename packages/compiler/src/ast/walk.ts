import { VISITOR_KEYS } from "@babel/types";
import type * as t from "@babel/types";

type Fields = Record<string, t.Node | (t.Node | null)[] | null | undefined>;

const TYPE_KEYS = new Set([
  "typeAnnotation",
  "returnType",
  "typeParameters",
  "typeArguments",
  "superTypeParameters",
  "superTypeArguments",
  "implements",
  "mixins",
  "predicate",
  "variance",
]);

/** The keys of each kind of node under which code that runs can stand. */
const KEYS: Record<string, string[]> = Object.fromEntries(
  Object.entries(VISITOR_KEYS).map(([type, keys]) => [type, keys.filter((key) => !TYPE_KEYS.has(key))]),
);
const NONE: string[] = [];

/** Most nodes are of these kinds, and a key that is written out is read several times faster. */
function eachCommonChild(node: t.Node, visit: (child: t.Node) => void): boolean {
  switch (node.type) {
    case "Identifier":
      return !node.decorators;
    case "NumericLiteral":
    case "StringLiteral":
    case "ThisExpression":
      return true;
    case "MemberExpression":
      visit(node.object);
      visit(node.property);
      return true;
    case "CallExpression":
      visit(node.callee);
      for (const argument of node.arguments) visit(argument);
      return true;
    case "ExpressionStatement":
      visit(node.expression);
      return true;
    case "AssignmentExpression":
    case "BinaryExpression":
    case "LogicalExpression":
      visit(node.left);
      visit(node.right);
      return true;
    default:
      return false;
  }
}

export function eachChild(node: t.Node, visit: (child: t.Node) => void): void {
  if (eachCommonChild(node, visit)) return;
  for (const key of KEYS[node.type] ?? NONE) {
    const child = (node as unknown as Fields)[key];
    if (Array.isArray(child)) {
      for (const item of child) if (item) visit(item);
    } else if (child) visit(child);
  }
}

/** A copy of `node` with each child mapped. */
export function mapChildren<N extends t.Node>(node: N, map: (child: t.Node) => t.Node): N {
  const copy = { ...node };
  const fields = copy as unknown as Fields;
  for (const key of KEYS[node.type] ?? NONE) {
    const child = fields[key];
    if (Array.isArray(child)) fields[key] = child.map((item) => item && map(item));
    else if (child) fields[key] = map(child);
  }
  return copy;
}

export const clone = <N extends t.Node>(node: N): N => mapChildren(node, clone);

export const isClass = (node: t.Node): node is t.Class =>
  node.type === "ClassDeclaration" || node.type === "ClassExpression";

/** The decorators of a class, a member or a parameter, with those of its own members and parameters. */
export function decoratorsIn(node: t.Node): t.Decorator[] {
  const parts = isClass(node) ? node.body.body : ((node as t.Function).params ?? []);
  return [...((node as t.Class).decorators ?? []), ...parts.flatMap(decoratorsIn)];
}

/** The parts of a function that run where it stands: a method's decorators and key. */
function eachOuterPart(node: t.Function, visit: (child: t.Node) => void): void {
  if (!("key" in node)) return;
  node.decorators?.forEach((decorator) => visit(decorator));
  if (node.computed) visit(node.key);
}

/** `eachChild`, but not into the code of a function. */
export const eachOwnChild = (node: t.Node, visit: (child: t.Node) => void): void =>
  isFunction(node) ? eachOuterPart(node, visit) : eachChild(node, visit);

/** Whether `test` holds for `node` or anything below it, not counting what is inside other functions. */
export function contains(node: t.Node, test: (node: t.Node) => boolean): boolean {
  let found = test(node);
  if (!found) eachOwnChild(node, (child) => (found ||= contains(child, test)));
  return found;
}

export function isFunction(node: t.Node): node is t.Function {
  switch (node.type) {
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
    case "ObjectMethod":
    case "ClassMethod":
    case "ClassPrivateMethod":
      return true;
    default:
      return false;
  }
}

export type FunctionLiteral = t.FunctionExpression | t.ArrowFunctionExpression;
export const isFunctionLiteral = (node: t.Node): node is FunctionLiteral =>
  node.type === "FunctionExpression" || node.type === "ArrowFunctionExpression";

/** A function or class that takes its name from where it stands. */
export const isAnonymous = (node: t.Node): boolean =>
  node.type === "ArrowFunctionExpression" ||
  ((node.type === "FunctionExpression" || node.type === "ClassExpression") && !node.id);

export const isLoop = (node: t.Node): node is t.Loop => /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);

export function isWrapper(node: t.Node): node is t.Node & { expression: t.Expression } {
  switch (node.type) {
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "TSNonNullExpression":
    case "TSTypeAssertion":
    case "TSInstantiationExpression":
    case "TypeCastExpression":
    case "ParenthesizedExpression":
      return true;
    default:
      return false;
  }
}

/** The expression inside any casts and parentheses. */
export function unwrap(node: t.Node): t.Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

const TYPE_DECLARATIONS = new Set(
  Object.keys(VISITOR_KEYS).filter((type) =>
    /^(TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|DeclareMethod|IndexSignature)|Declare\w+|TypeAlias|OpaqueType|InterfaceDeclaration)$/.test(
      type,
    ),
  ),
);

/** A declaration that leaves nothing behind at run time. */
export const isTypeOnly = (node: t.Node): boolean =>
  (node as { declare?: boolean }).declare === true || TYPE_DECLARATIONS.has(node.type);

/** The name of a property, if it can be read from the source. */
export function staticKey(key: t.Node, computed: boolean | undefined | null): string | undefined {
  if (key.type === "StringLiteral" || key.type === "NumericLiteral") return String(key.value);
  if (key.type === "BigIntLiteral") return BigInt(key.value).toString();
  if (computed) return undefined;
  return key.type === "Identifier" ? key.name : key.type === "PrivateName" ? `#${key.id.name}` : undefined;
}

export const memberName = (node: t.Node): string | undefined =>
  node.type === "MemberExpression" ? staticKey(node.property, node.computed) : undefined;

/** Whether `node` is `new URL("./file", import.meta.url)`, by which a bundler takes that file in. */
export function namesFile(node: t.Node | undefined): boolean {
  if (node?.type !== "NewExpression" || node.callee.type !== "Identifier" || node.callee.name !== "URL") return false;
  const [path, base] = node.arguments;
  return path?.type === "StringLiteral" && base?.type === "MemberExpression" && base.object.type === "MetaProperty";
}

/** The identifiers that a declaration's pattern binds. */
export function boundIn(pattern: t.Node, found: t.Identifier[] = []): t.Identifier[] {
  if (pattern.type === "Identifier") found.push(pattern);
  else if (pattern.type === "AssignmentPattern") boundIn(pattern.left, found);
  else if (pattern.type === "ObjectProperty") boundIn(pattern.value, found);
  else if (pattern.type !== "Decorator") eachChild(pattern, (child) => boundIn(child, found));
  return found;
}

/** A function's parameters, less TypeScript's `this`. */
export const realParams = (node: t.Function): t.Function["params"] =>
  node.params.filter((param) => param.type !== "Identifier" || param.name !== "this");

/** The name of a parameter that is a plain one or a rest. */
export const parameterName = (param: t.Node): string =>
  ((param.type === "RestElement" ? param.argument : param) as t.Identifier).name;

/** Turns a site or a jump into `other`, where it stands. */
export const become = (node: t.Node, other: t.Node): void =>
  void Object.assign(node, "site" in node ? { site: undefined } : { label: undefined }, other);
