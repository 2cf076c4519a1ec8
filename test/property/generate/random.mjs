/** The seeded choices of one program, and its supply of names. */
export class Random {
  #names = 0;
  #state;

  constructor(seed) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1);
  }

  #next() {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x45d9f3b);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }

  below = (limit) => Math.floor(this.#next() * limit);
  chance = (odds) => this.#next() < odds;
  oneOf = (items) => items[this.below(items.length)];
  some = (most, make) => Array.from({ length: this.below(most + 1) }, make);
  name = (prefix) => prefix + this.#names++;

  /** Runs one of the `[weight, make]` choices, or none if nothing has weight. */
  weighted(choices) {
    const possible = choices.filter(([weight]) => weight > 0);
    let left = this.#next() * possible.reduce((sum, [weight]) => sum + Number(weight), 0);
    return possible.find(([weight]) => (left -= weight) < 0)?.[1]();
  }
}
