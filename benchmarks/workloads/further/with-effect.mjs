// The further programs with Effect.
import { peer } from "../../std/peers.mjs";
import { backends, baskets, BATCH, bind, CAPACITY, documents, globalsFor, isPlausible, JOBS } from "./data.mjs";
import { listOf, lookUp, mixIn, Pool, query, readingAt, scoreOf, script, Warehouse, WORKERS } from "./data.mjs";

const { Context, Effect, Queue, Stream } = await peer("effect");

const Environment = Context.Service("Environment");
const Trace = Context.Service("Trace");
const Stock = Context.Service("Stock");
const Clock = Context.Service("Clock");
const Metrics = Context.Service("Metrics");
const Flags = Context.Service("Flags");
const Tenant = Context.Service("Tenant");
const Locale = Context.Service("Locale");

/** The checksum of what `each` gives for 0 to `n - 1`. */
const checksumOf = Effect.fnUntraced(function* (n, each) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum = mixIn(sum, yield* each(i));
  return sum;
});

const evaluate = Effect.fnUntraced(function* (node) {
  switch (node.kind) {
    case "variable":
      return lookUp(yield* Environment, node.name);
    case "add":
      return ((yield* evaluate(node.left)) + (yield* evaluate(node.right))) & 0xffff;
    case "multiply":
      return Math.imul(yield* evaluate(node.left), yield* evaluate(node.right)) & 0xffff;
    case "let": {
      const inner = bind(node.name, yield* evaluate(node.left), yield* Environment);
      return yield* Effect.provideService(evaluate(node.right), Environment, inner);
    }
    case "trace": {
      const value = yield* evaluate(node.left);
      (yield* Trace).push(value);
      return value;
    }
  }
});

export const interpreter = (n) =>
  Effect.gen(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const trace = [];
      const value = yield* evaluate(script).pipe(
        Effect.provideService(Environment, globalsFor(i)),
        Effect.provideService(Trace, trace),
      );
      sum = trace.reduce(mixIn, mixIn(sum, value));
    }
    return sum;
  }).pipe(Effect.runSync);

const pick = Effect.fnUntraced(function* ({ sku, count }) {
  const stock = yield* Stock;
  if (stock.levelOf(sku) < count && (yield* Flags).isOn("restock")) {
    stock.adjust(sku, 50);
    (yield* Metrics).count((yield* Clock).now() + (yield* Tenant).length + (yield* Locale).length);
  }
  stock.adjust(sku, -count);
  return stock.levelOf(sku);
});

const ship = Effect.fnUntraced(function* (basket) {
  let left = 0;
  for (const item of basket) left += yield* pick(item);
  return left;
});

export function layers(n) {
  const totals = { counted: 0 };
  const sum = checksumOf(n, (i) => ship(baskets[i & 255])).pipe(
    Effect.provideService(Metrics, { count: (amount) => void (totals.counted += amount) }),
    Effect.provideService(Flags, { isOn: (flag) => flag === "restock" }),
    Effect.provideService(Clock, { now: () => 1 }),
    Effect.provideService(Locale, "en"),
    Effect.provideService(Tenant, "acme"),
    Effect.provideService(Stock, new Warehouse()),
    Effect.runSync,
  );
  return sum + totals.counted;
}

const step = Effect.fnUntraced(function* (ledger, value) {
  ledger.sum = mixIn(ledger.sum, value);
  yield* Effect.yieldNow;
});

const job = Effect.fnUntraced(function* (ledger, id, steps) {
  for (let i = 0; i < steps; i++) yield* step(ledger, id + i);
});

/** A program cannot hold a continuation, so the scheduler is Effect's own. */
export async function scheduler(steps) {
  const ledger = { sum: 0 };
  const jobs = listOf(JOBS, (id) => job(ledger, id, steps));
  await Effect.runPromise(Effect.all(jobs, { concurrency: "unbounded", discard: true }));
  return ledger.sum;
}

const readValue = (cursor) =>
  Effect.suspend(() => {
    const first = cursor.text[cursor.at++];
    if (first >= "0" && first <= "9") return Effect.succeed(Number(first));
    return first === "[" ? readItems(cursor) : Effect.fail(cursor.at);
  });

const readItems = Effect.fnUntraced(function* (cursor) {
  for (let sum = 0; ; ) {
    sum += yield* readValue(cursor);
    const next = cursor.text[cursor.at++];
    if (next === "]") return sum;
    if (next !== ",") return yield* Effect.fail(cursor.at);
  }
});

const orPosition = Effect.catch((position) => Effect.succeed(-position));

export const descent = (n) =>
  Effect.runSync(checksumOf(n, (i) => orPosition(readValue({ text: documents[i & 63], at: 0 }))));

export const pipeline = (n) =>
  Stream.range(0, n - 1).pipe(
    Stream.map(readingAt),
    Stream.filter(isPlausible),
    Stream.grouped(BATCH),
    Stream.filter((batch) => batch.length === BATCH),
    Stream.map((batch) => batch.reduce((a, b) => a + b)),
    Stream.runFold(() => 0, mixIn),
    Effect.runPromise,
  );

const produce = Effect.fnUntraced(function* (jobs, n) {
  for (let i = 0; i < n; i++) yield* Queue.offer(jobs, i);
});

const work = Effect.fnUntraced(function* (jobs, scores, n) {
  for (let i = 0; i < n; i++) yield* Queue.offer(scores, scoreOf(yield* Queue.take(jobs)));
});

export const workers = (n) =>
  Effect.gen(function* () {
    const jobs = yield* Queue.bounded(CAPACITY);
    const scores = yield* Queue.bounded(CAPACITY);
    yield* Effect.forkChild(produce(jobs, n));
    for (let i = 0; i < WORKERS; i++) yield* Effect.forkChild(work(jobs, scores, n / WORKERS));
    let sum = 0;
    for (let i = 0; i < n; i++) sum += yield* Queue.take(scores);
    return sum;
  }).pipe(Effect.runPromise);

const fetchWidget = Effect.fnUntraced(function* (backend, key) {
  const id = yield* Effect.promise(() => backend.get(key));
  return yield* Effect.promise(() => backend.get(id));
});

const dashboard = (key) =>
  Effect.forEach(backends, (backend) => fetchWidget(backend, key), { concurrency: "unbounded" }).pipe(
    Effect.map((widgets) => widgets.reduce((a, b) => a + b)),
  );

export const fanout = (n) => Effect.runPromise(checksumOf(n, dashboard));

const connect = (pool) =>
  Effect.acquireRelease(
    Effect.sync(() => pool.take()),
    (connection) => Effect.sync(() => pool.give(connection)),
  );

const transfer = Effect.fnUntraced(function* (pool, basket) {
  const from = yield* connect(pool);
  const to = yield* connect(pool);
  return query(from, basket) + query(to, basket);
});

export function resources(n) {
  const pool = new Pool();
  return Effect.runSync(checksumOf(n, (i) => Effect.scoped(transfer(pool, baskets[i & 255])))) + pool.returned;
}
