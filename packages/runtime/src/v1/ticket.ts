import type { Clause, Scope } from "../model";
import { scopesOf } from "../scope";

/** What stored output holds in place of a scope. It only hands it back, so it can neither read nor forge one. */
export class Ticket {
  readonly #scope: Scope;
  constructor(scope: Scope) {
    this.#scope = scope;
  }
  static open(ticket: Ticket): Scope {
    return ticket.#scope;
  }
}

export const { open } = Ticket;

/** The scope of `handler` that has a clause called `name`, and the operation's place in it. */
export function placeOf(handler: Scope, name: string): [Scope, number] | undefined {
  for (const scope of scopesOf(handler)) {
    const index = scope.effect?.operations.findIndex((operation) => operation.name === name) ?? -1;
    if (index >= 0 && (scope.table === undefined || scope.table[index] !== undefined)) return [scope, index];
  }
  return undefined;
}

/** The abort or control clause called `name`, if that is one. */
export function clauseOf(handler: Scope, name: string): Clause | undefined {
  const [scope, index] = placeOf(handler, name)!;
  const clause = scope.table?.[index];
  return clause?.operation && clause;
}
