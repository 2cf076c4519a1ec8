// Reads a `handle` whose effects are variables and whose clauses are written out, which is what makes it "known".
import type * as t from "@babel/types";
import type { Analysis, Binding, Call, FunctionInfo } from "../analyse/model";
import { functionOf } from "../analyse/resolve";
import { isFunctionLiteral, staticKey, unwrap } from "../ast/walk";

export interface Clause {
  name: string;
  /** `opaque` may be a clause of any kind, and `data` is none. */
  kind: "plain" | "abort" | "control" | "opaque" | "data";
  /** Its function, where that is written in place. */
  fn: FunctionInfo | undefined;
}

export interface WrittenHandler {
  call: Call;
  effects: Binding[];
  /** The arguments of the `handle`. */
  nodes: { effects: t.Node; body: t.Node; clauses: t.ObjectExpression };
  /** The body, where it is a function of this file. */
  body: FunctionInfo | undefined;
  clauses: Map<string, Clause>;
}

export const isConstant = (binding: Binding | undefined): binding is Binding =>
  binding !== undefined && !binding.written && /^(const|let|param|import)$/.test(binding.kind);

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

const literalFunction = (node: t.Node, analysis: Analysis): FunctionInfo | undefined =>
  isFunctionLiteral(node) || node.type === "ObjectMethod" ? analysis.functions.get(node) : undefined;

function readClause(name: string, node: t.Node, analysis: Analysis): Clause {
  const fn = literalFunction(node, analysis);
  if (fn || functionOf(analysis.bindings.get(node), analysis)) return { name, kind: "plain", fn };
  const entries = entriesOf(node);
  const [kind, value] = entries?.size === 1 ? [...entries][0] : [];
  const inner = value && literalFunction(value, analysis);
  if (kind === "abort" || (kind === "control" && inner)) return { name, kind, fn: inner };
  return { name, kind: /Literal$|^ArrayExpression$/.test(node.type) ? "data" : "opaque", fn: undefined };
}

export function readClauses(node: t.Node, analysis: Analysis): Map<string, Clause> | undefined {
  const entries = entriesOf(unwrap(node));
  return entries && new Map([...entries].map(([name, value]) => [name, readClause(name, value, analysis)]));
}

export function readHandler(
  call: Call,
  analysis: Analysis,
  given?: ReadonlyMap<Binding, FunctionInfo>,
): WrittenHandler | undefined {
  const args = (call.node as t.CallExpression).arguments.map(unwrap);
  if (args.length !== 3 || args.some(({ type }) => type === "SpreadElement")) return undefined;
  const [list, body, object] = args;
  const effects = (list.type === "ArrayExpression" ? list.elements : [list]).map((item) =>
    analysis.bindings.get(unwrap(item ?? list)),
  );
  const clauses = readClauses(object, analysis);
  if (!clauses || !effects.every(isConstant)) return undefined;
  return {
    call,
    effects,
    nodes: { effects: list, body, clauses: object as t.ObjectExpression },
    body:
      literalFunction(body, analysis) ??
      functionOf(analysis.bindings.get(body), analysis) ??
      given?.get(analysis.bindings.get(body)!),
    clauses,
  };
}

/** The operations of an effect that this file declares, each with whether it is `"multi"`. */
export function operationsOf({ value }: Binding, analysis: Analysis): Map<string, boolean> | undefined {
  const call = value && analysis.calls.get(unwrap(value));
  const table = call?.form === "effect" ? (call.node as t.CallExpression).arguments[1] : undefined;
  const entries = table && entriesOf(unwrap(table));
  if (!entries || [...entries.values()].some(({ type }) => type !== "StringLiteral")) return undefined;
  return new Map([...entries].map(([name, mode]) => [name, (mode as t.StringLiteral).value === "multi"]));
}

/** Whether a copy of `fn` that stands elsewhere, with other parameters before its own, means the same. */
export function isMovable(fn: FunctionInfo, analysis: Analysis): boolean {
  const node = fn.node as t.Function;
  const own = node.type === "FunctionExpression" && node.id ? analysis.bindings.get(node.id) : undefined;
  return (
    !fn.barrier &&
    !fn.keepsScopes &&
    !node.async &&
    !own?.references.length &&
    [...fn.uses].every((word) => word === "this")
  );
}

export const sizeOf = ({ start, end }: t.Node): number => (end ?? 0) - (start ?? 0);
