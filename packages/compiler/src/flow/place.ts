// Decides whether a statement with sites in it can stay as it is written. It can if nothing of it is left to run after
// any of them: each then has a label further on, its landing, where the twin looks whether it is suspending.
//
//   if (a) x = f(); else g();   =>   if (a) x = f(); else g(); landing:
import type * as t from "@babel/types";
import type { Site } from "../ir/model";
import { isSite, lastSites } from "../ir/sites";
import type { Label } from "./steps";

/** A site needs no landing if the twin returns its answer, or drops that and returns. */
export type Placed = [Site, Label | "returns" | "drops"];

export interface Surroundings {
  hasSite(node: t.Node): boolean;
  /** Whether a frame holds the variable, and nothing can see it between a site and its landing. */
  canReceive(target: t.Node): boolean;
  /** Whether a call in tail position has nothing to save. */
  allowsTail: boolean;
  /** Where a `break` to a statement further out lands. */
  exitOf(label: string): Label | undefined;
}

/** The sites of `statement`, which `end` follows, or `undefined` if it has to be taken apart. */
export function place(statement: t.Statement, end: Label, around: Surroundings): Placed[] | undefined {
  const placed: Placed[] = [];
  const dropped: t.ExpressionStatement[] = [];
  const exits = new Map<string, Label | undefined>();
  type Next = Label | "drops" | undefined;

  function before(following: t.Statement): Next {
    if (following.type === "ReturnStatement") return !following.argument && around.allowsTail ? "drops" : undefined;
    const name = following.type === "BreakStatement" ? following.label?.name : undefined;
    return name === undefined ? undefined : exits.has(name) ? exits.get(name) : around.exitOf(name);
  }

  const all = (list: t.Statement[], next: Next): boolean =>
    list.every((node, index) => fits(node, index + 1 < list.length ? before(list[index + 1]) : next));

  function add(value: t.Expression, landing: Placed[1]): true {
    for (const site of lastSites(value)) placed.push([site, landing]);
    return true;
  }

  function fits(node: t.Statement, next: Next): boolean {
    if (!around.hasSite(node)) return true;
    switch (node.type) {
      case "ReturnStatement":
        return around.allowsTail && add(node.argument!, "returns");
      case "ExpressionStatement": {
        const { expression } = node;
        if (next === "drops") return isSite(expression) && dropped.push(node) > 0 && add(expression, next);
        if (expression.type !== "AssignmentExpression") return next !== undefined && add(expression, next);
        return next !== undefined && around.canReceive(expression.left) && add(expression.right, next);
      }
      case "BlockStatement":
        return all(node.body, next);
      case "IfStatement":
        return fits(node.consequent, next) && (!node.alternate || fits(node.alternate, next));
      case "SwitchStatement":
        return node.cases.every(({ consequent }, index) =>
          all(consequent, index === node.cases.length - 1 ? next : undefined),
        );
      case "LabeledStatement":
        exits.set(node.label.name, next === "drops" ? undefined : next);
        return fits(node.body, next);
      case "ForStatement":
        return fits(node.body, undefined);
      default:
        return false;
    }
  }

  if (!fits(statement, end)) return undefined;
  for (const node of dropped) Object.assign(node, { type: "ReturnStatement", argument: node.expression });
  return placed;
}
