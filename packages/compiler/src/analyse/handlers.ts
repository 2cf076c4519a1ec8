// Reads a `handle`. It is *known* if this file declares its effects, as constants, and its body.
import type * as t from "@babel/types";
import { isFunctionLiteral, realParams, staticKey, unwrap } from "../ast/walk";
import type { Analysis, Binding, Call, FunctionInfo } from "./model";
import { functionOf } from "./resolve";
import { escapes } from "./select";

export interface Clause {
  /** `data` is a property that is no function. */
  kind: "plain" | "abort" | "control" | "data";
  fn: FunctionInfo | undefined;
}

export interface WrittenHandler {
  call: Call;
  /** Each effect, with whether each of its operations is `"multi"`. */
  effects: Map<Binding, Map<string, boolean>>;
  body: FunctionInfo;
  /** Whether the body is written in the `handle`, or in the call of `wrapper`, so that nothing else can call it. */
  holdsBody: boolean;
  /** The function that the `handle` stands in, if the body is an argument of the one call of that. */
  wrapper: FunctionInfo | undefined;
  /** The clauses, if they are written in the `handle`. Others may be anything by the time that it runs. */
  clauses: Map<string, Clause> | undefined;
}

/** The entries of an object literal, if they are all plain and distinct. */
export function entriesOf(node: t.Node): Map<string, t.Node> | undefined {
  if (node.type !== "ObjectExpression") return undefined;
  const entries = new Map<string, t.Node>();
  for (const entry of node.properties) {
    if (entry.type === "SpreadElement" || (entry.type === "ObjectMethod" && entry.kind !== "method")) return undefined;
    const key = staticKey(entry.key, entry.computed);
    if (key === undefined || key === "__proto__" || entries.has(key)) return undefined;
    entries.set(key, entry.type === "ObjectMethod" ? entry : unwrap(entry.value));
  }
  return entries;
}

export const literalFunction = (node: t.Node, analysis: Analysis): FunctionInfo | undefined =>
  isFunctionLiteral(node) || node.type === "ObjectMethod" ? analysis.functions.get(node) : undefined;

function readClause(node: t.Node, analysis: Analysis): Clause {
  const fn = literalFunction(node, analysis);
  if (fn) return { kind: "plain", fn };
  const entries = entriesOf(node);
  const [kind, value] = entries?.size === 1 ? [...entries][0] : [];
  const inner = value && literalFunction(value, analysis);
  return inner && (kind === "abort" || kind === "control") ? { kind, fn: inner } : { kind: "data", fn: undefined };
}

export function readClauses(node: t.Node, analysis: Analysis): Map<string, Clause> | undefined {
  const entries = entriesOf(unwrap(node));
  return entries && new Map([...entries].map(([name, value]) => [name, readClause(value, analysis)]));
}

/** Whether `call` is a `handle` whose clauses are all written there as functions, or are said to be `onlyPlain`. */
export function isPlainHandle({ form, node }: Call, analysis: Analysis, onlyPlain = false): boolean {
  const args = form === "handle" && node.type === "CallExpression" ? node.arguments : [];
  if (args.length !== 3 || args.some(({ type }) => type === "SpreadElement")) return false;
  if (onlyPlain) return true;
  const clauses = readClauses(args[2], analysis);
  return clauses !== undefined && [...clauses.values()].every(({ kind }) => kind === "plain");
}

/** The operations of the effect that `binding` always holds, each with whether it is `"multi"`. */
function operationsOf(binding: Binding | undefined, analysis: Analysis): Map<string, boolean> | undefined {
  // A variable in the head of a loop is a new one in each round, and a closure may have kept another.
  const isConstant = binding?.kind === "const" && !binding.written && !binding.scope.node.type.startsWith("For");
  const call = isConstant && binding.value ? analysis.calls.get(unwrap(binding.value)) : undefined;
  const table = call?.form === "effect" ? (call.node as t.CallExpression).arguments[1] : undefined;
  const entries = table && entriesOf(unwrap(table));
  if (!entries || [...entries.values()].some(({ type }) => type !== "StringLiteral")) return undefined;
  return new Map([...entries].map(([name, mode]) => [name, (mode as t.StringLiteral).value === "multi"]));
}

/** What the parameter `written` is given, if its function is called in one place, and has no other use for it. */
function soleArgument(written: t.Node, wrapper: FunctionInfo, analysis: Analysis): t.Node | undefined {
  const binding = analysis.bindings.get(written);
  if (binding?.kind !== "param" || binding.scope.fn !== wrapper || binding.written) return undefined;
  if (binding.references.length !== 1 || !isSelfContained(wrapper, analysis) || wrapper.uses.size > 0) return undefined;
  if (wrapper.binding?.references.length !== 1 || escapes(wrapper, analysis)) return undefined;
  const params = realParams(wrapper.node as t.Function);
  const { node } = wrapper.binding.references[0].scope.fn.calls.find(({ target }) => target === wrapper) ?? {};
  if (node?.type !== "CallExpression" || node.arguments.length !== params.length) return undefined;
  if (params.some(({ type }) => type !== "Identifier") || node.arguments.some(({ type }) => type === "SpreadElement"))
    return undefined;
  const given = node.arguments[params.findIndex((param) => analysis.bindings.get(param) === binding)];
  return given && unwrap(given);
}

export function readHandler(call: Call, analysis: Analysis): WrittenHandler | undefined {
  const args = (call.node as t.CallExpression).arguments.map(unwrap);
  if (args.length !== 3 || args.some(({ type }) => type === "SpreadElement")) return undefined;
  const [list, written, object] = args;
  const effects: WrittenHandler["effects"] = new Map();
  for (const item of list.type === "ArrayExpression" ? list.elements : [list]) {
    const binding = analysis.bindings.get(unwrap(item ?? list));
    const operations = operationsOf(binding, analysis);
    if (!operations) return undefined;
    effects.set(binding!, operations);
  }
  const given = soleArgument(written, call.scope.fn, analysis);
  const literal = literalFunction(given ?? written, analysis);
  const body = literal ?? functionOf(analysis.bindings.get(given ?? written), analysis);
  if (!body || effects.size === 0) return undefined;
  const clauses = readClauses(object, analysis);
  const isUnread = (name: string): boolean => clauses?.get(name)?.kind === "data";
  const isRead = ![...effects.values()].some((operations) => [...operations.keys()].some(isUnread));
  const wrapper = given && call.scope.fn;
  return { call, effects, body, holdsBody: literal !== undefined, wrapper, clauses: isRead ? clauses : undefined };
}

/** Whether `fn` runs from its start to its end when it is called, and takes nothing but variables from around it. */
export function isSelfContained(fn: FunctionInfo, analysis: Analysis): boolean {
  const node = fn.node as t.Function;
  const own = node.type === "FunctionExpression" && node.id ? analysis.bindings.get(node.id) : undefined;
  return !fn.barrier && !fn.keepsScopes && !node.async && !node.generator && !own?.references.length;
}
