// Takes the normal form of a twin. Gives it as a flat list of steps and jumps, in which every site ends a step.
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { eachChild } from "../../ast/walk";
import { type Site, siteFinder } from "../../normalise/site";
import { siteIn } from "../../normalise/statements";

export interface Label {
  /** Its place in the list. */
  index: number;
  /** The steps that may jump to it. */
  from: Step[];
  /** Its `case` in the output. */
  id: number;
}

/** `catcher` is where an exception goes. */
export type Step = { catcher: Label | undefined } & (
  | { kind: "label"; label: Label }
  /** A statement with no site in it. Each of `jumps` is a `break` inside it that stands for a jump. */
  | { kind: "run"; node: t.Statement; jumps: [t.Statement, Label][] }
  | { kind: "call"; site: Site; node: t.Statement; target: t.Node | undefined; returns: boolean; label: Label }
  /** The exception that came to the label before. */
  | { kind: "catch"; name: string }
);

/** Whether control can leave `node` at its end. */
export function completes(node: t.Statement): boolean {
  if (/^(Return|Throw|Break|Continue)Statement$/.test(node.type)) return false;
  if (node.type === "BlockStatement") return node.body.length === 0 || completes(node.body.at(-1)!);
  return node.type !== "IfStatement" || !node.alternate || completes(node.consequent) || completes(node.alternate);
}

export function flatten(body: t.Statement[]): Step[] {
  const hasSite = siteFinder();
  const steps: Step[] = [];
  const targets = new Map<string, { exit: Label; again: Label }>();
  let catcher: Label | undefined;
  let reachable = true;

  const newLabel = (): Label => ({ index: -1, from: [], id: 0 });

  /** `always` is for a label that is reached by a jump back or by an exception. */
  function mark(label: Label, always = false): void {
    if (!always && label.from.length === 0) return;
    // A jump to the very next step is no jump.
    const last = steps.at(-1);
    if (
      !always &&
      last?.kind === "run" &&
      last.jumps[0]?.[0] === last.node &&
      last.jumps[0][1] === label &&
      last.catcher === catcher
    ) {
      steps.pop();
      label.from.splice(label.from.indexOf(last), 1);
      reachable = true;
      if (label.from.length === 0) return;
    }
    label.index = steps.length;
    steps.push({ kind: "label", label, catcher });
    reachable = true;
  }

  function run(node: t.Statement, jumps: [t.Statement, Label][] = []): void {
    const findJumps = (inner: t.Node): void => {
      if (inner.type === "BreakStatement" || inner.type === "ContinueStatement") {
        const target = inner.label && targets.get(inner.label.name);
        if (target) jumps.push([inner, inner.type === "BreakStatement" ? target.exit : target.again]);
      } else if (inner.type !== "ExpressionStatement" && /Statement$|^SwitchCase$|^CatchClause$/.test(inner.type))
        eachChild(inner, findJumps);
    };
    if (!reachable) return;
    if (targets.size > 0) findJumps(node);
    const step: Step = { kind: "run", node, jumps, catcher };
    for (const [, label] of jumps) label.from.push(step);
    steps.push(step);
    reachable = completes(node);
  }

  function jump(label: Label, unless?: t.Expression): void {
    const leave = b.exit();
    const test =
      unless?.type === "UnaryExpression" && unless.operator === "!" ? unless.argument : unless && b.not(unless);
    run(test ? b.at(unless!, b.when(test, [leave])) : leave, [[leave, label]]);
  }

  function branch({ test, consequent, alternate }: t.IfStatement): void {
    const [otherwise, end] = [newLabel(), newLabel()];
    // A branch that has no site and does not come back needs no label.
    if (!hasSite(consequent) && !completes(consequent)) run(b.at(test, b.when(test, [consequent])));
    else {
      jump(otherwise, test);
      visit(consequent);
      if (alternate) jump(end);
      mark(otherwise);
    }
    if (alternate) visit(alternate);
    mark(end);
  }

  function choose(node: t.SwitchStatement): void {
    const end = newLabel();
    const jumps = node.cases.map((): [t.Statement, Label] => [b.exit(), newLabel()]);
    const cases = node.cases.map((entry, index): t.SwitchCase => ({ ...entry, consequent: [jumps[index][0]] }));
    // Cases that share a body share a jump, and a body that has no site and does not fall through stays where it is.
    node.cases.forEach(({ consequent }, index) => {
      const fallenInto =
        index > 0 &&
        (node.cases[index - 1].consequent.length === 0 ? false : completes(b.block(node.cases[index - 1].consequent)));
      const shared =
        index > 0 && node.cases[index - 1].consequent.length === 0 && cases[index - 1].consequent.length > 0;
      const stays =
        consequent.length === 0
          ? index < cases.length - 1
          : !consequent.some(hasSite) && !completes(b.block(consequent));
      if (stays && !fallenInto && !shared) cases[index].consequent = consequent;
    });
    const moved = jumps.filter(([leave], index) => cases[index].consequent[0] === leave);
    run({ ...node, cases }, [...moved]);
    if (node.cases.every(({ test }) => test)) jump(end);
    reachable = false;
    node.cases.forEach(({ consequent }, index) => {
      if (cases[index].consequent === consequent) return;
      mark(jumps[index][1]);
      consequent.forEach(visit);
    });
    mark(end);
  }

  function attempt({ block, handler }: t.TryStatement): void {
    const outer = catcher;
    const [start, caught, end] = [newLabel(), newLabel(), newLabel()];
    catcher = caught;
    mark(start, true);
    visit(block);
    jump(end);
    catcher = outer;
    mark(caught, true);
    steps.push({ kind: "catch", name: (handler!.param as t.Identifier).name, catcher });
    visit(handler!.body);
    mark(end);
  }

  function visit(node: t.Statement): void {
    if (!reachable) return;
    if (!hasSite(node)) {
      const declares = node.type === "BlockStatement" && node.body.some(({ type }) => type.endsWith("Declaration"));
      return node.type === "BlockStatement" && !declares ? node.body.forEach(visit) : run(node);
    }
    const found = siteIn(node);
    if (found) {
      steps.push({
        kind: "call",
        node,
        site: found.site as Site,
        target: found.target,
        returns: found.returns,
        label: newLabel(),
        catcher,
      });
      reachable = !found.returns;
    } else if (node.type === "BlockStatement") node.body.forEach(visit);
    else if (node.type === "IfStatement") branch(node);
    else if (node.type === "SwitchStatement") choose(node);
    else if (node.type === "TryStatement") attempt(node);
    else {
      const { label, body } = node as t.LabeledStatement;
      const target = { exit: newLabel(), again: newLabel() };
      targets.set(label.name, target);
      if (body.type === "ForStatement") {
        mark(target.again, true);
        visit(body.body);
        jump(target.again);
      } else visit(body);
      targets.delete(label.name);
      mark(target.exit);
    }
  }

  body.forEach(visit);
  run(b.ret());
  return steps;
}
