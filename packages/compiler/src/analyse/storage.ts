// Takes a function. Decides where each of its variables lives in its CPS twin, whose scopes are flattened into one.
//
// A frame holds copies of variables, so that each resumption has its own. A variable that a closure shares with the
// function must stay one place, and becomes a cell: `let n = 0; const up = () => n++;` gives `n = { v: 0 }`.
import type { Names } from "../ast/names";
import type { Binding, FunctionInfo, Reference, Scope } from "./model";

export interface Storage {
  name: string;
  cell: boolean;
  /** The cell exists from the start of its scope, rather than from the declaration. */
  eager: boolean;
  /** The references that may run before the declaration, and so check the cell. */
  early: Set<Reference["node"]>;
  /** In a loop, the name under which a closure holds this round's value or cell. */
  roundName: string | undefined;
  /** A parameter of a sloppy function that is tied to an element of `arguments`. */
  mapped: boolean;
}

export type StoragePlan = Map<Binding, Storage>;

/** Whether the variables of `scope` live across a call that may suspend. */
export const isFlattened = (scope: Scope): boolean =>
  scope.holdsVars || (scope.suspends && !scope.node.type.startsWith("Class"));

/** The function directly inside the variable's own that holds `reference`, if there is one. */
function closureOf(reference: Reference, binding: Binding): FunctionInfo | undefined {
  let { fn } = reference.scope;
  if (fn === binding.scope.fn) return undefined;
  while (fn.parent !== binding.scope.fn) fn = fn.parent!;
  return fn;
}

export function isEarly(reference: Reference, binding: Binding): boolean {
  if (binding.kind === "function") return false;
  if (reference.order < binding.readyAt || binding.scope.node.type === "SwitchStatement") return true;
  return binding.kind !== "param" && closureOf(reference, binding)?.node.type === "FunctionDeclaration";
}

function hasMappedArguments({ node, strict, uses, thisOwner }: FunctionInfo): boolean {
  const simple = "params" in node && node.params.every((param) => param.type === "Identifier");
  return simple && !strict && uses.has("arguments") && thisOwner.node === node;
}

/** Whether a closure shares a variable of `fn` that something assigns. */
export const sharesVariable = (fn: FunctionInfo): boolean =>
  fn.scopes.some(
    (scope) =>
      isFlattened(scope) &&
      [...scope.bindings.values()].some(
        ({ written, references }) => written && references.some((use) => use.scope.fn !== fn),
      ),
  );

export function planStorage(fn: FunctionInfo, names: Names): StoragePlan {
  const plan: StoragePlan = new Map();
  const taken = new Set([...fn.free].map((binding) => binding.name)).add("arguments");
  const mapsArguments = hasMappedArguments(fn);
  // The engine assigns these by name, so the twin's own copy needs another.
  const blockFunctionVars = new Set<Binding>();
  for (const { bindings } of fn.scopes)
    for (const { alsoVar } of bindings.values()) if (alsoVar) blockFunctionVars.add(alsoVar);

  for (const scope of fn.scopes) {
    if (!isFlattened(scope)) continue;
    for (const binding of scope.bindings.values()) {
      const { kind, written, references } = binding;
      const closed = references.filter((reference) => reference.scope.fn !== fn);
      const early = (kind === "var" ? closed : references).filter((reference) => isEarly(reference, binding));
      const mapped = mapsArguments && kind === "param" && (written || fn.leaksArguments);
      const hoistedInLoop = kind === "function" && scope.inLoop;
      const cell = mapped || early.length > 0 || (closed.length > 0 && (written || hoistedInLoop));
      const name =
        mapped || blockFunctionVars.has(binding) || taken.has(binding.name)
          ? names.fresh(`${binding.name}$`)
          : binding.name;
      taken.add(name);
      plan.set(binding, {
        name,
        cell,
        eager: cell && (early.length > 0 || kind === "var" || kind === "function"),
        early: new Set(kind === "var" ? [] : early.map((reference) => reference.node)),
        roundName: scope.inLoop && closed.length > 0 ? names.fresh(`${binding.name}$round`) : undefined,
        mapped,
      });
    }
  }
  return plan;
}
