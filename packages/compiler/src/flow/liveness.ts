// Takes the steps of a twin. Finds the variables that some frame must hold: those whose value is needed after a site.
import type * as t from "@babel/types";
import { eachChild, eachOwnChild, isFunction } from "../ast/walk";
import { fallsThrough, type Label, type Step } from "./steps";

export interface Mentions {
  reads: Set<string>;
  /** The variables that are sure to be assigned. */
  writes: Set<string>;
}

/**
 * `variables` maps each name to look for to the variable that it means. A temporary is always assigned before it is
 * read, wherever the assignment stands.
 */
export function mentionsIn(node: t.Node, variables: ReadonlyMap<string, string>, temps: ReadonlySet<string>): Mentions {
  const reads = new Set<string>();
  const writes = new Set<string>();
  /** What the statements so far have assigned, in the blocks that are open. */
  const assigned: string[] = [];
  let nested = false;

  function visit(inner: t.Node): void {
    switch (inner.type) {
      case "Identifier":
      case "JSXIdentifier": {
        const { name } = inner;
        if (!variables.has(name) || writes.has(name) || assigned.includes(name)) return;
        if (!nested || !temps.has(name)) reads.add(name);
        return;
      }
      case "MemberExpression":
        visit(inner.object);
        if (inner.computed) visit(inner.property);
        return;
      case "AssignmentExpression":
        if (inner.operator !== "=" || inner.left.type !== "Identifier") break;
        visit(inner.right);
        if (!nested && temps.has(inner.left.name)) writes.add(inner.left.name);
        return;
      case "BlockStatement": {
        const { length } = assigned;
        for (const statement of inner.body) {
          visit(statement);
          const name = !nested && assignedBy(statement);
          if (name && assigned.length < 32) assigned.push(name);
        }
        assigned.length = length;
        return;
      }
    }
    if (nested || !isFunction(inner)) return eachChild(inner, visit);
    eachOwnChild(inner, visit);
    nested = true;
    eachChild(inner, visit);
    nested = false;
  }

  visit(node);
  const name = assignedBy(node);
  if (name) writes.add(name);
  return { reads, writes };
}

function assignedBy(node: t.Node): string | undefined {
  const top = node.type === "ExpressionStatement" ? node.expression : undefined;
  return top?.type === "AssignmentExpression" && top.operator === "=" && top.left.type === "Identifier"
    ? top.left.name
    : undefined;
}

/** Walks back from each read to the writes that reach it, and stops at the first site on the way. */
export function liveAcrossSites(
  steps: Step[],
  mentions: Mentions[],
  variables: ReadonlyMap<string, string>,
): Set<string> {
  const indexOf = new Map(steps.map((step, index) => [step, index]));
  const throwers = new Map<Label, number[]>();
  const readers = new Map<string, number[]>();
  const add = <K>(map: Map<K, number[]>, key: K, index: number): unknown =>
    map.get(key)?.push(index) ?? map.set(key, [index]);
  steps.forEach(({ catcher }, index) => {
    if (catcher) add(throwers, catcher, index);
    for (const name of mentions[index].reads) add(readers, variables.get(name)!, index);
  });
  const goesOn = steps.map(fallsThrough);

  function crossesSite(name: string, pending: number[]): boolean {
    const seen = new Set(pending);
    /** `name` is needed after `index`, which has run to its end unless it threw. */
    const reaches = (index: number, threw: boolean): boolean => {
      if (!threw && mentions[index].writes.has(name)) return false;
      const step = steps[index];
      if (step.kind === "label" && step.label.sites.length > 0) return true;
      if (!seen.has(index)) pending.push(index);
      seen.add(index);
      return false;
    };
    for (const index of pending) {
      const step = steps[index];
      if (index > 0 && goesOn[index - 1] && reaches(index - 1, false)) return true;
      if (step.kind !== "label") continue;
      if (step.label.from.some((source) => reaches(indexOf.get(source)!, false))) return true;
      if (throwers.get(step.label)?.some((source) => reaches(source, true))) return true;
    }
    return false;
  }

  return new Set([...readers].filter(([name, indices]) => crossesSite(name, indices)).map(([name]) => name));
}

/** Those of `hoisted` that may be read, and those of `cells` that may be saved, before they are assigned. */
export function neededAtStart(
  steps: Step[],
  mentions: Mentions[],
  variables: ReadonlyMap<string, string>,
  hoisted: string[],
  cells: string[],
): string[] {
  if (hoisted.length + cells.length === 0) return [];
  // An assignment covers the steps up to the first label that control can reach past it.
  const coveredUpTo = new Map<string, number>();
  const exposed = new Set<string>();
  const firstMade = new Set<string>();
  let ahead: number[] = [];
  let isOpening = true;
  steps.forEach((step, index) => {
    isOpening &&= step.kind === "run" && step.jumps.length === 0;
    for (const read of mentions[index].reads) {
      const name = variables.get(read)!;
      if (index >= (coveredUpTo.get(name) ?? 0)) exposed.add(name);
    }
    const targets = step.kind === "run" ? step.jumps.map(([, label]) => label.index) : [];
    if (step.catcher) targets.push(step.catcher.index);
    ahead = [...new Set([...ahead, ...targets])].filter((target) => target > index);
    for (const name of mentions[index].writes) {
      coveredUpTo.set(name, Math.max(coveredUpTo.get(name) ?? 0, Math.min(...ahead)));
      if (isOpening) firstMade.add(name);
    }
  });
  return [
    ...new Set([...hoisted.filter((name) => exposed.has(name)), ...cells.filter((name) => !firstMade.has(name))]),
  ];
}

/** The variables that are needed at each step, for a small function with no `try`. */
export function liveBefore(steps: Step[], mentions: Mentions[]): Set<string>[] {
  const live = mentions.map(({ reads }) => new Set(reads));
  for (let changed = true; changed;) {
    changed = false;
    for (let index = steps.length - 1; index >= 0; index--) {
      const step = steps[index];
      const jumps = step.kind === "run" ? step.jumps.map(([, label]) => label.index) : [];
      const { size } = live[index];
      for (const next of fallsThrough(step) ? [index + 1, ...jumps] : jumps) {
        for (const name of live[next]) if (!mentions[index].writes.has(name)) live[index].add(name);
      }
      changed ||= live[index].size > size;
    }
  }
  return live;
}
