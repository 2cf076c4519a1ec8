// `effc audit`: each check is noted and none is refused.
import { handedCell, type Package } from "./cells";
import type { Division } from "./division";
import type { Rule } from "./policy";
import { covers, spellRule } from "./syscalls/rules";
import { ALL, type Rights, spell } from "./table";

interface Usage {
  memory: Map<Package, Rights>;
  rules: Map<string, Rule>;
}

export const audit = { on: false, usage: new Map<Division, Usage>() };

export function usageOf(division: Division): Usage {
  let usage = audit.usage.get(division);
  if (!usage) audit.usage.set(division, (usage = { memory: new Map(), rules: new Map() }));
  return usage;
}

export function noteMemory(division: Division, cell: Package, rights: Rights): void {
  const { memory } = usageOf(division);
  memory.set(cell, (memory.get(cell) ?? 0) | rights);
}

export const noteSyscall = (division: Division, need: Rule): void =>
  void usageOf(division).rules.set(`${need.kind}:${need.target}`, need);

export interface Finding {
  name: string;
  /** Where an enclosure is declared. A package that the config confines has none. */
  where: string | undefined;
  memory: Record<string, string>;
  syscalls: "none" | "all" | string[];
}

/** Enclosures that one line of code makes again and again have one policy between them. */
function bySite(): Map<string, [Division, Usage]> {
  const sites = new Map<string, [Division, Usage]>();
  for (const [division, usage] of audit.usage) {
    const key = `${division.name} ${division.where}`;
    const [, total] = sites.get(key) ?? [];
    if (!total) sites.set(key, [division, usage]);
    for (const [cell, rights] of usage.memory) total?.memory.set(cell, (total.memory.get(cell) ?? 0) | rights);
    for (const [line, rule] of usage.rules) total?.rules.set(line, rule);
  }
  return sites;
}

/** The smallest policy for each division. It also goes into the table, through `set`. */
export function findings(set: (division: Division, cell: Package, rights: Rights) => void): Finding[] {
  return [...bySite().values()].map(([division, usage]) => {
    const memory: Record<string, string> = {};
    for (const cell of new Set([...division.written.keys(), ...usage.memory.keys()])) {
      const isDefault = division.code.has(cell) && !division.written.has(cell);
      if (cell === handedCell || isDefault) continue;
      const used = usage.memory.get(cell) ?? 0;
      set(division, cell, used);
      // A package that the body mentions keeps its line even if it is not used, or it would get everything.
      const needsLine = division.code.has(cell) ? used !== ALL : used !== 0;
      if (needsLine) memory[cell.name] = spell(used) || "none";
    }
    // Listing the environment needs no line of its own once any variable has one.
    const namesVariable = [...usage.rules.values()].some(({ kind, target }) => kind === "env" && target);
    const needs = [...usage.rules.values()].filter(({ kind, target }) => !(namesVariable && kind === "env" && !target));
    const widest = needs.filter((need) => !needs.some((other) => other !== need && covers(other, need)));
    const lines = widest.map((need) => spellRule(need, division.base)).sort();
    const syscalls = lines.includes("all") ? "all" : lines.length > 0 ? lines : "none";
    return { name: division.name, where: division.confines ? undefined : division.where, memory, syscalls };
  });
}
