// Finds the functions that are *sendable*: those whose text means the same anywhere, since it mentions nothing of the
// file around it. A program may have another realm run such a text, as `page.evaluate` does.
import type * as t from "@babel/types";
import { eachChild, isFunction } from "../ast/walk";
import type { Analysis, FunctionInfo } from "./model";
import { escapes } from "./select";

/** Each level of functions repeats the text of those inside it, so the levels are limited. */
const MAX_LEVELS = 8;

/** Whether `node` needs nothing that only its module has, and has at most `levels` of functions. */
function standsAlone(node: t.Node, levels: number): boolean {
  if (node.type.startsWith("JSX") || (node.type === "MetaProperty" && node.meta.name === "import")) return false;
  if (isFunction(node) && --levels < 0) return false;
  let holds = true;
  eachChild(node, (child) => (holds &&= standsAlone(child, levels)));
  return holds;
}

export function isSendable(fn: FunctionInfo, analysis: Analysis): boolean {
  const { node, uses } = fn;
  if (!isFunction(node) || node.type === "ClassPrivateMethod") return false;
  if ("kind" in node && node.kind !== "method") return false;
  // Only a `function` is given its `this` and `arguments` by whoever calls its text.
  const isPlain = node.type === "FunctionDeclaration" || node.type === "FunctionExpression";
  if (isPlain ? uses.has("new.target") : uses.size > 0) return false;
  const own = isPlain && node.id ? analysis.bindings.get(node.id) : undefined;
  for (const binding of fn.free) if (binding.kind !== "global" && binding !== own) return false;
  return escapes(fn, analysis) && standsAlone(node, MAX_LEVELS);
}
