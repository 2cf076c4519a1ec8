// effc attaches the twins of methods in a static block. Babel's class-properties plugin refuses a class that has one
// unless another plugin is listed too, so beside it the block becomes a private field, which reflection cannot see.
//
//   static { attach(this); }   =>   static #twins$ = (() => { attach(this); })();
import type * as Babel from "@babel/core";
import * as t from "@babel/types";

export function replaceStaticBlocks(file: Babel.BabelFile): void {
  const lists = (name: string): boolean =>
    (file.opts.plugins as { key?: string }[]).some(({ key }) => key?.includes(name));
  if (!lists("-class-properties") || lists("transform-class-static-block")) return;
  let name = "twins$";
  while (file.code.includes(`#${name}`)) name += "$";
  t.traverseFast(file.ast.program, (node) => {
    if (node.type !== "ClassBody") return;
    node.body = node.body.map((member) => {
      if (member.type !== "StaticBlock" || member.loc) return member;
      const run = t.callExpression(t.arrowFunctionExpression([], t.blockStatement(member.body)), []);
      return t.classPrivateProperty(t.privateName(t.identifier(name)), run, null, true);
    });
  });
}
