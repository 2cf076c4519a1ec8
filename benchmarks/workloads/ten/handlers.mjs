// The handlers, in a module that performs nothing.
import { handle } from "effc";
import { Board, Logger, Pricing } from "./effects.mjs";

export class PriceBook {
  #prices;
  constructor(prices, rate) {
    this.#prices = prices;
    this.rate = rate;
  }
  priceOf(sku) {
    return this.#prices[sku];
  }
  taxOn(amount) {
    return (amount * this.rate) >> 7;
  }
}

export const withPricing = (book, body) => handle(Pricing, body, book);

export const withLogger = (written, body) =>
  handle(Logger, body, {
    info(text) {
      written.characters += text.length;
    },
  });

export const countBoards = (body) =>
  handle(Board, body, {
    pickRow: {
      control: (resume, size) => {
        let boards = 0;
        for (let row = 1; row <= size; row++) boards += resume(row);
        return boards;
      },
    },
    giveUp: { abort: () => 0 },
    return: () => 1,
  });
