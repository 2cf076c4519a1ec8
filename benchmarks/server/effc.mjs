// effc, in the manner of examples/service: ordinary functions that wait, with a run for each request.
import { bindHandlers } from "effc";
import { failure, onExit, reader, retry, runAsync, service, shield, timeout, wait } from "effc/std";
import { withResources, withServices } from "effc/std";
import { ATTEMPTS, openDatabase, openGateway, STATUS, TIMEOUT_MS } from "./mocks.mjs";

const Database = service("Database", openDatabase);
const Gateway = service("Gateway", openGateway);
const Tenant = reader("Tenant");
const Tx = reader("Tx");
const Refused = failure("Refused");

const inTransaction = (body) =>
  withResources(() => {
    const tx = shield(() => wait(Database.get().begin()));
    onExit((exit) => wait(exit.ok ? tx.commit() : tx.rollback()));
    return Tx.provide(tx, body);
  });

const charge = (order) =>
  retry(() => timeout(TIMEOUT_MS, () => wait((signal) => Gateway.get().charge(order, signal))), { attempts: ATTEMPTS });

function reserve(lines) {
  const tx = Tx.get();
  let total = 0;
  for (const { sku, quantity } of lines)
    total += (wait(tx.take(sku)) ?? Refused.raise({ tag: "OutOfStock" })) * quantity;
  return wait(tx.insert(Tenant.get(), total));
}

function placeOrder(lines) {
  const order = inTransaction(() => reserve(lines));
  charge(order);
  return order;
}

const findOrder = (id) => wait(Database.get().find(Tenant.get(), id)) ?? Refused.raise({ tag: "NotFound" });

const answer = (handler, c) =>
  Refused.catch(
    () => Tenant.provide(c.req.header("x-tenant"), () => handler(c)),
    ({ tag }) => c.json({ tag }, STATUS[tag]),
  );

const route = (handler) => bindHandlers((c) => runAsync(() => answer(handler, c), { signal: c.req.raw.signal }));

export default (app, serve) =>
  runAsync(() =>
    withServices(() => {
      app.get("/orders/:id", route((c) => c.json(findOrder(c.req.param("id")))));
      app.post("/orders", route((c) => c.json(placeOrder(wait(c.req.json()).lines), 201)));
      wait(serve());
    }),
  );
