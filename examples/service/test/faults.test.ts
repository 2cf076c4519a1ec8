// Places 2,000 orders at once while clients hang up, the gateway stalls and database connections are ended. Then it
// checks the books. DATABASE_URL runs it on PostgreSQL, and SEED gives other orders and faults.
// Faults are set off by events and never by the clock, and no check depends on how fast the machine is.
import { deepEqual, equal, ok } from "node:assert/strict";
import { type ClientRequest, request } from "node:http";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { inspect } from "node:util";
import { InMemorySpanExporter } from "@opentelemetry/sdk-trace-base";
import { runAsync, wait, withServices } from "effc/std";
import { DEFAULTS, Log, Settings } from "../src/context.ts";
import { Connections } from "../src/database.ts";
import { type Behaviour, type Charge, startMockGateway } from "../src/mock-gateway.ts";
import { Server } from "../src/server.ts";
import { startTracing } from "../src/tracing.ts";
import { type Fault, openDatabase, withFaults } from "./faulty-pool.ts";

const ORDERS = 2000;
const TENANTS = 7;

let state = Number(process.env.SEED ?? 1) >>> 0;
function below(limit: number): number {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

const TROUBLES = [
  ...["hangs up at once", "hangs up in the transaction", "hangs up while paying"],
  ...["stalls once", "stalls", "fails once", "declined", "wants an urn", "wants the unknown"],
  ...["loses its connection", "loses its commit"],
];

const plans = Array.from({ length: ORDERS }, (_, index) => {
  const trouble = TROUBLES[below(TROUBLES.length * 2)] ?? "none";
  const skus = [["cake"], ["tea", "cake"], ["jam", "tea"], ["jam"]][below(4)];
  // These sort last, so the other lines have been taken from stock by the time that they fail.
  if (trouble === "wants an urn") skus.push("urn");
  if (trouble === "wants the unknown") skus.push("zither");
  const lines = skus.map((sku) => ({ sku, quantity: 1 + below(3) }));
  return { requestId: `request-${index}`, tenant: `tenant-${below(TENANTS)}`, lines, trouble, charges: 0 };
});
type Plan = (typeof plans)[number];
const planOf = new Map(plans.map((plan) => [plan.requestId, plan]));
const sockets = new Map<Plan, ClientRequest>();

interface Answer {
  status: number;
  body: string;
}

/** Gives `undefined` when there was no whole answer. */
function send(url: string, headers: Record<string, string>, body?: object) {
  const sent = request(url, { method: body ? "POST" : "GET", headers, agent: false });
  const answer = new Promise<Answer | undefined>((resolve) => {
    const lost = () => resolve(undefined);
    sent.on("error", lost).on("response", (response) => {
      text(response).then((body) => resolve({ status: response.statusCode!, body }), lost);
    });
  });
  sent.end(body && JSON.stringify(body));
  return { sent, answer };
}

function place(url: string, plan: Plan) {
  const headers = { "x-tenant": plan.tenant, "x-request-id": plan.requestId };
  const { sent, answer } = send(`${url}/orders`, headers, { lines: plan.lines });
  sockets.set(plan, sent);
  if (plan.trouble === "hangs up at once") sent.on("finish", () => sent.destroy());
  return answer;
}

/** Every second reader hangs up as soon as the export begins. */
async function download(url: string, index: number) {
  const tenant = `tenant-${index % TENANTS}`;
  const { sent, answer } = send(`${url}/export`, { "x-tenant": tenant });
  if (index % 2 === 1) sent.on("response", () => sent.destroy());
  const { status, body } = (await answer) ?? {};
  return { tenant, lines: status === 200 ? body!.split("\n").filter(Boolean) : [] };
}

const seenByGateway: Charge[] = [];
function atGateway(charge: Charge): Behaviour {
  seenByGateway.push(charge);
  const plan = planOf.get(charge.requestId)!;
  const isFirst = ++plan.charges === 1;
  if (plan.trouble === "hangs up while paying") return sockets.get(plan)!.destroy(), "stall";
  if (plan.trouble === "stalls" || (plan.trouble === "stalls once" && isFirst)) return "stall";
  if (plan.trouble === "fails once" && isFirst) return "fail";
  return plan.trouble === "declined" ? "decline" : "accept";
}

let commitsToLose = 0;
function atDatabase(statement: string, parameters: unknown[]): Fault {
  if (statement === "commit" && commitsToLose > 0) return commitsToLose--, "after";
  const plan = parameters.map((value) => planOf.get(value as string)).find(Boolean);
  if (plan?.trouble === "hangs up in the transaction") sockets.get(plan)!.destroy();
  if (plan?.trouble === "loses its commit") commitsToLose++;
  if (plan?.trouble === "loses its connection") return "before";
  // Any statement may be hit, also one that is undoing an order. The tables are made before the first request.
  return sockets.size > 0 && below(300) === 0 ? (["before", "after"] as const)[below(2)] : undefined;
}

const spans = new InMemorySpanExporter();
const tracing = startTracing(spans);
const logged: unknown[] = [];
const log: Log = (_message, error) => logged.push(error);
const gateway = await startMockGateway(atGateway);
const database = await Log.provide(log, () => openDatabase(process.env.DATABASE_URL));
const { connections, counts } = withFaults(database, atDatabase);

function storm() {
  const { url } = Server.get();
  const answers = plans.map((plan) => place(url, plan));
  const downloads = answers.flatMap((answer, index) => (index % 51 ? [] : answer.then(() => download(url, index))));
  return { answers: wait(Promise.all(answers)), downloads: wait(Promise.all(downloads)) };
}

const settings = { ...DEFAULTS, port: 0, gatewayUrl: gateway.url, gatewayTimeoutMs: 1500 };
const { answers, downloads } = await runAsync(() =>
  Log.provide(log, () => Settings.provide(settings, () => Connections.provide(connections, () => withServices(storm)))),
);
await gateway.close();
await tracing.forceFlush();

interface Order {
  id: string;
  tenant: string;
  request_id: string;
  total: number;
  status: string;
}
const leftOpen = { transactions: await database.openTransactions(), connections: counts.lent };
const orders = await database.rows<Order>("select * from orders");
const stock = await database.rows(`
  select sku, (quantity + coalesce((
    select sum(lines.quantity) from lines join orders on id = order_id where status = 'paid' and sku = stock.sku
  ), 0))::integer as stocked from stock order by sku`);
const prices = await database.rows<{ sku: string; price: number }>("select sku, price from stock");
const paid = orders.filter(({ status }) => status === "paid");

test(`every kind of fault happened, on ${database.name}`, (context) => {
  const tally: Record<string, number> = {};
  for (const answer of answers) tally[answer?.status ?? "none"] = (tally[answer?.status ?? "none"] ?? 0) + 1;
  context.diagnostic(`Answers: ${JSON.stringify(tally)}. Connections ended: ${counts.ended}. Paid: ${paid.length}.`);
  deepEqual(Object.keys(tally), ["201", "402", "409", "500", "503", "none"]);
  ok(counts.ended > 50);
  ok(plans.some(({ trouble, charges }) => trouble === "stalls" && charges === 3));
  ok(downloads.some(({ lines }) => lines.length > 0));
});

test("what is in stock and what was sold add up to what there was", () => {
  deepEqual(stock, [...["cake", "jam", "tea"].map((sku) => ({ sku, stocked: 10_000 })), { sku: "urn", stocked: 5 }]);
  deepEqual(orders.filter(({ status }) => status === "pending"), []);
});

test("the gateway holds the price of each paid order, and no other money", () => {
  const priceOf = (sku: string) => prices.find((item) => item.sku === sku)!.price;
  const due = ({ lines }: Plan) => lines.reduce((sum, { sku, quantity }) => sum + priceOf(sku) * quantity, 0);
  deepEqual(
    new Map([...gateway.charges].map(([id, { amount }]) => [id, amount])),
    new Map(paid.map(({ id, request_id }) => [id, due(planOf.get(request_id)!)])),
  );
});

test("a client that stayed was told the truth, and one that left while paying bought nothing", () => {
  const bought = new Map(paid.map(({ id, request_id }) => [request_id, id]));
  plans.forEach(({ requestId, trouble }, index) => {
    const answer = answers[index];
    if (answer) equal(bought.get(requestId), answer.status === 201 ? JSON.parse(answer.body).id : undefined);
    else ok(trouble.startsWith("hangs up"), `${requestId} had no answer`);
    if (trouble === "hangs up while paying") equal(bought.get(requestId), undefined);
  });
});

test("no request saw another's tenant", () => {
  const tenantOf = new Map(orders.map(({ id, tenant }) => [id, tenant]));
  for (const { request_id, tenant } of orders) equal(tenant, planOf.get(request_id)!.tenant);
  for (const { order, requestId, tenant } of seenByGateway)
    deepEqual([tenant, tenant], [planOf.get(requestId)!.tenant, tenantOf.get(order)]);
  for (const [index, answer] of answers.entries())
    if (answer?.status === 201) equal(JSON.parse(answer.body).tenant, plans[index].tenant);
  for (const { tenant, lines } of downloads) for (const line of lines) equal(tenantOf.get(JSON.parse(line).id), tenant);
});

test("each order's spans are in a trace of its own", () => {
  const traces = new Map<string, string[]>();
  for (const span of spans.getFinishedSpans()) {
    const { traceId } = span.spanContext();
    traces.set(traceId, [...(traces.get(traceId) ?? []), span.name]);
  }
  const charged = [...traces.values()].filter((names) => names.includes("charge"));
  ok(charged.length >= paid.length);
  for (const names of charged) {
    const once = names.filter((name) => name !== "transaction" && name !== "refund");
    deepEqual(once.sort(), ["POST /orders", "charge", "place order"]);
  }
});

test("the only errors were lost connections", () => {
  // When a rollback fails after a hang-up, both are reported. Hono gives the reason for a hang-up as a string.
  const isLostConnection = (error: unknown): boolean =>
    error instanceof AggregateError
      ? error.errors.every(isLostConnection)
      : /connection|^Error: aborted$/i.test(String(error));
  deepEqual(logged.filter((error) => !isLostConnection(error)).slice(0, 3).map((error) => inspect(error)), []);
});

test("no transaction or connection is left open", async () => {
  // A pool does not end while a connection is lent.
  if (leftOpen.connections === 0) await database.close();
  deepEqual(leftOpen, { transactions: 0, connections: 0 });
});
