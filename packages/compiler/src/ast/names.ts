/** Makes names that nothing in the file uses. Each has a `$`, after the user's name where there is one. */
export class Names {
  readonly #taken: Set<string>;
  readonly #shared = new Map<string, string>();
  readonly #counts = new Map<string, number>();

  constructor(taken: Set<string>) {
    this.#taken = taken;
  }

  /** A name that has never been given out: `hint`, or `hint` and a number. */
  fresh(hint: string): string {
    let count = this.#counts.get(hint) ?? 1;
    let name = count === 1 ? hint : hint + count;
    while (this.#taken.has(name)) name = hint + ++count;
    this.#counts.set(hint, count);
    this.#taken.add(name);
    return name;
  }

  /** The same name each time, for locals that no inner function of the output needs from an outer one. */
  shared(hint: string): string {
    let name = this.#shared.get(hint);
    if (name === undefined) this.#shared.set(hint, (name = this.fresh(hint)));
    return name;
  }
}

/** `text` as the start of an identifier. */
export const asIdentifier = (text: string): string =>
  text.replace(/[^\p{ID_Continue}$]/gu, "").replace(/^(?=\P{ID_Start})(?![$_])/u, "_");
