// Lowers functions and classes. A class is its constructor, which also runs the field initialisers.
import type TS from "typescript";
import { BARRIERS } from "@effc/semantics";
import { ts } from "../typescript";
import type { Builder } from "./builder";
import { lowerExpression, lowerKey } from "./expressions";
import { assign, DATA, initialise, sequence, TAG, variable } from "./ir";
import type { Expression, FunctionCode, Key, Member } from "./ir";
import { hasModifier, inner, nameOf } from "./nodes";
import { declareNames, lowerBindingName } from "./patterns";
import { lowerBody } from "./statements";
import { tagsOf, type Tags } from "./tags";

function kindOf(node: TS.Node): FunctionCode["kind"] {
  if (ts.isArrowFunction(node)) return "arrow";
  if (ts.isMethodDeclaration(node)) return "method";
  return ts.isGetAccessor(node) ? "getter" : ts.isSetAccessor(node) ? "setter" : "function";
}

export function lowerFunction(b: Builder, node: TS.FunctionLikeDeclaration): Expression {
  const header = {
    kind: kindOf(node),
    node,
    name: qualifiedName(node),
    async: hasModifier(node, ts.SyntaxKind.AsyncKeyword),
    generator: node.asteriskToken !== undefined,
    tags: declaredTags(b, node),
  };
  const code = b.inFunction(header, () => {
    lowerParameters(b, node.parameters);
    if (!node.body) return;
    if (ts.isBlock(node.body)) lowerBody(b, node.body.statements);
    else b.emit({ kind: "return", value: lowerExpression(b, node.body), node: node.body });
  });
  return { kind: "function", code };
}

/** The comment of an overloaded function stands on one of its signatures. */
function declaredTags(b: Builder, node: TS.FunctionLikeDeclaration): Tags {
  const own = tagsOf(node, b.file);
  if (Object.isFrozen(own) || !(ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node))) return own;
  const { statements, members } = node.parent as {
    statements?: TS.NodeArray<TS.Node>;
    members?: TS.NodeArray<TS.Node>;
  };
  const siblings = statements ?? members ?? [];
  const tags = { ...own };
  for (let index = siblings.indexOf(node as never) - 1; index >= 0; index--) {
    const signature = siblings[index];
    if (signature.kind !== node.kind || (signature as typeof node).body || nameOf(signature) !== nameOf(node)) break;
    Object.assign(tags, tagsOf(signature, b.file));
  }
  return tags;
}

function qualifiedName(node: TS.Node): string | undefined {
  const name = nameOf(node);
  const member = ts.isPropertyAssignment(node.parent) || ts.isPropertyDeclaration(node.parent) ? node.parent : node;
  const holder = ts.isClassLike(member.parent) || ts.isObjectLiteralExpression(member.parent);
  const prefix = holder ? nameOf(member.parent) : undefined;
  return prefix && name ? `${prefix}.${name}` : name;
}

function lowerParameters(b: Builder, all: readonly TS.ParameterDeclaration[]): void {
  const K = ts.SyntaxKind;
  const parameters = all.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
  for (const { name } of parameters) for (const binding of declareNames(b, name)) binding.parameter = true;
  for (const node of parameters) {
    const type = node.type?.kind;
    const target = lowerBindingName(b, node.name);
    if (target.kind === "variable" && !node.initializer && !node.dotDotDotToken) {
      target.binding.position = b.current.parameters.length;
    }
    b.current.parameters.push({
      node,
      target,
      fallback: node.initializer && lowerExpression(b, node.initializer),
      rest: node.dotDotDotToken !== undefined,
      primitive: type === K.NumberKeyword || type === K.StringKeyword || type === K.BooleanKeyword,
    });
  }
}

type Named = Exclude<TS.ObjectLiteralElementLike, TS.SpreadAssignment>;

export function lowerMember(b: Builder, node: Named): Member & { key: Key } {
  const key = lowerKey(b, node.name);
  if (ts.isPropertyAssignment(node)) return { kind: "value", key, value: lowerExpression(b, node.initializer) };
  if (ts.isShorthandPropertyAssignment(node)) return { kind: "value", key, value: lowerExpression(b, node.name) };
  const kind = ts.isGetAccessor(node) ? "getter" : ts.isSetAccessor(node) ? "setter" : "value";
  return { kind, key, value: lowerFunction(b, node) };
}

/** The hidden property that remembers the text of `tag: "NotFound"`. */
export function tagKey(key: Key, written: TS.Node): string | undefined {
  const value = inner(written);
  return key === "tag" && ts.isStringLiteralLike(value) ? TAG + value.text : undefined;
}

type Keys = ReadonlyMap<TS.Node, Key>;

const isStatic = (member: TS.Node): boolean => hasModifier(member, ts.SyntaxKind.StaticKeyword);

export function lowerClass(b: Builder, node: TS.ClassLikeDeclaration): Expression {
  const heritage = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  return b.inScope(() => {
    const self = node.name ? b.declare(node.name.text, node) : b.temporary("class", node);
    self.named = true;
    const parent = heritage && initialise(b.declare("super", node), lowerExpression(b, heritage.expression));
    const methods: Member[] = [];
    const statics: Member[] = [];
    for (const member of node.members) {
      if ((ts.isMethodDeclaration(member) || ts.isAccessor(member)) && member.body) {
        (isStatic(member) ? statics : methods).push(lowerMember(b, member));
      }
    }
    // A field's computed key is evaluated once, with the class.
    const keys = new Map<TS.Node, Key>();
    const computed = node.members.filter(ts.isPropertyDeclaration).flatMap((member) => {
      const key = lowerKey(b, member.name);
      if (typeof key === "string") {
        keys.set(member, key);
        return [];
      }
      const held = b.declare(`key ${member.pos}`, member);
      keys.set(member, variable(held));
      return [initialise(held, key)];
    });
    const code = lowerConstructor(b, node, parent !== undefined, keys);
    const initialisers = node.members.flatMap((member) => lowerStatic(b, member, variable(self), keys));
    return sequence(
      ...computed,
      initialise(self, { kind: "class", code, parent, methods, statics }),
      ...initialisers,
      variable(self),
    );
  });
}

function setField(b: Builder, key: Key, value: Expression, node: TS.Node): void {
  b.emit(assign({ kind: "property", object: variable(b.find("this")!), key, node }, value));
}

function lowerField(b: Builder, field: TS.PropertyDeclaration, keys: Keys): void {
  if (!field.initializer) return;
  setField(b, keys.get(field)!, lowerExpression(b, field.initializer), field);
  const tag = tagKey(keys.get(field)!, field.initializer);
  if (tag) setField(b, tag, DATA, field);
}

function lowerConstructor(b: Builder, node: TS.ClassLikeDeclaration, derived: boolean, keys: Keys): FunctionCode {
  const written = node.members.find(
    (member): member is TS.ConstructorDeclaration => ts.isConstructorDeclaration(member) && member.body !== undefined,
  );
  const tags = written && tagsOf(written, b.file);
  return b.inFunction({ kind: "constructor", node: written ?? node, name: nameOf(node), tags }, (code) => {
    for (const member of node.members)
      if (ts.isPropertyDeclaration(member) && !isStatic(member)) lowerField(b, member, keys);
    if (written) {
      lowerParameters(b, written.parameters);
      for (const parameter of written.parameters) {
        if (!ts.isParameterPropertyDeclaration(parameter, written)) continue;
        setField(b, parameter.name.text, variable(b.find(parameter.name.text)!), parameter);
      }
      lowerBody(b, written.body!.statements);
    } else if (derived) {
      const items = [{ spread: true, value: variable(b.find("arguments")!) }];
      b.emit({ kind: "call", callee: variable(b.find("super")!), self: variable(code.self!), items, node });
    }
  });
}

function lowerStatic(b: Builder, node: TS.ClassElement, self: Expression, keys: Keys): Expression[] {
  const isField = ts.isPropertyDeclaration(node) && isStatic(node) && node.initializer !== undefined;
  if (!isField && !ts.isClassStaticBlockDeclaration(node)) return [];
  const code = b.inFunction({ kind: "static block", node }, () => {
    if (ts.isClassStaticBlockDeclaration(node)) lowerBody(b, node.body.statements);
    else lowerField(b, node as TS.PropertyDeclaration, keys);
  });
  return [{ kind: "call", callee: { kind: "function", code }, self, items: [], node, barrier: BARRIERS.staticPart }];
}
