// Takes the steps of a twin. Finds the variables that some frame must hold: those whose value is needed after a site.
import type * as t from "@babel/types";
import { eachChild, eachOwnChild, isFunction } from "../../ast/walk";
import { completes, type Label, type Step } from "./graph";

export interface Mentions {
  reads: Set<string>;
  /** The variables that are sure to be assigned. */
  writes: Set<string>;
}

/**
 * `variables` maps each name to look for to the variable that it means. A temporary is always assigned before it is
 * read, wherever the assignment stands.
 */
export function mentionsIn(
  node: t.Node,
  variables: ReadonlyMap<string, string>,
  isTemp: (name: string) => boolean,
): Mentions {
  const reads = new Set<string>();
  const writes = new Set<string>();
  const top = node.type === "ExpressionStatement" ? node.expression : undefined;
  function visit(inner: t.Node, nested: boolean): void {
    if (inner.type === "Identifier" || inner.type === "JSXIdentifier") {
      if (variables.has(inner.name) && !writes.has(inner.name) && !(nested && isTemp(inner.name)))
        reads.add(inner.name);
    } else if (inner.type === "MemberExpression" && !inner.computed) visit(inner.object, nested);
    else if (inner.type === "AssignmentExpression" && inner.operator === "=" && inner.left.type === "Identifier") {
      const { name } = inner.left;
      visit(inner.right, nested);
      if (!nested && (inner === top || isTemp(name))) writes.add(name);
    } else if (isFunction(inner)) {
      eachOwnChild(inner, (child) => visit(child, nested));
      eachChild(inner, (child) => visit(child, true));
    } else eachChild(inner, (child) => visit(child, nested));
  }
  visit(node, false);
  return { reads, writes };
}

export const fallsThrough = (step: Step): boolean =>
  step.kind === "run" ? completes(step.node) : step.kind !== "call" || !step.returns;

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
      if (steps[index].kind === "call") return true;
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
