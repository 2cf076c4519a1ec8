// Effect, with `fnUntraced` as its guide prescribes for hot paths, and one runtime for all requests.
import { peer } from "../std/peers.mjs";
import { ATTEMPTS, openDatabase, openGateway, STATUS, TIMEOUT_MS } from "./mocks.mjs";

const { Context, Data, Effect, Exit, Layer, ManagedRuntime } = await peer("effect");

const Database = Context.Service("Database");
const Gateway = Context.Service("Gateway");
const Tenant = Context.Service("Tenant");
const Tx = Context.Service("Tx");
// Not a TaggedError, whose stack trace nobody would read.
class Refusal extends Data.TaggedClass("Refusal") {}

const inTransaction = Effect.fnUntraced(function* (body) {
  const database = yield* Database;
  return yield* Effect.acquireUseRelease(
    Effect.promise(() => database.begin()),
    (tx) => Effect.provideService(body, Tx, tx),
    (tx, exit) => Effect.promise(() => (Exit.isSuccess(exit) ? tx.commit() : tx.rollback())),
  );
});

const charge = Effect.fnUntraced(function* (order) {
  const gateway = yield* Gateway;
  return yield* Effect.tryPromise((signal) => gateway.charge(order, signal)).pipe(
    Effect.timeout(TIMEOUT_MS),
    Effect.retry({ times: ATTEMPTS - 1 }),
  );
});

const reserve = Effect.fnUntraced(function* (lines) {
  const tx = yield* Tx;
  const tenant = yield* Tenant;
  let total = 0;
  for (const { sku, quantity } of lines) {
    const price = yield* Effect.promise(() => tx.take(sku));
    if (price === undefined) return yield* Effect.fail(new Refusal({ tag: "OutOfStock" }));
    total += price * quantity;
  }
  return yield* Effect.promise(() => tx.insert(tenant, total));
});

const placeOrder = Effect.fnUntraced(function* (lines) {
  const order = yield* inTransaction(reserve(lines));
  yield* charge(order);
  return order;
});

const findOrder = Effect.fnUntraced(function* (id) {
  const database = yield* Database;
  const tenant = yield* Tenant;
  const order = yield* Effect.promise(() => database.find(tenant, id));
  return order ?? (yield* Effect.fail(new Refusal({ tag: "NotFound" })));
});

const services = Layer.mergeAll(Layer.sync(Database, openDatabase), Layer.sync(Gateway, openGateway));
const runtime = ManagedRuntime.make(services);

function route(generator) {
  const handler = Effect.fnUntraced(generator);
  return (c) =>
    runtime.runPromise(
      handler(c).pipe(
        Effect.provideService(Tenant, c.req.header("x-tenant")),
        Effect.catchTag("Refusal", ({ tag }) => Effect.succeed(c.json({ tag }, STATUS[tag]))),
      ),
      { signal: c.req.raw.signal },
    );
}

function* find(c) {
  return c.json(yield* findOrder(c.req.param("id")));
}

function* place(c) {
  const { lines } = yield* Effect.promise(() => c.req.json());
  return c.json(yield* placeOrder(lines), 201);
}

export default (app, serve) => {
  app.get("/orders/:id", route(find));
  app.post("/orders", route(place));
  return serve();
};
