// The table against a model that keeps sets of letters and states each precondition on its own.
import { Cell, CellTable, parseRights, Row, spell, TableError } from "../src/table";

const DIVISIONS = ["root", "a", "b", "c"];
const CELLS = ["one", "two"];

class Model {
  /** "division cell letter", and "from cell to letter". */
  held = new Set();
  offered = new Set();
  invalid = new Set();

  has = (who, cell, letter) => !this.invalid.has(cell) && (who === "root" || this.held.has(`${who} ${cell} ${letter}`));
  hasAll = (who, cell, letters) => !this.invalid.has(cell) && letters.every((letter) => this.has(who, cell, letter));
  rights = (who, cell) => [..."rwx"].filter((letter) => this.has(who, cell, letter));

  #drop(set, prefix) {
    for (const entry of set) if (entry.startsWith(`${prefix} `)) set.delete(entry);
  }

  give(who, cell, letters) {
    for (const letter of letters) this.held.add(`${who} ${cell} ${letter}`);
  }

  #isShared = (who, cell, letters) =>
    DIVISIONS.filter((other) => other !== "root" && other !== who).some((other) =>
      letters.some(
        (letter) =>
          this.has(other, cell, letter) ||
          DIVISIONS.some((from) => this.offered.has(`${from} ${cell} ${other} ${letter}`)),
      ),
    );

  protect(who, cell, _other, letters) {
    if (who === "root" || !this.hasAll(who, cell, letters)) return "refused";
    this.#drop(this.held, `${who} ${cell}`);
    this.give(who, cell, letters);
  }

  grant(who, cell, to, letters) {
    if (letters.length === 0 || to === who || !this.hasAll(who, cell, letters)) return "refused";
    this.#drop(this.offered, `${who} ${cell}`);
    for (const letter of letters) this.offered.add(`${who} ${cell} ${to} ${letter}`);
  }

  transfer(who, cell, to, letters) {
    return this.grant(who, cell, to, letters) ?? this.#drop(this.held, `${who} ${cell}`);
  }

  receive(who, cell, from, letters) {
    const offers = letters.map((letter) => `${from} ${cell} ${who} ${letter}`);
    if (letters.length === 0 || !offers.every((offer) => this.offered.has(offer))) return "refused";
    for (const offer of offers) this.offered.delete(offer);
    this.give(who, cell, letters);
  }

  invalidate(who, cell) {
    if (this.rights(who, cell).length === 0 || this.#isShared(who, cell, [..."rwx"])) return "refused";
    this.invalid.add(cell);
    for (const division of DIVISIONS)
      for (const set of [this.held, this.offered]) this.#drop(set, `${division} ${cell}`);
  }

  revalidate(who, cell, _other, letters) {
    if (letters.length === 0 || !this.invalid.delete(cell)) return "refused";
    this.give(who, cell, letters);
  }

  exclusive(who, cell, _other, letters) {
    return letters.length === 0 || !this.hasAll(who, cell, letters) ? "refused" : !this.#isShared(who, cell, letters);
  }
}

const OPERATIONS = [
  "protect",
  "grant",
  "grant",
  "transfer",
  "receive",
  "receive",
  "receive",
  "invalidate",
  "revalidate",
  "exclusive",
];
const LETTERS = ["", "r", "w", "x", "rw", "rx", "wx", "rwx"];

function chooser(seed) {
  return (items) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return items[(seed >>> 12) % items.length];
  };
}

test("every operation agrees with the model, and is both allowed and refused at some point", () => {
  const seen = new Set();
  for (let seed = 1; seed <= 150; seed++) {
    const choose = chooser(seed);
    const [table, model] = [new CellTable(), new Model()];
    const rows = Object.fromEntries(DIVISIONS.map((name) => [name, name === "root" ? table.root : new Row(name)]));
    const cells = Object.fromEntries(CELLS.map((name) => [name, new Cell(name)]));
    for (const name of DIVISIONS.slice(1)) {
      const [cell, letters] = [choose(CELLS), choose(LETTERS)];
      table.add(rows[name]);
      table.set(rows[name], cells[cell], parseRights(letters));
      model.give(name, cell, [...letters]);
    }
    const history = [];
    for (let step = 0; step < 80; step++) {
      const [operation, who, cell, other, letters] = [OPERATIONS, DIVISIONS, CELLS, DIVISIONS, LETTERS].map(choose);
      history.push(`${operation}(${who}, ${cell}, ${other}, "${letters}")`);
      const target = ["grant", "transfer", "receive"].includes(operation) ? [rows[other]] : [];
      let outcome;
      try {
        outcome = table[operation](rows[who], cells[cell], ...target, parseRights(letters));
      } catch (error) {
        if (!(error instanceof TableError)) throw error;
        outcome = "refused";
      }
      const state = (rightsOf) => DIVISIONS.flatMap((division) => CELLS.map((name) => rightsOf(division, name))).join();
      const expected = `${model[operation](who, cell, other, [...letters])} ${state((...at) => model.rights(...at).join(""))}`;
      const actual = `${outcome} ${state((division, name) => spell(table.rights(rows[division], cells[name])))}`;
      if (actual !== expected)
        throw new Error(`Seed ${seed}: ${actual}, not ${expected}, after\n${history.join("\n")}`);
      seen.add(`${operation} ${outcome === "refused"}`);
    }
  }
  expect(seen.size).toBe(2 * new Set(OPERATIONS).size);
});
