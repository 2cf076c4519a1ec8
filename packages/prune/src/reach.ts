// From the summaries of all the files to the functions that may run under a control handler.
//
// The body of such a handler may. So may every function that is used as a value, since the body can hardly avoid a call
// whose target is unknown; that takes in the clauses, and callers of `resume` with them. And so may what those call.
import type { Clauses, Export, Reference, Summary } from "./summary";

export interface Module {
  summary: Summary;
  /** The module that each specifier means, for those that are part of the program. */
  links: Map<string, Module>;
}

export interface Program {
  modules: Module[];
  /** Code that is out of sight may import these. */
  exposed: Module[];
  /** Code that is out of sight may install a control handler. */
  open: boolean;
  /** It imports packages. They know nothing of effc, but might hand over any object. */
  hasPackages: boolean;
}

/** The exports that `name` may mean in `module`, through any re-exports. `*` is all of them. */
function* exportsNamed(
  module: Module | undefined,
  name: string,
  seen = new Map<Module, Set<string>>(),
): Generator<[Module, Export]> {
  if (!module || seen.get(module)?.has(name)) return;
  seen.set(module, (seen.get(module) ?? new Set<string>()).add(name));
  const { exports, reexports } = module.summary;
  const own = name === "*" ? [...exports.values()] : exports.has(name) ? [exports.get(name)!] : [];
  for (const entry of own) {
    const { reference } = entry;
    if (reference && "specifier" in reference)
      yield* exportsNamed(module.links.get(reference.specifier), reference.name, seen);
    else yield [module, entry];
  }
  if (name !== "*" && own.length > 0) return;
  for (const specifier of reexports) yield* exportsNamed(module.links.get(specifier), name, seen);
}

function isPlain(module: Module, clauses: Clauses): boolean {
  if (typeof clauses === "string") return clauses === "plain";
  const found = clauses.name === "*" ? [] : [...exportsNamed(module.links.get(clauses.specifier), clauses.name)];
  return found.length > 0 && found.every(([, entry]) => (clauses.made ? entry.makesPlain : entry.isPlain));
}

/** The functions of each module that need their twins, or `undefined` if the program has no control handler at all. */
export function reach({ modules, exposed, open, hasPackages }: Program): Map<Module, Set<string>> | undefined {
  const any = (fact: keyof Summary) => modules.some(({ summary }) => summary[fact]);
  const isSpelt = open || any("spellsControl");
  const canBeMade = isSpelt || hasPackages || any("computesKeys");
  const controlBodies = modules.flatMap((module) =>
    module.summary.handles
      .filter(({ clauses, inline }) => (isPlain(module, clauses) ? !inline && isSpelt : canBeMade))
      .map(({ body }) => ({ module, body })),
  );
  if (!open && controlBodies.length === 0 && !(canBeMade && any("hidesHandles"))) return undefined;

  const readsThis = any("readsThis");
  const reached = new Map(modules.map((module) => [module, new Set<string>()]));
  const pending: [Module, Reference][] = [];
  const addExports = (module: Module | undefined, name: string) => {
    for (const [owner, { reference }] of exportsNamed(module, name)) if (reference) pending.push([owner, reference]);
  };
  for (const { module, body } of controlBodies) if (body) pending.push([module, body]);
  for (const module of any("runsUnseen") ? modules : exposed) addExports(module, "*");
  for (const module of modules) {
    for (const reference of module.summary.escapes) pending.push([module, reference]);
    const { heldWhole, namespaces } = module.summary;
    for (const specifier of [...heldWhole, ...(readsThis ? namespaces : [])])
      addExports(module.links.get(specifier), "*");
    // Whoever imports a namespace from here may do anything with it.
    for (const { reference } of module.summary.exports.values()) {
      if (reference && "name" in reference && reference.name === "*") pending.push([module, reference]);
    }
  }

  for (const [module, reference] of pending) {
    if ("specifier" in reference) addExports(module.links.get(reference.specifier), reference.name);
    else if (!reached.get(module)!.has(reference.place)) {
      reached.get(module)!.add(reference.place);
      for (const callee of module.summary.calls.get(reference.place) ?? []) pending.push([module, callee]);
    }
  }
  return reached;
}
