// What a piece of syntax demands of the functions around it, and so of their twins.
import type { Barrier } from "@effc/semantics";
import { isClass } from "../ast/walk";
import type { Binding, FunctionInfo, Scope } from "./model";

/** `fn` and the functions around it, up to the one whose `this` it sees. */
function upToThis(fn: FunctionInfo, note: (fn: FunctionInfo) => void): void {
  for (; fn !== fn.thisOwner; fn = fn.parent!) note(fn);
  note(fn);
}

export function noteUse(user: FunctionInfo, what: FunctionInfo["uses"] extends Set<infer U> ? U : never): void {
  if (what === "this" && user !== user.thisOwner) user.thisOwner.lendsThis = true;
  upToThis(user, (fn) => fn.uses.add(what));
}

export const noteYield = (user: FunctionInfo): void => upToThis(user, (fn) => (fn.namesYield = true));

/** Code that no twin can hold makes a barrier of each function up to its `this`. */
export const barUpToThis = (holder: FunctionInfo, why: Barrier): void =>
  upToThis(holder, (fn) => (fn.barrier ??= why));

/** A CPS twin moves a class's keys out of the class, where its private names cannot be seen. */
export function notePrivateName(scope: Scope): void {
  scope.fn.isFlat = false;
  for (let inner: Scope | undefined = scope; inner?.fn === scope.fn; inner = inner.parent) {
    if (isClass(inner.node)) scope.fn.keepsScopes = true;
  }
}

/** The host writes the name of a JSX factory after effc has run, so a twin must not rename or move that variable. */
export function noteFactory(binding: Binding | undefined): void {
  if (binding?.scope.fn.parent) binding.scope.fn.keepsScopes = true;
}

/**
 * A CPS twin would make the class an expression, evaluate its decorators first, and drop the local types that its
 * metadata may name. TypeScript's older decorators allow none of that.
 */
export function noteDecoratedClass(fn: FunctionInfo): void {
  for (; fn.parent; fn = fn.parent) fn.keepsScopes = true;
}
