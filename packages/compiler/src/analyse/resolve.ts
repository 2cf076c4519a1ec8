// Ties each reference to its variable, once every declaration is known.
import type * as t from "@babel/types";
import { type Barrier, BARRIERS } from "@effc/semantics";
import { isFunctionLiteral, unwrap } from "../ast/walk";
import type { Analysis, Binding, BindingKind, FunctionInfo, Reference, Scope } from "./model";

export function newBinding(name: string, kind: BindingKind, scope: Scope): Binding {
  const binding: Binding = {
    id: 0,
    name,
    kind,
    scope,
    references: [],
    written: false,
    value: undefined,
    readyAt: -1,
    exported: false,
    alsoVar: undefined,
    from: undefined,
  };
  if (kind !== "global") scope.bindings.set(name, binding);
  return binding;
}

/** The caller opens its scope. */
export function newFunction(
  node: t.Node,
  parent: FunctionInfo | undefined,
  name: string,
  barrier: Barrier | undefined,
): FunctionInfo {
  const fn: FunctionInfo = {
    node,
    parent,
    thisOwner: undefined as never,
    name,
    scope: undefined as never,
    scopes: [],
    calls: [],
    iterations: [],
    free: new Set(),
    binding: undefined,
    strict: parent?.strict ?? false,
    uses: new Set(),
    lendsThis: false,
    leaksArguments: false,
    awaits: false,
    isFlat: true,
    barrier,
    keepsScopes: false,
    namesYield: false,
    immediate: false,
    suspendsAt: undefined,
    isStoppable: false,
    isAside: false,
    twinned: false,
    twinnedInDirect: false,
    recursive: false,
  };
  if (parent) parent.isFlat = false;
  fn.thisOwner = node.type === "ArrowFunctionExpression" ? parent!.thisOwner : fn;
  return fn;
}

/** The variable that `name` means in `scope`, unless it is a global. */
export function lookUp(scope: Scope | undefined, name: string): Binding | undefined {
  for (; scope; scope = scope.parent) {
    const binding = scope.bindings.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** In sloppy code a function in a block is also a `var`, unless a `var` of that name would be an error (Annex B). */
export function hoistBlockFunctions(functions: Binding[]): void {
  for (const inner of functions) {
    let home = inner.scope.parent!;
    const blocks = (scope: Scope): boolean => {
      const other = scope.bindings.get(inner.name);
      if (!other || scope.node.type === "CatchClause") return false;
      return !scope.holdsVars || (other.kind !== "var" && other.kind !== "function");
    };
    while (!home.holdsVars && !blocks(home)) home = home.parent!;
    if (blocks(home) || home.fn.scope.bindings.get(inner.name)?.kind === "param") continue;
    inner.alsoVar = home.bindings.get(inner.name) ?? newBinding(inner.name, "var", home);
    inner.alsoVar.written = true;
  }
}

/** `arguments` belongs to the nearest function that is not an arrow, unless something nearer declares it. */
function isArgumentsObject({ node, scope }: Reference, binding: Binding | undefined): boolean {
  const owner = scope.fn.thisOwner;
  if (node.name !== "arguments" || !owner.parent) return false;
  for (let fn: FunctionInfo = scope.fn; binding; fn = fn.parent!) {
    if (binding.scope.fn === fn) {
      // `var arguments` starts as the object, and may then be anything.
      if (fn === owner && binding.kind === "var") fn.keepsScopes = true;
      return false;
    }
    if (fn === owner) break;
  }
  return true;
}

function noteArguments({ scope, use }: Reference): void {
  for (let { fn } = scope; ; fn = fn.parent!) {
    fn.uses.add("arguments");
    if (use === "write" && fn === fn.thisOwner) fn.keepsScopes = true;
    else if (use === "write") fn.barrier ??= BARRIERS.assignsArguments;
    if (fn === fn.thisOwner) return;
  }
}

/** `eval` and `with` find variables by name, so every variable in sight must stay as it is, and may change. */
function giveUp(dynamic: Scope): void {
  dynamic.fn.barrier ??= BARRIERS.dynamicScope;
  // The twin of an arrow around it would show it the twin's own `arguments`, and not those of the function outside.
  for (let { fn } = dynamic; fn !== fn.thisOwner && fn.thisOwner.parent; fn = fn.parent!)
    fn.barrier ??= dynamic.fn.barrier;
  for (let scope: Scope | undefined = dynamic; scope; scope = scope.parent) {
    scope.fn.keepsScopes = true;
    for (const binding of scope.bindings.values()) {
      binding.exported = true;
      if (binding.kind !== "const" && binding.kind !== "import") binding.written = true;
    }
  }
}

export function resolveReferences(analysis: Analysis, references: Reference[], dynamicScopes: Scope[]): void {
  const globals = new Map<string, Binding>();
  for (const reference of references) {
    const { name } = reference.node;
    let binding = lookUp(reference.scope, name);
    if (isArgumentsObject(reference, binding)) {
      analysis.argumentsUses.add(reference.node);
      noteArguments(reference);
      continue;
    }
    binding ??= globals.get(name);
    if (!binding) globals.set(name, (binding = newBinding(name, "global", analysis.program.scope)));
    binding.references.push(reference);
    if (reference.use === "write") binding.written = true;
    analysis.bindings.set(reference.node, binding);
    for (let { fn } = reference.scope; fn !== binding.scope.fn && !fn.free.has(binding); fn = fn.parent!)
      fn.free.add(binding);
  }
  dynamicScopes.forEach(giveUp);

  let count = 0;
  for (const fn of analysis.functions.values()) {
    for (const scope of fn.scopes) {
      for (const binding of scope.bindings.values()) {
        binding.id = ++count;
        const target = functionOf(binding, analysis);
        if (target && binding.kind !== "self") target.binding = binding;
      }
    }
  }
}

/** The function that `binding` always holds, if it is one of this file. */
export function functionOf(binding: Binding | undefined, analysis: Analysis): FunctionInfo | undefined {
  const value = binding?.value && !binding.written ? unwrap(binding.value) : undefined;
  return value && (isFunctionLiteral(value) || value.type === "FunctionDeclaration")
    ? analysis.functions.get(value)
    : undefined;
}
