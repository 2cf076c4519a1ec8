// A twin has one variable for all the rounds of a loop, but a closure must keep its own round's. It does so through a
// constant of the statement that makes it.
//
//   f = () => x$round;   =>   { const x$round = x; f = () => x$round; }
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { eachChild, mapChildren } from "../../ast/walk";
import { mentionsIn } from "../../flow/liveness";

const isStatement = ({ type }: t.Node): boolean => /Statement$|^CatchClause$/.test(type);

/** `rounds` maps the name that closures use to the variable. */
export function holdRounds(node: t.Statement, rounds: ReadonlyMap<string, string>): t.Statement {
  const heldIn = (inner: t.Node): string[] => [...mentionsIn(inner, rounds, new Set()).reads];
  const makesClosure = (inner: t.Node): boolean => {
    let found = false;
    eachChild(inner, (child) => {
      // A label must stay on its loop, and a `catch` has no room for a block around it.
      const isPart = inner.type === "LabeledStatement" || child.type === "CatchClause";
      found ||= isPart ? makesClosure(child) : !isStatement(child) && heldIn(child).length > 0;
    });
    return found;
  };
  function hold(inner: t.Node): t.Node {
    if (!isStatement(inner)) return inner;
    if (!makesClosure(inner)) return mapChildren(inner, hold);
    return b.block([
      ...heldIn(inner).map((name) => b.declare("const", name, b.id(rounds.get(name)!))),
      inner as t.Statement,
    ]);
  }
  return hold(node) as t.Statement;
}
