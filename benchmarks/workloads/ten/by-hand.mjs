// The ten programs with no effect system: the baselines.
import { database, GUARDS, isSafe, listOf, makeFormula, makeTree, orders } from "./data.mjs";
import { priceList, rowsUpTo, TAX_RATE, visitor } from "./data.mjs";

/** The same class as in handlers.mjs, which this file cannot import without loading effc. */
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

const costOfLine = (context, line) => context.pricing.priceOf(line.sku) * line.count;

function costOfOrder(context, order) {
  let net = 0;
  for (const line of order.lines) net += costOfLine(context, line);
  return net + context.pricing.taxOn(net);
}

export function services(n) {
  const context = { pricing: new PriceBook(priceList, TAX_RATE) };
  let sum = 0;
  for (let i = 0; i < n; i++) sum = (sum + costOfOrder(context, orders[i & 255])) | 0;
  return sum;
}

function respond(context, order) {
  context.logger.info(context.user.name);
  return costOfOrder(context, order);
}

export function requests(n) {
  const book = new PriceBook(priceList, TAX_RATE);
  const written = { characters: 0 };
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const logger = {
      info(text) {
        written.characters += text.length;
      },
    };
    sum = (sum + respond({ user: visitor, pricing: book, logger }, orders[i & 255])) | 0;
  }
  return sum + written.characters;
}

const checkPositive = (value, field) => (value > 0 ? { ok: true, value } : { ok: false, error: field });

function checkLine(line) {
  const sku = checkPositive(line.sku, "sku");
  if (!sku.ok) return sku;
  const count = checkPositive(line.count, "count");
  return count.ok ? { ok: true, value: { sku: sku.value, count: count.value } } : count;
}

function checkOrder(order) {
  const lines = [];
  for (const line of order.lines) {
    const checked = checkLine(line);
    if (!checked.ok) return checked;
    lines.push(checked.value);
  }
  return { ok: true, value: lines.length };
}

export function validation(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const checked = checkOrder(orders[i & 255]);
    sum += checked.ok ? checked.value : checked.error.length;
  }
  return sum;
}

function collatz(steps, n) {
  for (; n !== 1; n = n % 2 === 0 ? n / 2 : 3 * n + 1) steps.value++;
}

export function counter(n) {
  const steps = { value: 0 };
  for (let i = 0; i < n; i++) collatz(steps, 1 + (i & 1023));
  return steps.value;
}

export function queens(size) {
  const countBoards = (column, placed) => {
    if (column === 0) return 1;
    let boards = 0;
    for (let row = 1; row <= size; row++) {
      if (isSafe(row, placed)) boards += countBoards(column - 1, { head: row, tail: placed });
    }
    return boards;
  };
  return countBoards(size, null);
}

function eachBoard(rows, column, placed, report) {
  if (column === 0) return report(placed);
  for (const row of rows) if (isSafe(row, placed)) eachBoard(rows, column - 1, { head: row, tail: placed }, report);
}

export function search(size) {
  const boards = [];
  eachBoard(rowsUpTo(size), size, null, (placed) => boards.push(placed));
  return boards.length;
}

function* inOrder(node) {
  const above = [];
  while (node !== null || above.length > 0) {
    for (; node !== null; node = node.left) above.push(node);
    node = above.pop();
    yield node.value;
    node = node.right;
  }
}

export function walk(height) {
  let sum = 0;
  for (const value of inOrder(makeTree(height))) sum += value;
  return sum;
}

function* stand(frames) {
  for (let i = 0; i < frames; i++) yield 0;
}

function* advance(steps) {
  for (let i = 0; i < steps; i++) yield 1;
}

function* patrol(id) {
  for (;;) {
    yield* advance(3 + (id % 5));
    yield* stand(2);
  }
}

export function entities(frames) {
  const guards = listOf(GUARDS, patrol);
  let steps = 0;
  for (let frame = 0; frame < frames; frame++) for (const guard of guards) steps += guard.next().value;
  return steps;
}

const fetchRow = (database, key) => database.get(key);
const fetchProfile = async (database, key) => (await fetchRow(database, key)) + (await fetchRow(database, key + 1));
const renderPage = async (database, key) => (await fetchProfile(database, key)) & 255;

export async function waiting(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += await renderPage(database, i);
  return sum;
}

function parse(text) {
  const number = /\d+/y;
  let at = 0;
  function term() {
    number.lastIndex = at;
    const match = number.exec(text);
    if (match) {
      at += match[0].length;
      return Number(match[0]);
    }
    if (text[at++] !== "(") throw new SyntaxError("Expected a number or (");
    const value = expression();
    if (text[at++] !== ")") throw new SyntaxError("Expected )");
    return value;
  }
  function expression() {
    const first = term();
    const rest = [];
    while (text[at] === "+") {
      at++;
      rest.push(term());
    }
    return rest.reduce((a, b) => a + b, first);
  }
  return expression();
}

export function parsing(n) {
  const text = makeFormula();
  let sum = 0;
  for (let i = 0; i < n; i++) sum += parse(text);
  return sum;
}
