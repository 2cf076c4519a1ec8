// Inputs, pure helpers and plain classes, which every contestant shares.
export const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));

/** A checksum that depends on the order of its values. */
export const mixIn = (sum, value) => (Math.imul(sum, 31) + value) | 0;

const node = (kind, name, left = null, right = null) => ({ kind, name, left, right });

function makeExpression(depth) {
  if (depth === 0) return node("add", "", node("variable", "x"), node("variable", "input"));
  const inner = makeExpression(depth - 1);
  if (depth % 3 === 0) return node("let", "x", inner, node("trace", "", inner));
  return node(depth % 3 === 1 ? "multiply" : "add", "", inner, inner);
}

/** 256 variables, 18 bindings and 18 traces are evaluated in each run. */
export const script = makeExpression(7);
export const bind = (name, value, outer) => ({ name, value, outer });
export const globalsFor = (input) => bind("x", 3, bind("input", input & 1023, null));

export function lookUp(environment, name) {
  while (environment.name !== name) environment = environment.outer;
  return environment.value;
}

export const baskets = listOf(256, (id) =>
  listOf(5, (index) => ({ sku: (id * 11 + index * 17) % 128, count: 1 + ((id + index) % 7) })),
);

export class Warehouse {
  #levels = listOf(128, (sku) => 20 + (sku % 30));
  levelOf(sku) {
    return this.#levels[sku];
  }
  adjust(sku, change) {
    this.#levels[sku] += change;
  }
}

export const JOBS = 100;

const nestedList = (depth, seed) =>
  depth === 0 ? String(seed % 10) : `[${nestedList(depth - 1, seed + 1)},${nestedList(depth - 1, seed * 3)}]`;

/** Nested lists of digits. Every fourth has a letter in place of one of its characters. */
export const documents = listOf(64, (id) => {
  const characters = [...nestedList(5, id)];
  if (id % 4 === 3) characters[(id * 7) % characters.length] = "x";
  return characters.join("");
});

export const BATCH = 4;
export const readingAt = (index) => (index * 37) % 101;
export const isPlausible = (reading) => reading >= 10;

export const WORKERS = 4;
export const CAPACITY = 16;
export const scoreOf = (job) => (job * 7) & 255;

export const backends = listOf(4, (id) => ({ get: (key) => Promise.resolve((key + id) & 1023) }));

export class Pool {
  #idle = listOf(4, (id) => ({ id, uses: 0 }));
  returned = 0;
  take() {
    return this.#idle.pop();
  }
  give(connection) {
    this.returned++;
    this.#idle.push(connection);
  }
}

export function query(connection, basket) {
  let sum = connection.id + (connection.uses++ & 7);
  for (const item of basket) sum += item.sku * item.count;
  return sum;
}
