// Takes the normal form of a twin. Gives it as a flat list of steps and jumps, in which every site ends a step or
// has a landing (see `place.ts`).
import type * as t from "@babel/types";
import * as b from "../ast/build";
import type { Site } from "../ir/model";
import { lastSites, siteFinder, siteIn } from "../ir/sites";
import { place, type Placed, type Surroundings } from "./place";
import { completes, type Label, newLabel, opposite, type Step, StepList } from "./steps";

export interface Graph {
  steps: Step[];
  tails: [Site, "returns" | "drops"][];
  usesAnswer: boolean;
}

/** For a twin, whose sites stay inside `run` steps. */
export interface Landings {
  /** A variable for an answer that cannot go straight to its place. */
  answer: string;
  isOwn(name: string): boolean;
  isTemp(name: string): boolean;
  hasCells: boolean;
}

export function flatten(body: t.Statement[], landings?: Landings): Graph {
  const tails: Graph["tails"] = [];
  let usesAnswer = false;
  const hasSite = siteFinder();
  const list = new StepList(landings !== undefined);
  const { steps, targets } = list;

  /** Whether `node` can stay as it is, with `end` after it. If so its sites are given to their landings. */
  function stays(node: t.Statement, end: Label): boolean {
    if (!hasSite(node)) return true;
    if (!landings) return false;
    const around: Surroundings = {
      hasSite,
      canReceive: (target) =>
        target.type === "Identifier" &&
        (landings.isTemp(target.name) || (!list.catcher && landings.isOwn(target.name))),
      allowsTail: !list.catcher && !landings.hasCells,
      exitOf: (name) => (targets.get(name)?.catcher === list.catcher ? targets.get(name)?.exit : undefined),
    };
    const placed: Placed[] | undefined = place(node, end, around);
    for (const [site, landing] of placed ?? []) {
      if (typeof landing === "string") tails.push([site, landing]);
      else landing.sites.push(site);
    }
    return placed !== undefined;
  }

  /** `if (test) { node; goto end; }` */
  function aside(test: t.Expression, node: t.Statement, end: Label): void {
    const leave = b.exit();
    if (completes(node)) list.run(b.at(test, b.when(test, [node, leave])), [[leave, end]]);
    else list.run(b.at(test, b.when(test, [node])));
  }

  function branch({ test, consequent, alternate }: t.IfStatement, end: Label): void {
    if (landings ? stays(consequent, end) : !hasSite(consequent) && !completes(consequent))
      aside(test, consequent, end);
    else if (!alternate) {
      list.jump(end, test);
      return visit(consequent, end);
    } else if (landings && !hasSite(alternate)) {
      aside(opposite(test), alternate, end);
      return visit(consequent, end);
    } else {
      const otherwise = newLabel();
      list.jump(otherwise, test);
      visit(consequent, end);
      list.jump(end);
      list.mark(otherwise);
    }
    if (alternate) visit(alternate, end);
  }

  function choose(node: t.SwitchStatement, end: Label): void {
    const jumps = node.cases.map((): [t.Statement, Label] => [b.exit(), newLabel()]);
    const cases = node.cases.map((entry, index): t.SwitchCase => ({ ...entry, consequent: [jumps[index][0]] }));
    // Cases that share a body share a jump, and a body that has no site and does not fall through stays where it is.
    node.cases.forEach(({ consequent }, index) => {
      const fallenInto =
        index > 0 &&
        (node.cases[index - 1].consequent.length === 0 ? false : completes(b.block(node.cases[index - 1].consequent)));
      const shared =
        index > 0 && node.cases[index - 1].consequent.length === 0 && cases[index - 1].consequent.length > 0;
      if (fallenInto || shared) return;
      const body = b.block(consequent);
      if (consequent.length === 0 ? index < cases.length - 1 : !completes(body) && stays(body, end))
        cases[index].consequent = consequent;
    });
    const moved = jumps.filter(([leave], index) => cases[index].consequent[0] === leave);
    list.run({ ...node, cases }, [...moved]);
    if (node.cases.every(({ test }) => test)) list.jump(end);
    list.reachable = false;
    node.cases.forEach(({ consequent }, index) => {
      if (cases[index].consequent === consequent) return;
      list.mark(jumps[index][1]);
      visitAll(consequent, index === cases.length - 1 ? end : undefined);
    });
  }

  function attempt({ block, handler }: t.TryStatement): void {
    const outer = list.catcher;
    const [start, caught, end] = [newLabel(), newLabel(), newLabel()];
    list.catcher = caught;
    list.mark(start, true);
    visit(block);
    list.jump(end);
    list.catcher = outer;
    list.mark(caught, true);
    steps.push({ kind: "catch", name: (handler!.param as t.Identifier).name, catcher: list.catcher });
    visit(handler!.body);
    list.mark(end);
  }

  /** The label that a `break` leads to, if a site may land there. */
  function exitOf(node: t.Statement): Label | undefined {
    const target = node.type === "BreakStatement" && node.label ? targets.get(node.label.name) : undefined;
    return target?.catcher === list.catcher ? target?.exit : undefined;
  }

  const visitAll = (nodes: t.Statement[], next?: Label): void =>
    nodes.forEach((node, index) => visit(node, index + 1 < nodes.length ? exitOf(nodes[index + 1]) : next));

  /** A site whose answer has to wait in a variable of ours. */
  function receive(node: t.ExpressionStatement | t.ReturnStatement): void {
    const landing = newLabel();
    const answer = (): t.Identifier => b.id(landings!.answer);
    const assignment = node.type === "ExpressionStatement" ? (node.expression as t.AssignmentExpression) : undefined;
    const value = assignment?.right ?? (node as t.ReturnStatement).argument!;
    usesAnswer = true;
    landing.sites = lastSites(value);
    list.run({ ...b.at(node, b.set(answer(), value)), leadingComments: node.leadingComments });
    list.mark(landing);
    list.run(b.at(node, assignment ? b.set(assignment.left, answer()) : b.ret(answer())));
  }

  /** `next` is a label that control is sure to reach straight after `node`. */
  function visit(node: t.Statement, next?: Label): void {
    if (!list.reachable) return;
    if (
      node.type === "BlockStatement" &&
      (hasSite(node) || !node.body.some(({ type }) => type.endsWith("Declaration")))
    )
      return visitAll(node.body, next);
    if (!hasSite(node)) return list.run(node);
    const end = (landings && next) || newLabel();
    const found = !landings && siteIn(node);
    if (stays(node, end)) list.run(node);
    else if (found) {
      steps.push({
        kind: "call",
        node,
        site: found.site,
        target: found.target,
        returns: found.returns,
        label: newLabel(),
        catcher: list.catcher,
      });
      list.reachable = !found.returns;
    } else if (node.type === "ExpressionStatement" || node.type === "ReturnStatement") receive(node);
    else if (node.type === "IfStatement") branch(node, end);
    else if (node.type === "SwitchStatement") choose(node, end);
    else if (node.type === "TryStatement") attempt(node);
    else {
      const { label, body } = node as t.LabeledStatement;
      const target = { exit: end, again: newLabel(), catcher: list.catcher };
      targets.set(label.name, target);
      if (body.type === "ForStatement") {
        list.mark(target.again, true);
        visit(body.body);
        list.jump(target.again);
      } else visit(body, end);
      targets.delete(label.name);
    }
    if (end !== next) list.mark(end);
  }

  visitAll(body);
  list.run(b.ret());
  return { steps, tails, usesAnswer };
}
