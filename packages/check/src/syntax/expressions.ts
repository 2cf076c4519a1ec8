// Lowers expressions. `a.b(c ? d : 1 + e)` becomes method(a, "b", [either(d, coerce(e))]).
import type TS from "typescript";
import { ts } from "../typescript";
import type { Builder } from "./builder";
import { lowerClass, lowerFunction, lowerMember, tagKey } from "./functions";
import { assign, DATA, initialise, NOTHING, sequence, variable } from "./ir";
import type { Expression, Item, Key, Member } from "./ir";
import { isJsx, lowerJsx } from "./jsx";
import { inner } from "./nodes";
import { lowerTarget } from "./patterns";

export function lowerExpression(b: Builder, wrapped: TS.Node | undefined): Expression {
  if (!wrapped) return NOTHING;
  const node = inner(wrapped);
  const K = ts.SyntaxKind;
  const { kind } = node;
  if (kind === K.Identifier) return lowerName(b, node as TS.Identifier);
  if (ts.isCallExpression(node)) return lowerCall(b, node.expression, node.arguments, node);
  if (isAccess(node)) return { kind: "get", object: lowerObject(b, node.expression), key: keyOf(b, node), node };
  if (ts.isStringLiteralLike(node)) return node.text === "multi" ? { kind: "multi" } : DATA;
  if (ts.isBinaryExpression(node)) return lowerBinary(b, node);
  if (ts.isLiteralExpression(node) || kind === K.TrueKeyword || kind === K.FalseKeyword) return DATA;
  if (kind === K.NullKeyword || kind === K.OmittedExpression) return NOTHING;
  if (kind === K.ThisKeyword) return read(b, "this", node) ?? NOTHING;
  if (ts.isArrowFunction(node)) return lowerFunction(b, node);
  if (ts.isFunctionExpression(node)) return withOwnName(b, node, () => lowerFunction(b, node));
  if (ts.isClassExpression(node)) return lowerClass(b, node);
  if (ts.isObjectLiteralExpression(node)) return { kind: "object", members: lowerProperties(b, node), node };
  if (ts.isArrayLiteralExpression(node)) return { kind: "array", items: lowerItems(b, node.elements), node };
  if (ts.isNewExpression(node)) {
    return { kind: "new", callee: lowerExpression(b, node.expression), items: lowerItems(b, node.arguments), node };
  }
  if (ts.isConditionalExpression(node)) {
    const condition = lowerExpression(b, node.condition);
    const branch = (is: boolean, part: TS.Node): Expression => {
      const value = lowerExpression(b, part);
      return guard(b, node.condition, is, value) ?? value;
    };
    return sequence(condition, either(branch(true, node.whenTrue), branch(false, node.whenFalse)));
  }
  if (ts.isTemplateExpression(node)) {
    return sequence(...node.templateSpans.map((span) => coerce(b, span.expression)), DATA);
  }
  if (ts.isTaggedTemplateExpression(node)) {
    const parts = ts.isTemplateExpression(node.template) ? node.template.templateSpans : [];
    return lowerCall(b, node.tag, [undefined, ...parts.map((span) => span.expression)], node);
  }
  if (ts.isAwaitExpression(node)) {
    b.noteAwait(node.end);
    return { kind: "await", value: lowerExpression(b, node.expression), node };
  }
  if (ts.isYieldExpression(node)) {
    const value = lowerExpression(b, node.expression);
    if (b.current.async) b.noteAwait(node.end);
    return { kind: "yield", value: node.asteriskToken ? { kind: "iterate", value, node } : value, node };
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    if (node.operator === K.PlusPlusToken || node.operator === K.MinusMinusToken) {
      return sequence(coerce(b, node.operand), assign(lowerTarget(b, node.operand, node), DATA));
    }
    return sequence(
      node.operator === K.ExclamationToken ? lowerExpression(b, node.operand) : coerce(b, node.operand),
      DATA,
    );
  }
  if (ts.isVoidExpression(node)) return sequence(lowerExpression(b, node.expression), NOTHING);
  if (ts.isMetaProperty(node)) return node.keywordToken === K.NewKeyword ? { kind: "unknown" } : DATA;
  if (isJsx(node)) return lowerJsx(b, node);
  return ts.isTypeOfExpression(node) || ts.isDeleteExpression(node)
    ? sequence(lowerExpression(b, node.expression), DATA)
    : DATA;
}

/** For a condition that is a parameter, or its negation. */
export function guard(
  b: Builder,
  written: TS.Node,
  is: boolean,
  value = NOTHING,
): (Expression & { kind: "when" }) | undefined {
  const node = inner(written);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    return guard(b, node.operand, !is, value);
  }
  const binding = ts.isIdentifier(node) ? b.find(node.text) : undefined;
  return binding?.position === undefined ? undefined : { kind: "when", binding, is, value, count: 0 };
}

const either = (...parts: Expression[]): Expression => ({ kind: "either", parts });

export const isAccess = (node: TS.Node): node is TS.AccessExpression =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

function read(b: Builder, name: string, node: TS.Node): Expression | undefined {
  const binding = b.find(name);
  binding?.reads.push({ node, from: b.current });
  return binding && variable(binding);
}

function lowerName(b: Builder, node: TS.Identifier): Expression {
  const name = node.text;
  const local = read(b, name, node);
  if (local) return local;
  if (name === "undefined") return NOTHING;
  if (name === "exports" || name === "module") return { kind: name };
  b.globals.push(node);
  return { kind: "global", name };
}

function withOwnName(b: Builder, node: TS.FunctionExpression, lower: () => Expression): Expression {
  const { name } = node;
  if (!name) return lower();
  return b.inScope(() => {
    const binding = b.declare(name.text, node);
    binding.named = true;
    return initialise(binding, lower());
  });
}

/** The left side of a property access, where `super` may stand. */
export function lowerObject(b: Builder, node: TS.Expression): Expression {
  if (node.kind !== ts.SyntaxKind.SuperKeyword) return lowerExpression(b, node);
  const parent = read(b, "super", node) ?? NOTHING;
  return either(parent, { kind: "get", object: parent, key: "prototype", node });
}

function coerce(b: Builder, node: TS.Expression): Expression {
  const value = lowerExpression(b, node);
  return value === DATA ? DATA : { kind: "coerce", value, node };
}

function lowerBinary(b: Builder, node: TS.BinaryExpression): Expression {
  const K = ts.SyntaxKind;
  const operator = node.operatorToken.kind;
  const side = (operand: TS.Expression): Expression => lowerExpression(b, operand);
  switch (operator) {
    case K.EqualsToken:
      return assign(lowerTarget(b, node.left, node), side(node.right));
    case K.BarBarEqualsToken:
    case K.QuestionQuestionEqualsToken:
    case K.AmpersandAmpersandEqualsToken:
      return either(assign(lowerTarget(b, node.left, node), side(node.right)), side(node.left));
    case K.BarBarToken:
    case K.QuestionQuestionToken:
      return either(side(node.left), side(node.right));
    case K.AmpersandAmpersandToken:
    case K.CommaToken:
      return sequence(side(node.left), side(node.right));
    case K.EqualsEqualsEqualsToken:
    case K.ExclamationEqualsEqualsToken:
    case K.EqualsEqualsToken:
    case K.ExclamationEqualsToken:
    case K.InstanceOfKeyword:
    case K.InKeyword:
      return sequence(side(node.left), side(node.right), DATA);
  }
  if (operator >= K.FirstCompoundAssignment && operator <= K.LastCompoundAssignment) {
    return sequence(coerce(b, node.left), coerce(b, node.right), assign(lowerTarget(b, node.left, node), DATA));
  }
  // Generated code has sums of thousands of terms, so the left spine is a loop and not a recursion.
  const operands = [node.right];
  let { left } = node;
  for (; ts.isBinaryExpression(left) && left.operatorToken.kind === operator; left = left.left)
    operands.push(left.right);
  return sequence(coerce(b, left), ...operands.reverse().map((operand) => coerce(b, operand)), DATA);
}

function lowerItems(b: Builder, nodes: readonly (TS.Expression | undefined)[] = []): Item[] {
  return nodes.map((node) => {
    const spread = node !== undefined && ts.isSpreadElement(node);
    const flag =
      node?.kind === ts.SyntaxKind.TrueKeyword || (node?.kind === ts.SyntaxKind.FalseKeyword ? false : undefined);
    return { spread, flag, value: node ? lowerExpression(b, spread ? node.expression : node) : DATA };
  });
}

function lowerCall(
  b: Builder,
  written: TS.Expression,
  args: readonly (TS.Expression | undefined)[],
  node: TS.Node,
): Expression {
  const K = ts.SyntaxKind;
  const callee = inner(written);
  const isRequire = ts.isIdentifier(callee) && callee.text === "require";
  if (callee.kind === K.ImportKeyword || isRequire) {
    const [first] = args;
    if (first && ts.isStringLiteralLike(first)) {
      b.imports.push({ specifier: first.text, node });
      const value: Expression = { kind: "import", specifier: first.text, node };
      return isRequire ? value : { kind: "promise", value, node };
    }
    if (!isRequire) return sequence(lowerExpression(b, first), { kind: "unknown" });
  }
  if (callee.kind === K.SuperKeyword) {
    const self = read(b, "this", callee);
    return { kind: "call", callee: read(b, "super", callee) ?? NOTHING, self, items: lowerItems(b, args), node };
  }
  if (!isAccess(callee)) return { kind: "call", callee: lowerExpression(b, callee), items: lowerItems(b, args), node };
  if (callee.expression.kind === K.SuperKeyword) {
    const self = read(b, "this", callee);
    return { kind: "call", callee: lowerExpression(b, callee), self, items: lowerItems(b, args), node };
  }
  const object = lowerExpression(b, callee.expression);
  return { kind: "method", object, key: keyOf(b, callee), items: lowerItems(b, args), node };
}

export function keyOf(b: Builder, node: TS.AccessExpression): Key {
  return ts.isPropertyAccessExpression(node) ? node.name.text : lowerComputedKey(b, node.argumentExpression);
}

export function lowerKey(b: Builder, name: TS.PropertyName): Key {
  return ts.isComputedPropertyName(name) ? lowerComputedKey(b, name.expression) : name.text;
}

function lowerComputedKey(b: Builder, written: TS.Expression): Key {
  const node = inner(written);
  if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return node.text;
  if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "Symbol") {
    return `@@${node.name.text}`;
  }
  return (ts.isIdentifier(node) ? b.find(node.text)?.literal : undefined) ?? lowerExpression(b, node);
}

function lowerProperties(b: Builder, node: TS.ObjectLiteralExpression): Member[] {
  const members: Member[] = [];
  const spreads: Set<string>[] = [];
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const overridden = new Set<string>();
      spreads.push(overridden);
      members.push({ kind: "spread", value: lowerExpression(b, property.expression), node: property, overridden });
      continue;
    }
    const member = lowerMember(b, property);
    if (typeof member.key === "string") for (const overridden of spreads) overridden.add(member.key);
    members.push(member);
    const tag = ts.isPropertyAssignment(property) && tagKey(member.key, property.initializer);
    // A spread that follows may bring another tag.
    if (tag && !node.properties.some((other) => ts.isSpreadAssignment(other) && other.pos > property.pos))
      members.push({ kind: "value", key: tag, value: DATA });
  }
  return members;
}
