// effc again, with async functions wherever the other version waits for a promise.
import { bindHandlers } from "effc";
import { failure, reader, retry, runAsync, service, shield, signal, timeout, wait, withServices } from "effc/std";
import { ATTEMPTS, openDatabase, openGateway, STATUS, TIMEOUT_MS } from "./mocks.mjs";

const Database = service("Database", openDatabase);
const Gateway = service("Gateway", openGateway);
const Tenant = reader("Tenant");
const Tx = reader("Tx");
const Refused = failure("Refused");

async function inTransaction(body) {
  const tx = await shield(() => Database.get().begin());
  try {
    const result = await Tx.provide(tx, body);
    await shield(() => tx.commit());
    return result;
  } catch (error) {
    await tx.rollback();
    throw error;
  }
}

const charge = (order) =>
  retry(() => timeout(TIMEOUT_MS, () => Gateway.get().charge(order, signal())), { attempts: ATTEMPTS });

async function reserve(lines) {
  const tx = Tx.get();
  let total = 0;
  for (const { sku, quantity } of lines)
    total += ((await tx.take(sku)) ?? Refused.raise({ tag: "OutOfStock" })) * quantity;
  return tx.insert(Tenant.get(), total);
}

async function placeOrder(lines) {
  const order = await inTransaction(() => reserve(lines));
  charge(order);
  return order;
}

const findOrder = async (id) => (await Database.get().find(Tenant.get(), id)) ?? Refused.raise({ tag: "NotFound" });

const answer = (handler, c) =>
  Refused.catch(
    () => Tenant.provide(c.req.header("x-tenant"), () => handler(c)),
    ({ tag }) => c.json({ tag }, STATUS[tag]),
  );

const route = (handler) => bindHandlers((c) => runAsync(() => answer(handler, c), { signal: c.req.raw.signal }));

export default (app, serve) =>
  runAsync(() =>
    withServices(() => {
      app.get("/orders/:id", route(async (c) => c.json(await findOrder(c.req.param("id")))));
      app.post("/orders", route(async (c) => c.json(await placeOrder((await c.req.json()).lines), 201)));
      wait(serve());
    }),
  );
