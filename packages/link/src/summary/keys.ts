// The name of a property, as far as the syntax tells.
import type * as t from "@babel/types";
import { type Analysis, type Binding, staticKey, unwrap } from "@effc/compiler";
import { evaluate } from "./expressions";
import { ELEMENT, type Key } from "./model";
import type { Site, Writer } from "./writer";

const ARITHMETIC = /^(-|\*\*?|\/|%|<<|>>>?|[&|^])=?$/;

/** What is known of each variable that has been asked about. */
const numbers = new WeakMap<Binding, boolean>();
const mentions = new WeakMap<Analysis, Map<Binding, number>>();

/** A second `var` of one name gives it a value that no reference shows. */
function isDeclaredOnce(analysis: Analysis, binding: Binding): boolean {
  if (binding.kind !== "var") return true;
  if (!mentions.has(analysis)) {
    const counts = new Map<Binding, number>();
    for (const each of analysis.bindings.values()) counts.set(each, (counts.get(each) ?? 0) + 1);
    mentions.set(analysis, counts);
  }
  return mentions.get(analysis)!.get(binding) === binding.references.length + 1;
}

function holdsNumbers(out: Writer, binding: Binding, depth: number): boolean {
  if (numbers.has(binding)) return numbers.get(binding)!;
  const counts = (by: t.Node | undefined): boolean =>
    by?.type === "AssignmentExpression"
      ? ARITHMETIC.test(by.operator) || isNumber(out, by.right, depth + 1)
      : by?.type === "UpdateExpression";
  const { value, references, exported } = binding;
  const isOne =
    value !== undefined &&
    !exported &&
    isNumber(out, value, depth + 1) &&
    isDeclaredOnce(out.analysis, binding) &&
    references.every(({ use, by }) => use !== "write" || counts(by));
  numbers.set(binding, isOne);
  return isOne;
}

const MOST_DEPTH = 4;

function isNumber(out: Writer, written: t.Node, depth = 0): boolean {
  const node = unwrap(written);
  if (node.type === "NumericLiteral" || node.type === "UpdateExpression") return true;
  if (node.type === "UnaryExpression") return /^[-+~]$/.test(node.operator);
  if (node.type === "AssignmentExpression") return ARITHMETIC.test(node.operator);
  if (depth > MOST_DEPTH) return false;
  if (node.type === "BinaryExpression") {
    if (node.operator !== "+") return ARITHMETIC.test(node.operator);
    return isNumber(out, node.left, depth + 1) && isNumber(out, node.right, depth + 1);
  }
  const binding = out.bindingOf(node);
  return binding !== undefined && holdsNumbers(out, binding, depth);
}

type Keyed = { computed?: boolean; key?: t.Node; property?: t.Node };

/** The name in a member expression, a property or a method, if it is written out. */
export function keyOf(node: t.Node): Key {
  const { computed, key, property } = node as Keyed;
  const name = key ?? property;
  return name && staticKey(name, computed);
}

/** As `keyOf`, with all numbers as one key. One that is computed is evaluated. */
export function keyAt(site: Site, node: t.Node): Key {
  const written = keyOf(node);
  if (written !== undefined) return String(Number(written)) === written ? ELEMENT : written;
  const { key, property } = node as Keyed;
  evaluate(site, key ?? property);
  return isNumber(site.out, (key ?? property)!) ? ELEMENT : undefined;
}

/** `a.b.c`, if that is how `written` is written and `a` is a global. */
export function globalName(out: Writer, written: t.Node): string | undefined {
  const keys: string[] = [];
  let node = unwrap(written);
  for (; node.type === "MemberExpression"; node = unwrap(node.object)) {
    const key = keyOf(node);
    if (key === undefined || keys.length > MOST_DEPTH) return undefined;
    keys.unshift(key);
  }
  return node.type === "Identifier" && !out.bindingOf(node) ? [node.name, ...keys].join(".") : undefined;
}
