import { effect, handle, perform, type Op } from "effc";

export interface Visit {
  leaf(value: number): Op<void>;
}

export const Visit = effect<Visit>("Visit", { leaf: "once" });

export type Tree = number | Tree[];

export function walk(tree: Tree): void {
  if (typeof tree === "number") perform(Visit.leaf(tree));
  else for (const branch of tree) walk(branch);
}

export const leaves = (tree: Tree): number[] =>
  handle(Visit, () => walk(tree), {
    leaf: { control: (resume, value): number[] => [value, ...resume()] },
    return: () => [],
  });
