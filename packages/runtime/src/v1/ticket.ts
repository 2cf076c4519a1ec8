import type { Scope } from "../model";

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
