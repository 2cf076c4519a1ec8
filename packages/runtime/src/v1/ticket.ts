// What stored output holds in place of a scope. It only hands it back, so it can neither read nor forge one.
import { hideClass } from "../hidden";
import type { Scope } from "../model";
import { R } from "../state";

export type Ticket = object;

interface TicketClass {
  new (scope: Scope): Ticket;
  open(ticket: Ticket): Scope;
}

/** Each class has a private field of its own, so a ticket of one kind does not pass for another. */
function ticketClass(): TicketClass {
  class Ticket {
    readonly #scope: Scope;
    constructor(scope: Scope) {
      this.#scope = scope;
    }
    static open(ticket: Ticket): Scope {
      R.customs?.enter(ticket.#scope);
      return ticket.#scope;
    }
  }
  // Otherwise a ticket would lead to `open`.
  hideClass(Ticket);
  return Ticket;
}

/** For a handler that the holder has installed, and so may step outside of. */
export const Ticket = /* @__PURE__ */ ticketClass();
export const open = (ticket: Ticket): Scope => Ticket.open(ticket);

/** For the scope that was in force, which may be an enclosure. The holder can only go back to it. */
export const ReturnTicket = /* @__PURE__ */ ticketClass();
