// The functions that perform, in a module that knows no handler.
import { perform } from "effc";
import { acquire, all, wait } from "effc/std";
import { backends, BATCH, bind, isPlausible, lookUp, mixIn, query, readingAt, scoreOf } from "./data.mjs";
import { Clock, Environment, Flags, Locale, Metrics, Stock, Syntax, Tenant, Trace, Turn } from "./effects.mjs";

export function evaluate(node) {
  switch (node.kind) {
    case "variable":
      return lookUp(Environment.get(), node.name);
    case "add":
      return (evaluate(node.left) + evaluate(node.right)) & 0xffff;
    case "multiply":
      return Math.imul(evaluate(node.left), evaluate(node.right)) & 0xffff;
    case "let":
      return Environment.provide(bind(node.name, evaluate(node.left), Environment.get()), () => evaluate(node.right));
    case "trace": {
      const value = evaluate(node.left);
      Trace.write(value);
      return value;
    }
  }
}

function pick({ sku, count }) {
  if (perform(Stock.levelOf(sku)) < count && perform(Flags.isOn("restock"))) {
    perform(Stock.adjust(sku, 50));
    perform(Metrics.count(perform(Clock.now()) + Tenant.get().length + Locale.get().length));
  }
  perform(Stock.adjust(sku, -count));
  return perform(Stock.levelOf(sku));
}

export function ship(basket) {
  let left = 0;
  for (const item of basket) left += pick(item);
  return left;
}

function step(ledger, value) {
  ledger.sum = mixIn(ledger.sum, value);
  perform(Turn.pass());
}

export function job(ledger, id, steps) {
  for (let i = 0; i < steps; i++) step(ledger, id + i);
}

export function readValue(cursor) {
  const first = cursor.text[cursor.at++];
  if (first >= "0" && first <= "9") return Number(first);
  return first === "[" ? readItems(cursor) : perform(Syntax.reject(cursor.at));
}

function readItems(cursor) {
  for (let sum = 0; ; ) {
    sum += readValue(cursor);
    const next = cursor.text[cursor.at++];
    if (next === "]") return sum;
    if (next !== ",") perform(Syntax.reject(cursor.at));
  }
}

export const readings = (n) => (emit) => {
  for (let i = 0; i < n; i++) emit(readingAt(i));
};

export function plausible(take, emit) {
  for (;;) {
    const reading = take();
    if (isPlausible(reading)) emit(reading);
  }
}

export function batches(take, emit) {
  for (;;) {
    let sum = 0;
    for (let i = 0; i < BATCH; i++) sum += take();
    emit(sum);
  }
}

export function checksum(take) {
  let sum = 0;
  for (let batch = take(null); batch !== null; batch = take(null)) sum = mixIn(sum, batch);
  return sum;
}

export function produce(jobs, n) {
  for (let i = 0; i < n; i++) jobs.send(i);
}

export function work(jobs, scores, n) {
  for (let i = 0; i < n; i++) scores.send(scoreOf(jobs.receive()));
}

export function collect(scores, n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += scores.receive();
  return sum;
}

const fetchWidget = (backend, key) => wait(backend.get(wait(backend.get(key))));

export const dashboard = (key) =>
  all(backends.map((backend) => () => fetchWidget(backend, key))).reduce((a, b) => a + b);

const connect = (pool) =>
  acquire(
    () => pool.take(),
    (connection) => pool.give(connection),
  );

export function transfer(pool, basket) {
  const from = connect(pool);
  const to = connect(pool);
  return query(from, basket) + query(to, basket);
}
