// Takes a copy of a function. Turns its calls of itself in tail position into a loop.
//
//   function f(n) { if (n === 0) return 0; return f(n - 1); }
//   function f(n) { again: for (;;) { if (n === 0) return 0; n = n - 1; continue again; } }
import type * as t from "@babel/types";
import type { FunctionInfo } from "../analyse/model";
import * as b from "../ast/build";
import type { Names } from "../ast/names";
import { mapChildren } from "../ast/walk";

/** A closure must keep its own call's parameters, and a `var` must start each call as `undefined`. */
const canReuseVariables = ({ scope }: FunctionInfo): boolean =>
  [...scope.bindings.values()].every(({ kind, references }) =>
    kind === "param"
      ? references.every((reference) => reference.scope.fn === scope.fn)
      : kind === "let" || kind === "const",
  );

export function loopTailCalls(fn: FunctionInfo, copy: t.FunctionExpression, names: Names): void {
  if (!canReuseVariables(fn) || !copy.params.every(({ type }) => type === "Identifier")) return;
  const params = (copy.params as t.Identifier[]).map(({ name }) => name);
  const shadowed = fn.scopes.some((scope) => scope !== fn.scope && params.some((name) => scope.bindings.has(name)));
  const label = names.shared("again$");
  let loops = false;

  function result(node: t.Expression): t.Statement[] {
    if (node.type === "ConditionalExpression")
      return [b.when(node.test, result(node.consequent), result(node.alternate))];
    const isSelf =
      node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === copy.id!.name;
    if (
      !isSelf ||
      node.arguments.length !== params.length ||
      node.arguments.some(({ type }) => type === "SpreadElement")
    ) {
      return [b.at(node, b.ret(node))];
    }
    loops = true;
    const next = params.map((_, index) => names.shared(`next$${index + 1}`));
    return [
      // The sequence keeps a function among the arguments from taking the variable's name.
      ...next.map((name, index) =>
        b.at(node, b.declare("const", name, b.sequence(b.num(0), node.arguments[index] as t.Expression))),
      ),
      ...params.map((name, index) => b.set(b.id(name), b.id(next[index]))),
      b.again(label),
    ];
  }

  function visit(node: t.Node): t.Node {
    if (node.type === "ReturnStatement" && node.argument) return b.block(result(node.argument));
    // Leaving a `try` or a `for…of` comes after the call, so that is no tail position.
    return /^((Block|If|Labeled|Switch|For|While|DoWhile)Statement|SwitchCase)$/.test(node.type)
      ? mapChildren(node, visit)
      : node;
  }

  const body = shadowed ? [] : (copy.body.body.map(visit) as t.Statement[]);
  // The only `var`s are the compiler's own, and each call must start with its own.
  const fresh = body.map((node): t.Statement =>
    node.type === "VariableDeclaration" && node.kind === "var" ? { ...node, kind: "let" } : node,
  );
  if (loops) copy.body.body = [b.labelled(label, b.forever(b.block([...fresh, b.ret()])))];
}
