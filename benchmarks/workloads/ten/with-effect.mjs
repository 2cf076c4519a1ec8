// The programs with Effect. It cannot resume twice, so `queens` and `search` are missing.
import { peer } from "../../std/peers.mjs";
import { PriceBook } from "./by-hand.mjs";
import { database, GUARDS, makeFormula, makeTree, orders, priceList, TAX_RATE, visitor } from "./data.mjs";

const { Context, Effect, Queue, Ref, Result, Stream } = await peer("effect");

const Pricing = Context.Service("Pricing");
const Logger = Context.Service("Logger");
const CurrentUser = Context.Service("CurrentUser");
const Steps = Context.Service("Steps");
const Input = Context.Service("Input");

const runSync = (body) => Effect.runSync(Effect.gen(body));
const runPromise = (body) => Effect.runPromise(Effect.gen(body));

const costOfLine = (line) => Pricing.useSync((pricing) => pricing.priceOf(line.sku) * line.count);

const costOfOrder = Effect.fnUntraced(function* (order) {
  let net = 0;
  for (const line of order.lines) net += yield* costOfLine(line);
  return net + (yield* Pricing).taxOn(net);
});

export const services = (n) =>
  Effect.gen(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) sum = (sum + (yield* costOfOrder(orders[i & 255]))) | 0;
    return sum;
  }).pipe(Effect.provideService(Pricing, new PriceBook(priceList, TAX_RATE)), Effect.runSync);

const respond = Effect.fnUntraced(function* (order) {
  (yield* Logger).info((yield* CurrentUser).name);
  return yield* costOfOrder(order);
});

export const requests = (n) =>
  runSync(function* () {
    const book = new PriceBook(priceList, TAX_RATE);
    const written = { characters: 0 };
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const cost = yield* respond(orders[i & 255]).pipe(
        Effect.provideService(Pricing, book),
        Effect.provideService(Logger, { info: (text) => void (written.characters += text.length) }),
        Effect.provideService(CurrentUser, visitor),
      );
      sum = (sum + cost) | 0;
    }
    return sum + written.characters;
  });

const checkPositive = (value, field) => (value > 0 ? Effect.succeed(value) : Effect.fail(field));

const checkLine = Effect.fnUntraced(function* (line) {
  return { sku: yield* checkPositive(line.sku, "sku"), count: yield* checkPositive(line.count, "count") };
});

const checkOrder = (order) => Effect.map(Effect.forEach(order.lines, checkLine), (lines) => lines.length);

export const validation = (n) =>
  runSync(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const checked = yield* Effect.result(checkOrder(orders[i & 255]));
      sum += Result.isSuccess(checked) ? checked.success : checked.failure.length;
    }
    return sum;
  });

const collatz = Effect.fnUntraced(function* (n) {
  const steps = yield* Steps;
  for (; n !== 1; n = n % 2 === 0 ? n / 2 : 3 * n + 1) yield* Ref.update(steps, (count) => count + 1);
});

export const counter = (n) =>
  Effect.gen(function* () {
    for (let i = 0; i < n; i++) yield* collatz(1 + (i & 1023));
    return yield* Ref.get(yield* Steps);
  }).pipe(Effect.provideServiceEffect(Steps, Ref.make(0)), Effect.runSync);

const inOrder = (node) =>
  node === null
    ? Stream.empty
    : Stream.suspend(() =>
        inOrder(node.left).pipe(Stream.concat(Stream.succeed(node.value)), Stream.concat(inOrder(node.right))),
      );

export const walk = (height) => Effect.runPromise(Stream.runSum(inOrder(makeTree(height))));

const repeat = Effect.fnUntraced(function* (moves, move, frames) {
  for (let i = 0; i < frames; i++) yield* Queue.offer(moves, move);
});

const patrol = Effect.fnUntraced(function* (id, moves) {
  for (;;) {
    yield* repeat(moves, 1, 3 + (id % 5));
    yield* repeat(moves, 0, 2);
  }
});

/** A coroutine is a fiber behind a queue with no buffer. */
export const entities = (frames) =>
  runPromise(function* () {
    const guards = [];
    for (let id = 0; id < GUARDS; id++) {
      guards.push(yield* Queue.bounded(0));
      yield* Effect.forkChild(patrol(id, guards[id]));
    }
    let steps = 0;
    for (let frame = 0; frame < frames; frame++) for (const guard of guards) steps += yield* Queue.take(guard);
    return steps;
  });

const fetchRow = (database, key) => Effect.promise(() => database.get(key));

const fetchProfile = Effect.fnUntraced(function* (database, key) {
  return (yield* fetchRow(database, key)) + (yield* fetchRow(database, key + 1));
});

const renderPage = (database, key) => Effect.map(fetchProfile(database, key), (profile) => profile & 255);

export const waiting = (n) =>
  runPromise(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += yield* renderPage(database, i);
    return sum;
  });

const token = (pattern) =>
  Input.use((input) => {
    pattern.lastIndex = input.at;
    const match = pattern.exec(input.text);
    if (!match) return Effect.fail(pattern);
    input.at = pattern.lastIndex;
    return Effect.succeed(match[0]);
  });

/** Ordered choice: once `first` has succeeded, `second` is never tried. */
const either = (first, second) =>
  Input.use((input) => {
    const { at } = input;
    return Effect.catch(first, () => ((input.at = at), second));
  });

const many = Effect.fnUntraced(function* (item) {
  const next = either(item, Effect.void);
  const items = [];
  for (let value = yield* next; value !== undefined; value = yield* next) items.push(value);
  return items;
});

const [open, close, plus] = [/\(/y, /\)/y, /\+/y].map(token);

const term = either(
  Effect.map(token(/\d+/y), Number),
  Effect.gen(function* () {
    yield* open;
    const value = yield* expression;
    yield* close;
    return value;
  }),
);

const laterTerms = many(Effect.andThen(plus, term));

const expression = Effect.gen(function* () {
  const first = yield* term;
  return (yield* laterTerms).reduce((a, b) => a + b, first);
});

export const parsing = (n) =>
  runSync(function* () {
    const text = makeFormula();
    let sum = 0;
    for (let i = 0; i < n; i++) sum += yield* Effect.provideService(expression, Input, { text, at: 0 });
    return sum;
  });
