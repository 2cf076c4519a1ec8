// Plain async functions. The request's context is in an AsyncLocalStorage, and a refusal is a thrown value.
import { AsyncLocalStorage } from "node:async_hooks";
import { ATTEMPTS, openDatabase, openGateway, STATUS, TIMEOUT_MS } from "./mocks.mjs";

const database = openDatabase();
const gateway = openGateway();
const context = new AsyncLocalStorage();

// Not an Error, whose stack trace nobody would read.
class Refusal {
  constructor(tag) {
    this.tag = tag;
  }
}

async function inTransaction(body) {
  const tx = await database.begin();
  try {
    const result = await context.run({ ...context.getStore(), tx }, body);
    context.getStore().signal.throwIfAborted();
    await tx.commit();
    return result;
  } catch (error) {
    await tx.rollback();
    throw error;
  }
}

async function withTimeout(call) {
  const { signal } = context.getStore();
  const controller = new AbortController();
  const abort = () => controller.abort();
  const timer = setTimeout(abort, TIMEOUT_MS);
  signal.addEventListener("abort", abort);
  try {
    return await call(controller.signal);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}

async function charge(order) {
  for (let attempt = 1; ; attempt++) {
    context.getStore().signal.throwIfAborted();
    try {
      return await withTimeout((signal) => gateway.charge(order, signal));
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
    }
  }
}

async function reserve(lines) {
  const { tx, tenant } = context.getStore();
  let total = 0;
  for (const { sku, quantity } of lines) {
    const price = await tx.take(sku);
    if (price === undefined) throw new Refusal("OutOfStock");
    total += price * quantity;
  }
  return tx.insert(tenant, total);
}

async function placeOrder(lines) {
  const order = await inTransaction(() => reserve(lines));
  await charge(order);
  return order;
}

async function findOrder(id) {
  const order = await database.find(context.getStore().tenant, id);
  if (order === undefined) throw new Refusal("NotFound");
  return order;
}

const route = (handler) => async (c) => {
  try {
    return await context.run({ tenant: c.req.header("x-tenant"), signal: c.req.raw.signal }, handler, c);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return c.json({ tag: error.tag }, STATUS[error.tag]);
  }
};

export default (app, serve) => {
  app.get("/orders/:id", route(async (c) => c.json(await findOrder(c.req.param("id")))));
  app.post("/orders", route(async (c) => c.json(await placeOrder((await c.req.json()).lines), 201)));
  return serve();
};
