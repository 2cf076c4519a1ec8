// The service's own code on an embedded database, with a fake gateway and a clock on which waiting takes no time.
import { deepEqual, equal, fail, rejects } from "node:assert/strict";
import { after, test } from "node:test";
import { now, runAsync, sleep, virtualClock, wait, withServices } from "effc/std";
import { makeApp } from "../src/app.ts";
import { Caller, DEFAULTS, Refused, Settings } from "../src/context.ts";
import { connect, Connections, inTransaction, Tx } from "../src/database.ts";
import { exportOrders, findOrder, placeOrder } from "../src/orders.ts";
import { charge, Gateway } from "../src/payments.ts";
import { Server } from "../src/server.ts";

const connections = connect(undefined);
after(() => connections.pool.end());

const TEA = { sku: "tea", quantity: 2 };
const as = <A>(tenant: string, body: () => A) => Caller.provide({ tenant, requestId: "test" }, body);
const teaLeft = () =>
  inTransaction(() => Tx.get().selectFrom("stock").selectAll().where("sku", "=", "tea").execute())[0].quantity;

/** `answer` is told which attempt this is. */
function fakeGateway(answer: (attempt: number) => "charged" | "declined" = () => "charged") {
  const calls: string[] = [];
  return {
    calls,
    charge: async () => answer(calls.push("charge")),
    refund: async () => calls.push("refund"),
  };
}

function withDatabase<A>(gateway: Gateway, body: () => A) {
  const unrefused = () => Refused.catch(() => as("acme", body), ({ tag }) => fail(`Refused with ${tag}`));
  return runAsync(() => Connections.provide(connections, () => Gateway.provide(gateway, () => withServices(unrefused))));
}

/** How a charge ends and when, if the gateway takes an hour over its first `stalls` calls. */
function chargeWith(stalls: number) {
  const gateway = fakeGateway((attempt) => (attempt <= stalls && sleep(3_600_000), "charged"));
  const pay = () => [Refused.catch(() => (charge("order", 500), "paid"), ({ tag }) => tag), now()];
  const exactly = () => Settings.provide({ ...DEFAULTS, jitter: 0 }, pay);
  return runAsync(() => Gateway.provide(gateway, exactly), { clock: virtualClock() });
}

test("a gateway that stalls is given two seconds, three times", async () => {
  deepEqual(await chargeWith(2), ["paid", 2000 + 100 + 2000 + 200]);
  deepEqual(await chargeWith(3), ["GatewayDown", 2000 + 100 + 2000 + 200 + 2000]);
});

test("an order takes from stock, and only its tenant can see it", () =>
  withDatabase(fakeGateway(), () => {
    const before = teaLeft();
    const order = placeOrder([TEA]);
    deepEqual([findOrder(order.id), order.total, teaLeft()], [order, 500, before - 2]);
    deepEqual(as("other", () => Refused.attempt(() => findOrder(order.id))), { ok: false, error: { tag: "NotFound" } });
  }));

test("a line that is out of stock rolls the others back", () => {
  const gateway = fakeGateway();
  return withDatabase(gateway, () => {
    const before = teaLeft();
    const result = Refused.attempt(() => placeOrder([TEA, { sku: "urn", quantity: 6 }]));
    deepEqual(result, { ok: false, error: { tag: "OutOfStock", sku: "urn" } });
    deepEqual([teaLeft(), gateway.calls], [before, []]);
  });
});

test("a declined order goes back into stock", () =>
  withDatabase(fakeGateway(() => "declined"), () => {
    const before = teaLeft();
    deepEqual(Refused.attempt(() => placeOrder([TEA])), { ok: false, error: { tag: "Declined" } });
    equal(teaLeft(), before);
  }));

test("an export comes in pages, and may be left early", () =>
  withDatabase(fakeGateway(), () =>
    as("exporter", async () => {
      const lines = [1, 2, 3].map(() => `${JSON.stringify(placeOrder([TEA]))}\n`);
      const pages = [];
      for await (const page of exportOrders(2)) pages.push(page);
      deepEqual(pages, [lines[0] + lines[1], lines[2]]);
      const early = exportOrders(1);
      deepEqual([(await early.next()).value, (await early.return()).done], [lines[0], true]);
    }),
  ));

const post = (body: unknown, more?: RequestInit) => ({
  method: "POST",
  headers: { "x-tenant": "acme" },
  body: JSON.stringify(body),
  ...more,
});

test("bad requests are refused", () =>
  withDatabase(fakeGateway(), async () => {
    const { app } = makeApp();
    const bodies = [null, {}, ...[[], [null], [TEA, TEA], [{ ...TEA, quantity: -1 }]].map((lines) => ({ lines }))];
    const bad = [...bodies.map((body) => post(body)), post(0, { body: "{" }), post({ lines: [TEA] }, { headers: {} })];
    for (const request of bad) equal((await app.request("/orders", request)).status, 400);
    equal((await app.request("/orders/none", { headers: { "x-tenant": "acme" } })).status, 404);
  }));

test("a client that hangs up while paying is refunded", () => {
  const client = new AbortController();
  const gateway = fakeGateway(() => (client.abort(), sleep(3_600_000), "charged"));
  return withDatabase(gateway, () => {
    const before = teaLeft();
    wait(makeApp().app.request("/orders", post({ lines: [TEA] }, { signal: client.signal })));
    deepEqual([gateway.calls, teaLeft()], [["charge", "refund"], before]);
  });
});

/** Shuts the server down while an order is at the gateway, which takes `gatewayMs`. */
async function shutDownWhilePaying(gatewayMs: number, graceMs: number) {
  let arrive: () => void;
  const arrived = new Promise<void>((resolve) => (arrive = resolve));
  const gateway = fakeGateway(() => (arrive(), sleep(gatewayMs), "charged"));
  const settings = { ...DEFAULTS, port: 0, gatewayTimeoutMs: 3_600_000, graceMs };
  const serve = () => {
    const response = fetch(`${Server.get().url}/orders`, post({ lines: [TEA] }));
    response.catch(() => {});
    wait(arrived);
    return { response, calls: gateway.calls };
  };
  return Settings.provide(settings, () => withDatabase(gateway, serve));
}

test("a shutdown lets a request finish", async () => {
  const { response, calls } = await shutDownWhilePaying(50, 3_600_000);
  deepEqual([(await response).status, calls], [201, ["charge"]]);
});

test("a shutdown cancels a request that outlasts the grace period, and waits for its refund", async () => {
  const { response, calls } = await shutDownWhilePaying(1_000_000, 0);
  deepEqual(calls, ["charge", "refund"]);
  await rejects(response);
});
