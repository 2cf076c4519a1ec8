// Whether the program can have a control clause at all, by its syntax. Most cannot, and need no more analysis.
import type { Module, Program } from "./program";
import type { Clauses, Export, Reference, Summary } from "./summary";

/** The exports that an import of `importer` may mean, through any re-exports. `undefined` is one that was not read. */
function* exportsOf(
  importer: Module,
  { specifier, name }: Reference,
  seen = new Map<Module, Set<string>>(),
): Generator<Export | undefined> {
  for (const module of importer.links.get(specifier) ?? [undefined]) {
    if (!module || name === "*") yield undefined;
    else if (!seen.get(module)?.has(name)) {
      seen.set(module, (seen.get(module) ?? new Set<string>()).add(name));
      const { exports, reexports } = module.summary;
      const own = exports.get(name);
      if (own?.reference) yield* exportsOf(module, own.reference, seen);
      else if (own) yield own;
      else if (reexports.length === 0 && module.summary.exportsCommonJs) yield undefined;
      else for (const from of reexports) yield* exportsOf(module, { specifier: from, name }, seen);
    }
  }
}

function isPlain(module: Module, clauses: Clauses): boolean {
  if (typeof clauses === "string") return clauses === "plain";
  const found = [...exportsOf(module, clauses)];
  return found.length > 0 && found.every((entry) => (clauses.made ? entry?.makesPlain : entry?.isPlain));
}

export function mayHaveControl({ modules, open, hasPackages }: Program): boolean {
  if (open || modules.some(({ summary }) => summary.imports.has("effc/std"))) return true;
  const any = (fact: keyof Summary) => modules.some(({ summary }) => summary[fact]);
  // Where a package never names effc, its `control` is some other word.
  const isSpelt = modules.some(({ summary, isBystander }) => summary.spellsControl && !isBystander);
  const canBeMade = isSpelt || hasPackages || any("computesKeys");
  const hasControl = (module: Module) =>
    module.summary.handles.some(({ clauses, inline }) => (isPlain(module, clauses) ? !inline && isSpelt : canBeMade));
  return modules.some(hasControl) || (canBeMade && any("hidesHandles"));
}
