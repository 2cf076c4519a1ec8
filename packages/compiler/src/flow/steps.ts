// A flat list of statements, labels and jumps. It drops what cannot be reached, and jumps that lead only to jumps.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { eachChild } from "../ast/walk";
import type { Site } from "../ir/model";

export interface Label {
  /** Its place in the list. */
  index: number;
  /** The steps that may jump to it. */
  from: Step[];
  /** Its `case` in the output. */
  id: number;
  /** The sites that it is the landing of. */
  sites: Site[];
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

export const opposite = (test: t.Expression): t.Expression =>
  test.type === "UnaryExpression" && test.operator === "!" ? test.argument : b.not(test);

/** Whether control can leave `node` at its end. */
export function completes(node: t.Statement): boolean {
  if (/^(Return|Throw|Break|Continue)Statement$/.test(node.type)) return false;
  if (node.type === "BlockStatement") return node.body.length === 0 || completes(node.body.at(-1)!);
  return node.type !== "IfStatement" || !node.alternate || completes(node.consequent) || completes(node.alternate);
}

export const fallsThrough = (step: Step): boolean =>
  step.kind === "run" ? completes(step.node) : step.kind !== "call" || !step.returns;

/** Makes each jump to `label` go to `target`, or else return. */
function redirect(label: Label, target: Label | undefined): void {
  for (const step of label.from as Extract<Step, { kind: "run" }>[]) {
    for (const jump of step.jumps) {
      if (jump[1] !== label) continue;
      if (target) jump[1] = target;
      else Object.assign(jump[0], { type: "ReturnStatement", label: undefined });
    }
    if (target) target.from.push(step);
    else step.jumps = step.jumps.filter((jump) => jump[1] !== label);
  }
}

export const newLabel = (): Label => ({ index: -1, from: [], id: 0, sites: [] });

export class StepList {
  readonly steps: Step[] = [];
  /** Where `break` and `continue` go, for each labelled statement that is open. */
  readonly targets = new Map<string, { exit: Label; again: Label; catcher: Label | undefined }>();
  catcher: Label | undefined;
  reachable = true;
  private readonly pinned = new Set<Label>();

  /** `threads` says whether a label may be replaced by the one that it leads to. */
  constructor(private readonly threads: boolean) {}

  /** `always` is for a label that is reached by a jump back or by an exception. */
  mark(label: Label, always = false): void {
    if (!always && label.from.length === 0 && label.sites.length === 0) return;
    // A jump to the very next step is no jump.
    const last = this.steps.at(-1);
    if (
      !always &&
      last?.kind === "run" &&
      last.jumps[0]?.[0] === last.node &&
      last.jumps[0][1] === label &&
      last.catcher === this.catcher
    ) {
      this.steps.pop();
      label.from.splice(label.from.indexOf(last), 1);
      this.reachable = true;
      if (label.from.length === 0 && label.sites.length === 0) return;
    }
    // Two labels in a row are one.
    const before = this.steps.at(-1);
    if (
      this.threads &&
      !always &&
      before?.kind === "label" &&
      before.catcher === this.catcher &&
      !this.pinned.has(before.label)
    ) {
      redirect(before.label, label);
      label.sites.unshift(...before.label.sites);
      this.steps.pop();
    }
    if (always) this.pinned.add(label);
    label.index = this.steps.length;
    this.steps.push({ kind: "label", label, catcher: this.catcher });
    this.reachable = true;
  }

  /** A label that only leads on to `target`, or to `return`, is taken out. */
  bypass(target: Label | undefined): void {
    const last = this.steps.at(-1);
    if (!this.threads || last?.kind !== "label" || this.pinned.has(last.label) || last.label.sites.length > 0) return;
    if (last.catcher !== this.catcher) return;
    redirect(last.label, target);
    this.steps.pop();
    this.reachable = fallsThrough(this.steps.at(-1)!);
  }

  run(node: t.Statement, jumps: [t.Statement, Label][] = []): void {
    const findJumps = (inner: t.Node): void => {
      if (inner.type === "BreakStatement" || inner.type === "ContinueStatement") {
        const target = inner.label && this.targets.get(inner.label.name);
        if (target) jumps.push([inner, inner.type === "BreakStatement" ? target.exit : target.again]);
      } else if (inner.type !== "ExpressionStatement" && /Statement$|^SwitchCase$|^CatchClause$/.test(inner.type))
        eachChild(inner, findJumps);
    };
    if (!this.reachable) return;
    if (this.targets.size > 0) findJumps(node);
    if (jumps[0]?.[0] === node) this.bypass(jumps[0][1]);
    else if (node.type === "ReturnStatement" && !node.argument) this.bypass(undefined);
    if (!this.reachable) return;
    const step: Step = { kind: "run", node, jumps, catcher: this.catcher };
    for (const [, label] of jumps) label.from.push(step);
    this.steps.push(step);
    this.reachable = completes(node);
  }

  jump(label: Label, unless?: t.Expression): void {
    const leave = b.exit();
    const test = unless && opposite(unless);
    this.run(test ? b.at(unless!, b.when(test, [leave])) : leave, [[leave, label]]);
  }
}
