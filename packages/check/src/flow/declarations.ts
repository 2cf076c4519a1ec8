// Functions and effects that are known by their declarations alone: those of a library's .d.ts files, of `declare`
// statements and of interfaces.
import type TS from "typescript";
import { inner } from "../syntax/nodes";
import { tagsOf, type Tags } from "../syntax/tags";
import { ts } from "../typescript";
import { Arguments, argumentsOf, type Call } from "./activations";
import type { Analysis } from "./analysis";
import { callback, invoke } from "./calls";
import { install } from "./handlers";
import { importFrom } from "./modules";
import { get } from "./objects";
import { addEntry, demandFor } from "./rows";
import { Effect, Foreign, isFunction, JUST_GIVEN, JUST_UNKNOWN, NONE, Request, UNKNOWN } from "./values";
import type { Operation, Value, Values } from "./values";

/** Effects with no source are told apart by their name and their package. */
function effectDeclaredIn(a: Analysis, file: TS.SourceFile, name: string): Effect {
  const key = `${a.sources.packageOf(file.fileName)?.directory} ${name}`;
  let effect = a.declaredEffects.get(key);
  if (effect) return effect;
  a.declaredEffects.set(key, (effect = new Effect(undefined, name)));
  effect.open = true;
  const declaration = a.sources.types.exportedAs(file, name);
  const { defaults = [], multi = [] } = declaration ? tagsOf(declaration) : ({} as Tags);
  for (const operation of declaration ? a.sources.types.operationsOf(declaration) : []) effect.operation(operation);
  for (const operation of defaults) effect.operation(operation).hasDefault = true;
  for (const operation of multi) effect.operation(operation).multi = true;
  return effect;
}

/** The effect that an imported value is, if it is exported by name from a file that we have. */
export function declaredEffect(a: Analysis, value: Foreign): Effect | undefined {
  // An export, or a `declare const`.
  if (!value.declaration || value.depth !== (ts.isSourceFile(value.declaration) ? 1 : 0)) return undefined;
  const effect = effectDeclaredIn(a, value.declaration.getSourceFile(), value.name);
  return effect.operations.size > 0 || value.declaration.getSourceFile().isDeclarationFile ? effect : undefined;
}

/** The request that `E.op(…)` made, if `E` is the effect of a library that ships its rows. */
export function declaredRequest(a: Analysis, result: Foreign, call: Call): Request | undefined {
  const maker = result.name === "()" ? result.parent : undefined;
  // Without tags we cannot tell whether the operation has a default.
  if (!maker?.parent?.declaration || !a.sources.shipsRows(maker.parent.declaration.getSourceFile())) return undefined;
  const effect = declaredEffect(a, maker.parent);
  const { caller, site } = call;
  return (
    effect &&
    caller.once(site, `request ${maker.id}`, () => new Request(caller, effect.operation(maker.name), undefined, site))
  );
}

/** The effects that `path` names, as seen from `file`. */
function effectsNamed(a: Analysis, call: Pick<Call, "caller" | "site">, file: TS.SourceFile, path: string[]): Effect[] {
  const [head, ...members] = path;
  const module = a.modules.get(file);
  const binding = module?.code.scope.get(head);
  const imported = binding ? undefined : a.sources.importOf(file, head);
  let values: Values = binding ? a.read(module!.activation.variable(binding.slot)) : NONE;
  if (imported) values = importFrom(a, call, imported.specifier, imported.name, file);
  for (const member of members) values = get(a, call, values, member);
  const effects = values.map((value) => (value instanceof Foreign ? declaredEffect(a, value) : value));
  return effects.filter((effect) => effect instanceof Effect);
}

/** What a list of `Effect` and `Effect.operation` names: for each effect its operations, or `undefined` for all. */
export function resolveRow(
  a: Analysis,
  at: Pick<Call, "caller" | "site">,
  file: TS.SourceFile,
  names: readonly string[],
  missing?: (name: string) => void,
): Map<Effect, Set<string> | undefined> {
  const row = new Map<Effect, Set<string> | undefined>();
  const find = (path: string[]): Effect[] => {
    if (path.length === 0) return [];
    const inScope = effectsNamed(a, at, file, path);
    return inScope.length > 0 ? inScope : a.effects.filter(({ name }) => name === path.join("."));
  };
  for (const name of names) {
    const path = name.split(".");
    let whole = find(path);
    let parts = whole.length > 0 ? [] : find(path.slice(0, -1));
    if (whole.length + parts.length === 0 && file.isDeclarationFile) {
      const own = [effectDeclaredIn(a, file, path[0])];
      [whole, parts] = path.length === 1 ? [own, []] : [[], own];
    }
    parts = parts.filter((effect) => effect.open || effect.operations.has(path.at(-1)!));
    if (whole.length + parts.length === 0) missing?.(name);
    for (const effect of whole) row.set(effect, undefined);
    for (const effect of parts) if (!row.has(effect)) row.set(effect, new Set());
    for (const effect of parts) row.get(effect)?.add(path.at(-1)!);
  }
  return row;
}

function operationsIn(row: Map<Effect, Set<string> | undefined>): Operation[] {
  return [...row].flatMap(([effect, names]) =>
    [...(names ?? effect.operations.keys())].map((name) => effect.operation(name)),
  );
}

/** Runs a call as its callee's tags describe it. Gives `undefined` if they declare no row. */
export function callDeclared(a: Analysis, callee: Value, call: Call): Values | undefined {
  if (!a.sources.hasDeclarations || call.callback || !ts.isCallOrNewExpression(inner(call.site))) return undefined;
  const { declaration, tags } = a.sources.types.signatureAt(call.site) ?? {};
  if (!declaration || !tags) return undefined;
  call.caller.once(call.site, "declared", () => a.declaredCalls.push({ call, declaration }));
  // Packages write `@pure` for their minifiers, too.
  const inPackage = callee instanceof Foreign && callee.origin === "package";
  if (!tags.handles && (!tags.performs || (inPackage && tags.performs.length === 0))) return undefined;

  const file = declaration.getSourceFile();
  const { caller, site, flags = 0 } = call;
  for (const operation of operationsIn(resolveRow(a, call, file, tags.performs ?? []))) {
    caller.once(site, `declared ${operation.id}`, () => addEntry(a, caller, { ...demandFor(operation), flags }, site));
  }
  for (const value of call.args.all) if (value instanceof Request) value.used = true;
  const given = callee === UNKNOWN ? JUST_UNKNOWN : JUST_GIVEN;
  const callbacks = call.args.all.filter(isFunction);
  if (a.sources.types.signatureAt(site)!.returnsFunction) a.gap(caller, site, "given away", callbacks);
  else if (!tags.handles) invoke(a, callbacks, callback(call, new Arguments([], given), NONE, false));
  else {
    const operations = resolveRow(a, call, file, tags.handles);
    install(a, "declared", { ...call, args: argumentsOf([...operations.keys()], callbacks) }, { operations });
  }
  return callee instanceof Foreign ? [callee.child("()")] : given;
}
