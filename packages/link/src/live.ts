// The parts of a program that anything uses. The rest is what a bundler drops, and must give nothing a twin.
import type { Read } from "./graph";
import { append } from "./lists";
import { type Part, WHOLE } from "./summary/model";

function indexBy(parts: Part[], names: (part: Part) => string[]): Map<string, Part[]> {
  const index = new Map<string, Part[]>();
  for (const part of parts) for (const name of names(part)) append(index, name, part);
  return index;
}

export function findLive(modules: Map<string, Read>, exposed: Set<string>): Set<Part> {
  const tablesOf = ({ summary: { parts } }: Read) => ({
    declared: indexBy(parts, ({ declares }) => declares),
    exported: indexBy(parts, ({ exports }) => exports),
    asked: new Set<string>(),
  });
  const tables = new Map([...modules.values()].map((module) => [module, tablesOf(module)]));
  const live = new Map<Part, Read>();
  const keep = (module: Read, parts: Part[] = []): void => parts.forEach((part) => live.set(part, module));

  function use(id: string, name: string): void {
    const module = modules.get(id);
    const { exported, asked } = (module && tables.get(module)) ?? {};
    if (!module || asked!.has(name)) return;
    asked!.add(name);
    keep(module, name === WHOLE ? [...exported!.values()].flat() : exported!.get(name));
    if (exported!.has(name)) return;
    for (const specifier of module.summary.stars)
      for (const from of module.imports.get(specifier) ?? []) use(from, name);
  }

  for (const module of modules.values())
    keep(
      module,
      module.summary.parts.filter(({ hasEffects }) => hasEffects),
    );
  for (const id of exposed) use(id, WHOLE);
  for (const [{ mentions, imports }, module] of live) {
    for (const name of mentions) keep(module, tables.get(module)!.declared.get(name));
    for (const [specifier, name] of imports) for (const id of module.imports.get(specifier) ?? []) use(id, name);
  }
  return new Set(live.keys());
}
