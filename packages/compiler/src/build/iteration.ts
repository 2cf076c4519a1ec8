// Spread and destructuring in a twin, where the iterator may suspend. A site takes the values, and the syntax stays.
//
//   f(...items)                  =>   f(...take(items))
//   const [a, b] = pair          =>   const [a, b] = take(pair, 2)
//
// Where a pattern runs code of its own between the steps, each step is the default of its target, over blanks:
//
//   [o.x] = items                =>   [o.x = (c = c && advance(c)) && c.value, {} = finish(c)] = blanks(2, c = ...)
import type * as t from "@babel/types";
import { isEarly } from "../analyse/storage";
import * as b from "../ast/build";
import { contains, isWrapper, staticKey } from "../ast/walk";
import { helperSite } from "../ir/sites";
import type { Context } from "./context";
import { children } from "./visit";

type Expr = t.Expression;

/** Whether `node`, of the source, drives an iterator that may suspend the form that is being built. */
export const drives = (ctx: Context, node: t.Node): boolean =>
  ctx.form !== "direct" && ctx.analysis.iterations.has(node);

const inner = (node: t.Node): t.Node =>
  node.type === "AssignmentPattern"
    ? node.left
    : node.type === "RestElement"
      ? node.argument
      : node.type === "ObjectProperty"
        ? inner(node.value)
        : isWrapper(node)
          ? inner(node.expression)
          : node;

/** Whether `pattern` or a pattern inside it `drives`. */
export function patternDrives(ctx: Context, pattern: t.Node): boolean {
  const parts =
    pattern.type === "ArrayPattern" ? pattern.elements : pattern.type === "ObjectPattern" && pattern.properties;
  return parts !== false && (drives(ctx, pattern) || parts.some((part) => part && patternDrives(ctx, inner(part))));
}

export function spread(ctx: Context, node: t.SpreadElement): t.SpreadElement {
  const made = children(ctx, node);
  return drives(ctx, node) ? { ...made, argument: helperSite(ctx.helpers, node, "take", made.argument) } : made;
}

/** A bit of a number marks each hole. */
const MOST_TAKEN = 30;

/** Whether nothing can tell if all the values are taken before the first is bound. */
function bindsQuietly(ctx: Context, { elements }: t.ArrayPattern): boolean {
  const isQuiet = (item: t.Node): boolean => {
    const binding = ctx.analysis.bindings.get(inner(item));
    const isInert = (node: t.Node): boolean => /Literal$|^(Array|Object)Expression$/.test(node.type);
    if (item.type === "AssignmentPattern" && contains(item.right, (node) => !isInert(node))) return false;
    if (!binding || binding.kind === "var" || binding.scope.fn.keepsScopes) return false;
    return binding.references.every((reference) => !isEarly(reference, binding));
  };
  return elements.length <= MOST_TAKEN && elements.every((item) => !item || isQuiet(item));
}

function taken(ctx: Context, pattern: t.ArrayPattern, value: Expr): Expr {
  const { elements } = pattern;
  const holes = elements.reduce((bits, item, index) => (item ? bits : bits | (1 << index)), 0);
  const count = elements.at(-1)?.type === "RestElement" ? -1 : elements.length;
  const more = holes !== 0 ? [count, holes] : count >= 0 ? [count] : [];
  return helperSite(ctx.helpers, pattern, "take", value, ...more.map(b.num));
}

/** A target, and the value that it gets. */
export type Pair = [target: t.Node, value: Expr];

const effect = (value: Expr): Pair => [b.objectPattern([]), value];

/** Gives `value` to an element of a pattern. `source` is the element as it was written, and `made` as it is built. */
function element(ctx: Context, source: t.Node, made: t.Node, value: Expr, declares: boolean): Pair {
  if (made.type === "AssignmentPattern") {
    const held = ctx.local("value$");
    const name = made.left.type === "Identifier" && !made.left.extra?.parenthesized && ctx.form !== "frames";
    const fallback = name ? b.withName(made.right, (made.left as t.Identifier).name) : made.right;
    value = b.conditional(b.binary("===", b.assign(b.id(held), value), b.undef()), fallback, b.id(held));
  }
  return destructured(ctx, inner(source), inner(made), value, declares);
}

function overBlanks(ctx: Context, source: t.Node, pairs: Pair[], ...cursor: Expr[]): Pair {
  const elements = pairs.map(([left, right]) => ({ type: "AssignmentPattern", left, right }) as t.AssignmentPattern);
  const pattern: t.ArrayPattern = b.at(source, { type: "ArrayPattern", elements });
  // With a cursor the blanks run out at the last element, so that only an exception closes them.
  return [pattern, ctx.helpers.call("blanks", b.num(pairs.length - cursor.length), ...cursor)];
}

function arraySteps(ctx: Context, source: t.ArrayPattern, made: t.ArrayPattern, value: Expr, declares: boolean): Pair {
  const { helpers } = ctx;
  const name = ctx.local("cursor$");
  const cursor = (): t.Identifier => b.id(name);
  const advance = (...hole: Expr[]): Expr =>
    b.assign(cursor(), b.logical("&&", cursor(), helperSite(helpers, source, "advance", cursor(), ...hole)));
  const pairs = source.elements.map((item, index): Pair => {
    if (!item) return effect(b.sequence(advance(b.bool(true)), b.num(0)));
    const next =
      item.type === "RestElement"
        ? helperSite(helpers, source, "rest", cursor())
        : b.logical("&&", advance(), b.member(cursor(), "value"));
    return element(ctx, item, made.elements[index]!, next, declares);
  });
  pairs.push(effect(helperSite(helpers, source, "finish", cursor())));
  const first = helperSite(helpers, source, "opened", b.at(source, helpers.call("start", value)));
  return overBlanks(ctx, source, pairs, b.assign(cursor(), first));
}

function objectSteps(
  ctx: Context,
  source: t.ObjectPattern,
  made: t.ObjectPattern,
  value: Expr,
  declares: boolean,
): Pair {
  const object = ctx.local("object$");
  const keys: (() => Expr)[] = [];
  const pairs = made.properties.flatMap((entry, index): Pair[] => {
    const written = source.properties[index];
    if (entry.type === "RestElement") {
      const others = ctx.helpers.call("without", b.id(object), ...keys.map((key) => key()));
      return [element(ctx, written, entry, others, declares)];
    }
    const name = staticKey(entry.key, entry.computed);
    const held = name === undefined ? ctx.local("key$") : undefined;
    keys.push(() => (held ? b.id(held) : b.str(name!)));
    const before = held ? [effect(b.assign(b.id(held), ctx.helpers.call("toKey", entry.key as Expr)))] : [];
    return [...before, element(ctx, written, entry.value, b.index(b.id(object), keys.at(-1)!()), declares)];
  });
  const [pattern, blanks] = overBlanks(ctx, source, pairs);
  const checked = b.at(source, ctx.helpers.call("destructurable", b.id(object)));
  return [pattern, b.sequence(b.assign(b.id(object), value), checked, blanks)];
}

/** What stands for `made = value`, where `made` has been built from the target `source`. */
export function destructured(ctx: Context, source: t.Node, made: t.Node, value: Expr, declares: boolean): Pair {
  if (!patternDrives(ctx, source)) return [made, value];
  if (source.type === "ObjectPattern") return objectSteps(ctx, source, made as t.ObjectPattern, value, declares);
  const pattern = source as t.ArrayPattern;
  return declares && bindsQuietly(ctx, pattern)
    ? [made, taken(ctx, pattern, value)]
    : arraySteps(ctx, pattern, made as t.ArrayPattern, value, declares);
}

/** An assignment to a pattern, whose value is its right side. */
export function patternAssignment(ctx: Context, node: t.AssignmentExpression, made: t.AssignmentExpression): Expr {
  if (!patternDrives(ctx, node.left)) return made;
  const whole = ctx.local("value$");
  const [left, right] = destructured(ctx, node.left, made.left, b.assign(b.id(whole), made.right), false);
  return b.sequence(b.at(node, b.assign(left, right)), b.id(whole));
}
