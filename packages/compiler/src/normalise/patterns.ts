// Destructuring. A pattern with a site in a default, a key or a target is taken apart into single steps.
//
//   ({ a = f() } = o)   =>   s = o.a; if (s === undefined) s = f(); a = s;
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { staticKey } from "../ast/walk";
import { helperSite } from "../ir/sites";
import type { Normaliser } from "./normaliser";

type Expr = t.Expression;

/** How the expressions inside a pattern are normalised. The file that does that calls this one, and so hands it in. */
export interface Operands {
  evaluate(node: Expr, out: t.Statement[]): Expr;
  hold(value: Expr, out: t.Statement[]): Expr;
  reference(target: t.Node, out: t.Statement[]): () => Expr;
  assign(temp: t.Identifier, node: Expr, out: t.Statement[]): void;
}

const isPattern = (node: t.Node): node is t.ArrayPattern | t.ObjectPattern =>
  node.type === "ArrayPattern" || node.type === "ObjectPattern";

/** The target is evaluated first, then the value is read, then the default if it is needed. */
function element(n: Normaliser, ops: Operands, node: t.Node, read: () => Expr, out: t.Statement[]): void {
  const [left, fallback] = node.type === "AssignmentPattern" ? [node.left, node.right] : [node];
  if (!isPattern(left) && !n.hasSite(node) && !fallback) return void out.push(b.at(node, b.set(left, read())));
  const target = isPattern(left) ? undefined : ops.reference(left, out);
  const value = n.temp();
  out.push(b.at(node, b.set(value, read())));
  if (fallback) {
    const otherwise: t.Statement[] = [];
    ops.assign(value, fallback, otherwise);
    out.push(b.when(b.binary("===", { ...value }, b.undef()), otherwise));
  }
  if (target) out.push(b.at(node, b.set(target(), { ...value })));
  else destructure(n, ops, left as t.ArrayPattern, value, out);
}

function fromObject(n: Normaliser, ops: Operands, pattern: t.ObjectPattern, source: Expr, out: t.Statement[]): void {
  const taken: Expr[] = [];
  out.push(b.run(b.at(pattern, n.helpers.call("destructurable", n.copy(source)))));
  for (const entry of pattern.properties) {
    if (entry.type === "RestElement") {
      element(n, ops, entry.argument, () => n.helpers.call("without", n.copy(source), ...taken), out);
      continue;
    }
    const name = staticKey(entry.key, entry.computed);
    const key =
      name !== undefined
        ? b.str(name)
        : ops.hold(n.helpers.call("toKey", ops.evaluate(entry.key as Expr, out)), out);
    taken.push(key);
    element(n, ops, entry.value, () => b.index(n.copy(source), n.copy(key)), out);
  }
}

function fromArray(n: Normaliser, ops: Operands, pattern: t.ArrayPattern, source: Expr, out: t.Statement[]): void {
  const temp = n.temp();
  const cursor = (): t.Identifier => b.id(temp.name);
  const advance = (...hole: Expr[]): Expr =>
    b.assign(cursor(), b.logical("&&", cursor(), n.helpers.call("step", cursor(), ...hole)));
  const steps: t.Statement[] = [];
  for (const item of pattern.elements) {
    if (!item) steps.push(b.run(advance(b.bool(true))));
    else if (item.type !== "RestElement")
      element(n, ops, item, () => b.logical("&&", advance(), b.member(cursor(), "value")), steps);
    else element(n, ops, item.argument, () => n.helpers.call("remaining", cursor()), steps);
  }
  const error = n.temp();
  out.push(
    b.set(cursor(), b.at(pattern, n.helpers.call("iterate", n.copy(source)))),
    b.tryCatch(steps, error.name, [b.run(helperSite(n.helpers, pattern, "finishBy", cursor(), error))]),
    b.run(n.helpers.call("close", cursor())),
  );
}

/** Assigns `source`, which no call can change, to `pattern`. */
export function destructure(
  n: Normaliser,
  ops: Operands,
  pattern: t.ArrayPattern | t.ObjectPattern,
  source: Expr,
  out: t.Statement[],
): void {
  if (!n.hasSite(pattern)) out.push(b.at(pattern, b.set(pattern, n.copy(source))));
  else if (pattern.type === "ObjectPattern") fromObject(n, ops, pattern, source, out);
  else fromArray(n, ops, pattern, source, out);
}
