// Takes a program. Leaves no `using` inside a function, so that disposal is an ordinary call in an ordinary `finally`.
//
//   using file = open(); rest   =>   try { const file = open(); held = [file, disposerOf(file)]; rest }
//                                    finally { if (held) held[1].call(held[0]) }
import type * as t from "@babel/types";
import * as b from "../ast/build";
import type { Names } from "../ast/names";
import { eachChild, isFunction } from "../ast/walk";
import type { Helpers } from "../helpers";

const isUsing = (node: t.Node | null | undefined): node is t.VariableDeclaration =>
  node?.type === "VariableDeclaration" && node.kind.endsWith("using");

export function lowerUsing(program: t.Program, names: Names, helpers: Helpers): void {
  /**
   * The block's declarations must stay in one scope, so the whole block goes inside the `try`s, and each `using`
   * hands its value out to them.
   */
  function lowerBlock(body: t.Statement[]): t.Statement[] {
    const held: [t.VariableDeclaration, string][] = [];
    const inner = body.flatMap((statement): t.Statement[] => {
      if (!isUsing(statement)) return [statement];
      return statement.declarations.flatMap((declarator) => {
        const holder = names.fresh("resource$");
        const value = (): t.Identifier => b.id((declarator.id as t.Identifier).name);
        held.push([statement, holder]);
        const disposer = helpers.call("disposerOf", value(), b.bool(statement.kind === "await using"));
        return [
          { ...statement, kind: "const", declarations: [declarator] },
          b.at(statement, b.set(b.id(holder), b.array([value(), b.at(statement, disposer)]))),
        ];
      });
    });
    return held.reduceRight((wrapped, [source, holder]) => dispose(source, holder, wrapped), inner);
  }

  function dispose(source: t.VariableDeclaration, holder: string, body: t.Statement[]): t.Statement[] {
    const [pending, error] = [names.fresh("pending$"), names.shared("error$")];
    const part = (index: number): t.Expression => b.index(b.id(holder), b.num(index));
    const call = b.logical("&&", part(1), b.at(source, b.call(b.member(part(1), "call"), part(0))));
    const disposal = b.run(source.kind === "await using" ? { type: "AwaitExpression", argument: call } : call);
    const finalizer = b.tryCatch([b.when(b.id(holder), [disposal])], error, [
      b.raise(helpers.call("suppressing", b.id(error), b.id(pending))),
    ]);
    const guarded = b.tryCatch(body, error, [b.set(b.id(pending), b.array([b.id(error)])), b.raise(b.id(error))]);
    return [b.declare("let", holder), b.declare("let", pending), { ...guarded, finalizer: b.block([finalizer]) }];
  }

  /** Turns `node` into a block that holds `statements`. */
  function replace(node: t.Node, statements: t.Statement[]): void {
    for (const key of Object.keys(node))
      if (key !== "loc" && key !== "leadingComments") Reflect.deleteProperty(node, key);
    Object.assign(node, b.block(statements));
  }

  function visit(node: t.Node, inFunction: boolean): void {
    if (inFunction) {
      let loop = node;
      while (loop.type === "LabeledStatement") loop = loop.body;
      if (loop.type === "ForStatement" && isUsing(loop.init)) {
        const { init } = loop;
        loop.init = null;
        replace(node, [init, { ...node } as t.Statement]);
      } else if (node.type === "ForOfStatement" && isUsing(node.left)) {
        const item = names.fresh("item$");
        const declarations = [{ ...node.left.declarations[0], init: b.id(item) }];
        node.body = b.block([{ ...node.left, declarations }, node.body]);
        node.left = b.declare("const", item);
      }
      if (node.type === "BlockStatement" && node.body.some(isUsing)) node.body = lowerBlock(node.body);
    }
    const inside = inFunction || isFunction(node);
    eachChild(node, (child) => visit(child, inside));
  }

  visit(program, false);
}
