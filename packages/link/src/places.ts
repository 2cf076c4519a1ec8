// Finds a function in the user's own file. The linker reads what other tools have made of that file, where lines have
// moved, so it names a function by its rank among those of the same name.
import { readFileSync } from "node:fs";
import { analyseScopes, isFunction } from "@effc/compiler";
import { isFile, isSource } from "@effc/project";
import { examine } from "./examine";
import { append } from "./lists";
import type { Routine, Summary } from "./summary/model";

export interface Place {
  text: string;
  file?: string;
  /** Which it is of the functions of that name in the file, and how many there are. */
  rank?: [index: number, count: number];
}

type Named = Pick<Routine, "name" | "start">;

export const shownName = (name: string): string => name || "(anonymous)";

function byName<T extends Named>(functions: T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const fn of functions.toSorted((a, z) => a.start.line - z.start.line || a.start.column - z.start.column))
    append(groups, shownName(fn.name), fn);
  return groups;
}

export function ranksIn({ parts }: Summary): Map<Routine, Place["rank"]> {
  const routines = parts.flatMap(({ facts }) => facts.flatMap((fact) => ("routine" in fact ? fact.routine : [])));
  const groups = byName(routines.filter(({ isWritten }) => isWritten)).values();
  return new Map([...groups].flatMap((group) => group.map((routine, index) => [routine, [index, group.length]])));
}

function functionsIn(filename: string): Named[] {
  if (!isSource(filename) || !isFile(filename)) return [];
  const analysis = examine(readFileSync(filename), { filename }, ({ file }) => analyseScopes(file.program));
  return [...(analysis?.functions.values() ?? [])].flatMap(({ node, name }) =>
    isFunction(node) ? { name, start: node.loc!.start } : [],
  );
}

/** Gives `:line:column`, or nothing if the file as it is now does not have those functions. */
export function locator(): (place: Place) => string {
  const files = new Map<string, Map<string, Named[]>>();
  return ({ text, file, rank }) => {
    if (!file || !rank) return "";
    if (!files.has(file)) files.set(file, byName(functionsIn(file)));
    const group = files.get(file)!.get(text);
    const start = group?.length === rank[1] ? group[rank[0]].start : undefined;
    return start ? `:${start.line}:${start.column + 1}` : "";
  };
}
