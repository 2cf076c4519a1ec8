// The further programs with no effect system: the baselines.
import { backends, baskets, BATCH, bind, CAPACITY, documents, globalsFor, isPlausible, JOBS } from "./data.mjs";
import { listOf, lookUp, mixIn, Pool, query, readingAt, scoreOf, script, Warehouse, WORKERS } from "./data.mjs";

function evaluate(node, environment, trace) {
  switch (node.kind) {
    case "variable":
      return lookUp(environment, node.name);
    case "add":
      return (evaluate(node.left, environment, trace) + evaluate(node.right, environment, trace)) & 0xffff;
    case "multiply":
      return Math.imul(evaluate(node.left, environment, trace), evaluate(node.right, environment, trace)) & 0xffff;
    case "let":
      return evaluate(node.right, bind(node.name, evaluate(node.left, environment, trace), environment), trace);
    case "trace": {
      const value = evaluate(node.left, environment, trace);
      trace.push(value);
      return value;
    }
  }
}

export function interpreter(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const trace = [];
    const value = evaluate(script, globalsFor(i), trace);
    sum = trace.reduce(mixIn, mixIn(sum, value));
  }
  return sum;
}

function pick(context, { sku, count }) {
  if (context.stock.levelOf(sku) < count && context.flags.isOn("restock")) {
    context.stock.adjust(sku, 50);
    context.metrics.count(context.clock.now() + context.tenant.length + context.locale.length);
  }
  context.stock.adjust(sku, -count);
  return context.stock.levelOf(sku);
}

function ship(context, basket) {
  let left = 0;
  for (const item of basket) left += pick(context, item);
  return left;
}

export function layers(n) {
  const totals = { counted: 0 };
  const context = {
    stock: new Warehouse(),
    tenant: "acme",
    locale: "en",
    clock: { now: () => 1 },
    flags: { isOn: (flag) => flag === "restock" },
    metrics: { count: (amount) => void (totals.counted += amount) },
  };
  let sum = 0;
  for (let i = 0; i < n; i++) sum = mixIn(sum, ship(context, baskets[i & 255]));
  return sum + totals.counted;
}

function* step(ledger, value) {
  ledger.sum = mixIn(ledger.sum, value);
  yield;
}

function* job(ledger, id, steps) {
  for (let i = 0; i < steps; i++) yield* step(ledger, id + i);
}

export function scheduler(steps) {
  const ledger = { sum: 0 };
  let ready = listOf(JOBS, (id) => job(ledger, id, steps));
  while (ready.length > 0) {
    const round = ready;
    ready = [];
    for (const task of round) if (!task.next().done) ready.push(task);
  }
  return ledger.sum;
}

/** A negative result is minus the position of a mistake. */
function readValue(cursor) {
  const first = cursor.text[cursor.at++];
  if (first >= "0" && first <= "9") return Number(first);
  return first === "[" ? readItems(cursor) : -cursor.at;
}

function readItems(cursor) {
  for (let sum = 0; ; ) {
    const item = readValue(cursor);
    if (item < 0) return item;
    sum += item;
    const next = cursor.text[cursor.at++];
    if (next === "]") return sum;
    if (next !== ",") return -cursor.at;
  }
}

export function descent(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum = mixIn(sum, readValue({ text: documents[i & 63], at: 0 }));
  return sum;
}

function* readings(n) {
  for (let i = 0; i < n; i++) yield readingAt(i);
}

function* plausible(source) {
  for (const reading of source) if (isPlausible(reading)) yield reading;
}

function* batches(source) {
  let sum = 0;
  let size = 0;
  for (const reading of source) {
    sum += reading;
    if (++size < BATCH) continue;
    yield sum;
    sum = size = 0;
  }
}

export function pipeline(n) {
  let sum = 0;
  for (const batch of batches(plausible(readings(n)))) sum = mixIn(sum, batch);
  return sum;
}

/** Each method gives a promise only when it has to wait. */
class BoundedQueue {
  #values = [];
  #senders = [];
  #receivers = [];
  send(value) {
    if (this.#receivers.length > 0) return this.#receivers.shift()(value);
    if (this.#values.push(value) > CAPACITY) return new Promise((resolve) => this.#senders.push(resolve));
  }
  receive() {
    if (this.#values.length === 0) return new Promise((resolve) => this.#receivers.push(resolve));
    this.#senders.shift()?.();
    return this.#values.shift();
  }
}

async function produce(jobs, n) {
  for (let i = 0; i < n; i++) await jobs.send(i);
}

async function work(jobs, scores, n) {
  for (let i = 0; i < n; i++) await scores.send(scoreOf(await jobs.receive()));
}

async function collect(scores, n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += await scores.receive();
  return sum;
}

export async function workers(n) {
  const jobs = new BoundedQueue();
  const scores = new BoundedQueue();
  const crew = listOf(WORKERS, () => work(jobs, scores, n / WORKERS));
  const [sum] = await Promise.all([collect(scores, n), produce(jobs, n), ...crew]);
  return sum;
}

const fetchWidget = async (backend, key) => await backend.get(await backend.get(key));

const dashboard = async (key) =>
  (await Promise.all(backends.map((backend) => fetchWidget(backend, key)))).reduce((a, b) => a + b);

export async function fanout(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum = mixIn(sum, await dashboard(i));
  return sum;
}

function transfer(pool, basket) {
  const from = pool.take();
  try {
    const to = pool.take();
    try {
      return query(from, basket) + query(to, basket);
    } finally {
      pool.give(to);
    }
  } finally {
    pool.give(from);
  }
}

export function resources(n) {
  const pool = new Pool();
  let sum = 0;
  for (let i = 0; i < n; i++) sum = mixIn(sum, transfer(pool, baskets[i & 255]));
  return sum + pool.returned;
}
