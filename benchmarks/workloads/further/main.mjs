// The further programs with effc. Each puts the logic of one module under the handlers of another, or of effc/std.
import { channel, fork, pipe, runAsync, withResources } from "effc/std";
import { baskets, CAPACITY, documents, globalsFor, JOBS, listOf, mixIn } from "./data.mjs";
import { Pool, script, Warehouse, WORKERS } from "./data.mjs";
import { Environment, Trace } from "./effects.mjs";
import { orPosition, roundRobin, withMiddleware, withStock } from "./handlers.mjs";
import { batches, checksum, collect, dashboard, evaluate, job, plausible, produce } from "./logic.mjs";
import { readings, readValue, ship, transfer, work } from "./logic.mjs";

export function interpreter(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const [value, trace] = Trace.collect(() => Environment.provide(globalsFor(i), () => evaluate(script)));
    sum = trace.reduce(mixIn, mixIn(sum, value));
  }
  return sum;
}

export function layers(n) {
  const totals = { counted: 0 };
  const shipAll = () => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum = mixIn(sum, ship(baskets[i & 255]));
    return sum;
  };
  return withStock(new Warehouse(), () => withMiddleware(totals, shipAll)) + totals.counted;
}

export function scheduler(steps) {
  const ledger = { sum: 0 };
  roundRobin(listOf(JOBS, (id) => () => job(ledger, id, steps)));
  return ledger.sum;
}

export function descent(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const value = orPosition(() => readValue({ text: documents[i & 63], at: 0 }));
    sum = mixIn(sum, value);
  }
  return sum;
}

export const pipeline = (n) => pipe(readings(n), plausible, batches, checksum);

export const workers = (n) =>
  runAsync(() => {
    const jobs = channel({ capacity: CAPACITY });
    const scores = channel({ capacity: CAPACITY });
    fork(() => produce(jobs, n));
    for (let i = 0; i < WORKERS; i++) fork(() => work(jobs, scores, n / WORKERS));
    return collect(scores, n);
  });

export const fanout = (n) =>
  runAsync(() => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum = mixIn(sum, dashboard(i));
    return sum;
  });

export function resources(n) {
  const pool = new Pool();
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const moved = withResources(() => transfer(pool, baskets[i & 255]));
    sum = mixIn(sum, moved);
  }
  return sum + pool.returned;
}
