// Recognises the forms of effc by their bindings, and the calls of the language's own that never call back.
import type * as t from "@babel/types";
import { isForm, isLeaf } from "@effc/semantics";
import { memberName, staticKey, unwrap } from "../ast/walk";
import type { Analysis, Form } from "./model";

/** Notes where the variables of `id` come from, if `init` is a `require`. */
export function noteRequire(id: t.Node, init: t.Node | null | undefined, bindings: Analysis["bindings"]): void {
  const value = init ? unwrap(init) : undefined;
  const picked = value && memberName(value);
  const call = picked === undefined ? value : unwrap((value as t.MemberExpression).object);
  if (call?.type !== "CallExpression" || call.callee.type !== "Identifier" || call.callee.name !== "require") return;
  const [argument] = call.arguments;
  if (argument?.type !== "StringLiteral") return;
  const source = argument.value;
  if (id.type === "Identifier") bindings.get(id)!.from = { source, name: picked ?? "*" };
  if (id.type !== "ObjectPattern" || picked !== undefined) return;
  for (const entry of id.properties) {
    const name =
      entry.type === "ObjectProperty" && entry.value.type === "Identifier" && staticKey(entry.key, entry.computed);
    if (name) bindings.get(entry.value)!.from = { source, name };
  }
}

/** The export of `effc` that `node` is: `*` for the module itself. */
function exportOf(node: t.Node, analysis: Analysis): string | undefined {
  if (node.type === "MemberExpression") {
    return exportOf(unwrap(node.object), analysis) === "*" ? memberName(node) : undefined;
  }
  const binding = analysis.bindings.get(node);
  return binding?.from?.source === "effc" && !binding.written ? binding.from.name : undefined;
}

export function formOf(callee: t.Node, analysis: Analysis): Form | undefined {
  const name = exportOf(callee, analysis);
  return name !== undefined && isForm(name) ? name : undefined;
}

export interface Request {
  call: t.CallExpression;
  /** `E.op`, or `cap.op`. */
  maker: t.MemberExpression;
  target: t.Node;
  operation: string;
}

/** The parts of `perform(target.operation(...))`, if `node` has that shape. */
export function requestOf(node: t.Node): Request | undefined {
  if (node.type !== "CallExpression" || node.arguments.length !== 1) return undefined;
  const call = unwrap(node.arguments[0]);
  const maker = call.type === "CallExpression" ? unwrap(call.callee) : undefined;
  if (call.type !== "CallExpression" || maker?.type !== "MemberExpression") return undefined;
  const operation = memberName(maker);
  const target = unwrap(maker.object);
  if (operation === undefined || maker.property.type === "PrivateName" || target.type === "Super") return undefined;
  return { call, maker, target, operation };
}

/** Module loaders and the engine know these calls by how they are written. */
const KEPT_CALLS = new Set(["define", "eval", "require"]);

/** Bundlers look for `import.meta.glob(...)`, `require.context(...)` and the like as they are written. */
function isForBundlers(node: t.Node, analysis: Analysis): boolean {
  if (node.type === "MetaProperty") return node.meta.name === "import";
  if (node.type !== "MemberExpression") return false;
  const object = unwrap(node.object);
  const binding = analysis.bindings.get(object);
  if (binding?.kind !== "global") return isForBundlers(object, analysis);
  return binding.name === "require" || (binding.name === "module" && memberName(node) === "hot");
}

/** Whether `callee` is a standard global that has no twin, such as `Math.max`. A replacement for one is a barrier. */
export function isLeafGlobal(callee: t.Node, analysis: Analysis): boolean {
  const isMethod = callee.type === "MemberExpression";
  if (isMethod && isForBundlers(callee, analysis)) return true;
  const binding = analysis.bindings.get(isMethod ? callee.object : callee);
  if (binding?.kind !== "global" || binding.written) return false;
  if (!isMethod) return KEPT_CALLS.has(binding.name) || isLeaf(binding.name);
  const method = memberName(callee);
  return method !== undefined && isLeaf(`${binding.name}.${method}`);
}
