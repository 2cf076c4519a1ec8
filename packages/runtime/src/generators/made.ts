// What the parameters of a compiled generator note when it is called, since its body starts only at the first `next`.
import { hideClass } from "../hidden";
import type { Scope } from "../model";
import { R } from "../state";

/** The handlers that a generator was made under. Compiled code can only hand it back. */
export class Made {
  readonly #scope: Scope;
  constructor(scope: Scope) {
    this.#scope = scope;
  }
  static open(made: Made | undefined): Scope | undefined {
    return made === undefined ? undefined : made.#scope;
  }
  static {
    hideClass(this);
  }
}

/** Gives `undefined` if no handler is in force. */
export const made = (): Made | undefined => (R.now.scope.parent === undefined ? undefined : new Made(R.now.scope));

/** The scope in what `made` gave, or `undefined` if there were no handlers. */
export const scopeMadeUnder = (noted: Made | undefined): Scope | undefined => Made.open(noted);

/** The value of a rest parameter whose place `made` has taken. */
export function restOf(args: ArrayLike<unknown>, from: number): unknown[] {
  const values: unknown[] = [];
  for (let index = from; index < args.length; index++) values[index - from] = args[index];
  return values;
}
