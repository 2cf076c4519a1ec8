// The further programs with Effection.
import { peer } from "../../std/peers.mjs";
import { backends, baskets, BATCH, bind, CAPACITY, documents, globalsFor, isPlausible, JOBS } from "./data.mjs";
import { listOf, lookUp, mixIn, Pool, query, readingAt, scoreOf, script, Warehouse, WORKERS } from "./data.mjs";

const { action, all, createContext, createQueue, resource, run, scoped, spawn, until } = await peer("effection");

const Environment = createContext("environment");
const Trace = createContext("trace");
const Stock = createContext("stock");
const Clock = createContext("clock");
const Metrics = createContext("metrics");
const Flags = createContext("flags");
const Tenant = createContext("tenant");
const Locale = createContext("locale");

/** The checksum of what `each` gives for 0 to `n - 1`. */
function* checksumOf(n, each) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum = mixIn(sum, yield* each(i));
  return sum;
}

function* evaluate(node) {
  switch (node.kind) {
    case "variable":
      return lookUp(yield* Environment.expect(), node.name);
    case "add":
      return ((yield* evaluate(node.left)) + (yield* evaluate(node.right))) & 0xffff;
    case "multiply":
      return Math.imul(yield* evaluate(node.left), yield* evaluate(node.right)) & 0xffff;
    case "let": {
      const inner = bind(node.name, yield* evaluate(node.left), yield* Environment.expect());
      return yield* Environment.with(inner, () => evaluate(node.right));
    }
    case "trace": {
      const value = yield* evaluate(node.left);
      (yield* Trace.expect()).push(value);
      return value;
    }
  }
}

export const interpreter = (n) =>
  run(function* () {
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const trace = [];
      const value = yield* Trace.with(trace, () => Environment.with(globalsFor(i), () => evaluate(script)));
      sum = trace.reduce(mixIn, mixIn(sum, value));
    }
    return sum;
  });

function* pick({ sku, count }) {
  const stock = yield* Stock.expect();
  if (stock.levelOf(sku) < count && (yield* Flags.expect()).isOn("restock")) {
    stock.adjust(sku, 50);
    const amount = (yield* Clock.expect()).now() + (yield* Tenant.expect()).length + (yield* Locale.expect()).length;
    (yield* Metrics.expect()).count(amount);
  }
  stock.adjust(sku, -count);
  return stock.levelOf(sku);
}

function* ship(basket) {
  let left = 0;
  for (const item of basket) left += yield* pick(item);
  return left;
}

export const layers = (n) =>
  run(function* () {
    const totals = { counted: 0 };
    yield* Stock.set(new Warehouse());
    yield* Tenant.set("acme");
    yield* Locale.set("en");
    yield* Clock.set({ now: () => 1 });
    yield* Flags.set({ isOn: (flag) => flag === "restock" });
    yield* Metrics.set({ count: (amount) => void (totals.counted += amount) });
    return (yield* checksumOf(n, (i) => ship(baskets[i & 255]))) + totals.counted;
  });

function* step(ledger, ready, value) {
  ledger.sum = mixIn(ledger.sum, value);
  yield* action((resolve) => {
    ready.add(resolve);
    return () => {};
  });
}

function* job(ledger, ready, id, steps) {
  for (let i = 0; i < steps; i++) yield* step(ledger, ready, id + i);
}

/** An action's `resolve` stands for the continuation, and one more task calls each in turn. */
export const scheduler = (steps) =>
  run(function* () {
    const ledger = { sum: 0 };
    const ready = createQueue();
    yield* spawn(function* () {
      for (;;) (yield* ready.next()).value();
    });
    yield* all(listOf(JOBS, (id) => job(ledger, ready, id, steps)));
    return ledger.sum;
  });

/** Not an Error, since nobody would read its stack trace. */
class Mistake {
  constructor(position) {
    this.position = position;
  }
}

function readValue(cursor) {
  const first = cursor.text[cursor.at++];
  if (first >= "0" && first <= "9") return Number(first);
  if (first === "[") return readItems(cursor);
  throw new Mistake(cursor.at);
}

function readItems(cursor) {
  for (let sum = 0; ; ) {
    sum += readValue(cursor);
    const next = cursor.text[cursor.at++];
    if (next === "]") return sum;
    if (next !== ",") throw new Mistake(cursor.at);
  }
}

/* eslint-disable require-yield -- An operation is a generator even when it has nothing to wait for. */

/** Nothing here waits, so Effection leaves it to `throw` and `catch`. */
function* readDocument(text) {
  try {
    return readValue({ text, at: 0 });
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return -error.position;
  }
}

export const descent = (n) => run(() => checksumOf(n, (i) => readDocument(documents[i & 63])));

// A stream is an operation that gives a subscription.
function* readings(n) {
  let i = 0;
  return {
    *next() {
      return i < n ? { done: false, value: readingAt(i++) } : { done: true, value: undefined };
    },
  };
}

function* plausible(stream) {
  const source = yield* stream;
  return {
    *next() {
      for (;;) {
        const reading = yield* source.next();
        if (reading.done || isPlausible(reading.value)) return reading;
      }
    },
  };
}

function* batches(stream) {
  const source = yield* stream;
  return {
    *next() {
      let sum = 0;
      for (let i = 0; i < BATCH; i++) {
        const reading = yield* source.next();
        if (reading.done) return reading;
        sum += reading.value;
      }
      return { done: false, value: sum };
    },
  };
}

export const pipeline = (n) =>
  run(function* () {
    const source = yield* batches(plausible(readings(n)));
    let sum = 0;
    for (let batch = yield* source.next(); !batch.done; batch = yield* source.next()) sum = mixIn(sum, batch.value);
    return sum;
  });

function* work(jobs, scores, n) {
  for (let i = 0; i < n; i++) scores.add(scoreOf((yield* jobs.next()).value));
}

/** Its queues have no bound, and are slow when they are long, so each score that arrives lets one more job in. */
export const workers = (n) =>
  run(function* () {
    const jobs = createQueue();
    const scores = createQueue();
    for (let i = 0; i < WORKERS; i++) yield* spawn(() => work(jobs, scores, n / WORKERS));
    let sum = 0;
    for (let sent = 0, received = 0; received < n; received++) {
      while (sent < n && sent - received < CAPACITY) jobs.add(sent++);
      sum += (yield* scores.next()).value;
    }
    return sum;
  });

function* fetchWidget(backend, key) {
  return yield* until(backend.get(yield* until(backend.get(key))));
}

function* dashboard(key) {
  return (yield* all(backends.map((backend) => fetchWidget(backend, key)))).reduce((a, b) => a + b);
}

export const fanout = (n) => run(() => checksumOf(n, dashboard));

const connect = (pool) =>
  resource(function* (provide) {
    const connection = pool.take();
    try {
      yield* provide(connection);
    } finally {
      pool.give(connection);
    }
  });

function* transfer(pool, basket) {
  const from = yield* connect(pool);
  const to = yield* connect(pool);
  return query(from, basket) + query(to, basket);
}

export const resources = (n) =>
  run(function* () {
    const pool = new Pool();
    return (yield* checksumOf(n, (i) => scoped(() => transfer(pool, baskets[i & 255])))) + pool.returned;
  });
