// Changes to the platform's own objects, after which `flow/builtins.ts` may no longer describe them.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { inner, keyOf, valueOf } from "../names";
import { ANY_GLOBAL, type Key } from "./model";
import { child, type Writer } from "./writer";

const GLOBAL_OBJECT = /^(globalThis|window|self|global)$/;
const PROTOTYPE = /^(\w+\.)?(Object|Array|Function)\.prototype$/;
export const DEFINERS = /^(Object|Reflect)\.(assign|set|definePropert(y|ies))$/;
const MOST_STEPS = 8;

/** As `globalName`, but through variables that stand for a global or for a part of one. */
function meaning(expression: NodePath, steps = 0): string | undefined {
  const path = inner(expression);
  const within = (object: NodePath, key: Key): string | undefined => {
    const name = key && meaning(object, steps + 1);
    return name && `${name}.${key}`;
  };
  if (steps > MOST_STEPS) return undefined;
  if (path.isMemberExpression()) return within(child(path, "object"), keyOf(path.node));
  if (!path.isIdentifier()) return undefined;
  const binding = path.scope.getBinding(path.node.name);
  if (!binding) return path.node.name;
  const { node } = binding.path;
  if (t.isVariableDeclarator(node) && t.isObjectPattern(node.id)) {
    const property = node.id.properties.find((each) => t.isObjectProperty(each) && each.value === binding.identifier);
    return property && within(child(binding.path, "init"), keyOf(property));
  }
  const value = valueOf(binding);
  return value && meaning(value, steps + 1);
}

/** `object[key]` is assigned to. With no key, any property may be set or defined, accessors included. */
export function notePatch(out: Writer, object: NodePath, key: Key): void {
  const name = meaning(object);
  if (!name || /^(module|exports)\b/.test(name)) return;
  if (key) out.replaced.add(key);
  else if (GLOBAL_OBJECT.test(name)) out.replaced.add(ANY_GLOBAL);
  else if (PROTOTYPE.test(name)) out.patchesPrototype ??= object.node.loc!.start.line;
}
