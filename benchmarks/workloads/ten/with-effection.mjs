// The programs with Effection. It cannot resume twice, so `queens` and `search` are missing. A failure is an exception
// that is not an Error, since nobody would read its stack trace.
import { peer } from "../../std/peers.mjs";
import { PriceBook } from "./by-hand.mjs";
import { database, GUARDS, makeFormula, makeTree, orders, priceList, TAX_RATE, visitor } from "./data.mjs";

const { createChannel, createContext, createQueue, run, spawn, until } = await peer("effection");

const Pricing = createContext("pricing");
const Logger = createContext("logger");
const CurrentUser = createContext("user");
const Steps = createContext("steps");
const Input = createContext("input");

class Failure {
  constructor(reason) {
    this.reason = reason;
  }
}

function* costOfLine(line) {
  return (yield* Pricing.expect()).priceOf(line.sku) * line.count;
}

function* costOfOrder(order) {
  let net = 0;
  for (const line of order.lines) net += yield* costOfLine(line);
  return net + (yield* Pricing.expect()).taxOn(net);
}

export const services = (n) =>
  run(function* () {
    yield* Pricing.set(new PriceBook(priceList, TAX_RATE));
    let sum = 0;
    for (let i = 0; i < n; i++) sum = (sum + (yield* costOfOrder(orders[i & 255]))) | 0;
    return sum;
  });

function* respond(order) {
  (yield* Logger.expect()).info((yield* CurrentUser.expect()).name);
  return yield* costOfOrder(order);
}

export const requests = (n) =>
  run(function* () {
    const book = new PriceBook(priceList, TAX_RATE);
    const written = { characters: 0 };
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const logger = { info: (text) => void (written.characters += text.length) };
      const cost = yield* CurrentUser.with(visitor, () =>
        Logger.with(logger, () => Pricing.with(book, () => respond(orders[i & 255]))),
      );
      sum = (sum + cost) | 0;
    }
    return sum + written.characters;
  });

function checkPositive(value, field) {
  if (value > 0) return value;
  throw new Failure(field);
}

const checkLine = (line) => ({ sku: checkPositive(line.sku, "sku"), count: checkPositive(line.count, "count") });

/** Nothing here waits, so Effection leaves it to `throw` and `catch`. */
export const validation = (n) =>
  // eslint-disable-next-line require-yield
  run(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) {
      try {
        sum += orders[i & 255].lines.map(checkLine).length;
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        sum += error.reason.length;
      }
    }
    return sum;
  });

function* collatz(n) {
  const steps = yield* Steps.expect();
  for (; n !== 1; n = n % 2 === 0 ? n / 2 : 3 * n + 1) steps.value++;
}

export const counter = (n) =>
  run(function* () {
    const steps = yield* Steps.set({ value: 0 });
    for (let i = 0; i < n; i++) yield* collatz(1 + (i & 1023));
    return steps.value;
  });

function* inOrder(node, channel) {
  if (node === null) return;
  yield* inOrder(node.left, channel);
  yield* channel.send(node.value);
  yield* inOrder(node.right, channel);
}

export const walk = (height) =>
  run(function* () {
    const channel = createChannel();
    const values = yield* channel;
    yield* spawn(function* () {
      yield* inOrder(makeTree(height), channel);
      yield* channel.close();
    });
    let sum = 0;
    for (let step = yield* values.next(); !step.done; step = yield* values.next()) sum += step.value;
    return sum;
  });

function* repeat({ turns, moves }, move, frames) {
  for (let i = 0; i < frames; i++) {
    yield* turns.next();
    moves.add(move);
  }
}

function* patrol(id, self) {
  for (;;) {
    yield* repeat(self, 1, 3 + (id % 5));
    yield* repeat(self, 0, 2);
  }
}

/** A coroutine is a task that waits for its turn on one queue and answers on another. */
export const entities = (frames) =>
  run(function* () {
    const guards = [];
    for (let id = 0; id < GUARDS; id++) {
      guards.push({ turns: createQueue(), moves: createQueue() });
      yield* spawn(() => patrol(id, guards[id]));
    }
    let steps = 0;
    for (let frame = 0; frame < frames; frame++) {
      for (const { turns, moves } of guards) {
        turns.add();
        steps += (yield* moves.next()).value;
      }
    }
    return steps;
  });

const fetchRow = (database, key) => until(database.get(key));

function* fetchProfile(database, key) {
  return (yield* fetchRow(database, key)) + (yield* fetchRow(database, key + 1));
}

function* renderPage(database, key) {
  return (yield* fetchProfile(database, key)) & 255;
}

export const waiting = (n) =>
  run(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += yield* renderPage(database, i);
    return sum;
  });

function* token(pattern) {
  const input = yield* Input.expect();
  pattern.lastIndex = input.at;
  const match = pattern.exec(input.text);
  if (!match) throw new Failure(pattern);
  input.at = pattern.lastIndex;
  return match[0];
}

/** What `item` reads, or `undefined` with the input put back. Once it has succeeded, no other way is tried. */
function* optional(item) {
  const input = yield* Input.expect();
  const { at } = input;
  try {
    return yield* item;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    input.at = at;
  }
}

function* term() {
  const digits = yield* optional(token(/\d+/y));
  if (digits !== undefined) return Number(digits);
  yield* token(/\(/y);
  const value = yield* expression();
  yield* token(/\)/y);
  return value;
}

function* expression() {
  const first = yield* term();
  const rest = [];
  while (yield* optional(token(/\+/y))) rest.push(yield* term());
  return rest.reduce((a, b) => a + b, first);
}

export const parsing = (n) =>
  run(function* () {
    const text = makeFormula();
    let sum = 0;
    for (let i = 0; i < n; i++) sum += yield* Input.with({ text, at: 0 }, expression);
    return sum;
  });
