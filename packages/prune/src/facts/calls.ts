// Calls, `new`, tagged templates and the loading of modules.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { inner, keyOf, outer, requiredBy } from "../names";
import { element, evaluate, member } from "./expressions";
import { globalName } from "./keys";
import { EMPTY, OUTSIDE, type Slot } from "./model";
import { DEFINERS, notePatch } from "./patches";
import { child, children, type Site } from "./writer";

function argumentsOf(site: Site, path: NodePath): { args: Slot[]; more: Slot } {
  if (path.isTaggedTemplateExpression()) {
    const values = children(path, "quasi.expressions").map((value) => evaluate(site, value));
    return { args: [OUTSIDE, ...values], more: EMPTY };
  }
  const written = children(path, "arguments");
  const slots = written.map((argument) => element(site, argument));
  const spread = written.findIndex((argument) => argument.isSpreadElement());
  const more = spread < 0 ? EMPTY : site.out.either(...slots.splice(spread));
  return { args: slots, more };
}

function calleeOf(site: Site, path: NodePath): [callee: Slot, receiver: Slot] {
  const name = globalName(path);
  if (name && !/^(module|exports|arguments|eval)\b/.test(name))
    return [site.out.fill((to) => ({ kind: "builtin", name, to })), OUTSIDE];
  if (path.isMemberExpression() || path.isOptionalMemberExpression()) return member(site, path);
  return path.isSuper() ? [site.superclass, site.self] : [evaluate(site, path), EMPTY];
}

/** The accessor or value of `Object.defineProperty(object, "name", { … })`, with which compilers write exports. */
function defineProperty(site: Site, path: NodePath): Slot | undefined {
  const [target, name, descriptor] = children(path, "arguments");
  if (!name?.isStringLiteral() || !descriptor?.isObjectExpression() || target.isSpreadElement()) return undefined;
  const key = name.node.value;
  const keys = descriptor.node.properties.map(keyOf);
  const isPlain = keys.every((field) => /^(value|get|enumerable|configurable|writable)$/.test(field ?? ""));
  if (!isPlain || !/^[a-z_$]/i.test(key) || /^(NaN|Infinity)$/.test(key)) return undefined;
  const { out } = site;
  notePatch(out, target, key);
  if (keys.includes("get")) notePatch(out, target, undefined);
  const object = evaluate(site, target);
  const fields = evaluate(site, descriptor);
  if (keys.includes("value")) out.store(object, key, out.load(fields, "value"));
  if (keys.includes("get")) out.add({ kind: "get", object, key, accessor: out.load(fields, "get") });
  return object;
}

function dynamicImport(site: Site, path: NodePath): Slot {
  const [source] = children(path, "arguments");
  argumentsOf(site, path);
  if (!source.isStringLiteral()) return OUTSIDE;
  const namespace = site.out.fill((to) => ({ kind: "import", specifier: source.node.value, to }));
  if (outer(path).parentPath!.isAwaitExpression()) return namespace;
  site.out.escape(namespace);
  return OUTSIDE;
}

export function call(site: Site, path: NodePath): Slot {
  const { out, caller } = site;
  const written = inner(child(path, path.isTaggedTemplateExpression() ? "tag" : "callee"));
  if (t.isImport(written.node)) return dynamicImport(site, path);
  const specifier = requiredBy(path.node);
  const required = specifier === undefined ? EMPTY : out.fill((to) => ({ kind: "require", specifier, to }));
  const name = globalName(written);
  if (name === "require" && required !== EMPTY) return required;
  const defined = name === "Object.defineProperty" && path.isCallExpression() ? defineProperty(site, path) : undefined;
  if (defined !== undefined) return defined;
  if (DEFINERS.test(name ?? "") && path.isCallExpression() && path.node.arguments.length > 0)
    notePatch(out, child(path, "arguments.0"), undefined);

  const [callee, self] = calleeOf(site, written);
  const given = argumentsOf(site, path);
  if (path.isNewExpression())
    return out.fill((to) => ({ kind: "new", caller: undefined, callee, self: EMPTY, ...given, to }));
  const result = out.call(caller, callee, self, given.args, given.more);
  if (!written.isSuper()) return out.either(result, required);
  // A constructor may return another object, which is then the `this` of the one that called it.
  out.flow(result, site.self);
  out.flow(result, site.owner!.result);
  return site.self;
}
