// HTTP: the routes, and the one place where a request becomes a task.
import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { bindHandlers } from "effc";
import { span } from "effc/otel";
import { runAsync } from "effc/std";
import { type Context, Hono } from "hono";
import { Caller, Log, Refused } from "./context.ts";
import { exportOrders, findOrder, type Line, placeOrder } from "./orders.ts";

type Handler = (c: Context) => Response | Promise<Response>;

const STATUS = { Invalid: 400, Declined: 402, NotFound: 404, OutOfStock: 409, GatewayDown: 503 } as const;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

const invalid = (reason: string) => Refused.raise({ tag: "Invalid", reason });

const isLine = (line: Partial<Line> | null): line is Line =>
  typeof line?.sku === "string" && /^[\w-]+$/.test(line.sku) &&
  Number.isInteger(line.quantity) && line.quantity! >= 1 && line.quantity! <= 1000;

async function linesOf(c: Context): Promise<Line[]> {
  const lines: unknown = (await c.req.json().catch(() => undefined))?.lines;
  if (!Array.isArray(lines) || lines.length === 0 || !lines.every(isLine))
    return invalid("Send { lines: [{ sku, quantity }] }, with quantities from 1 to 1000.");
  if (new Set(lines.map(({ sku }) => sku)).size < lines.length) return invalid("Name each sku once.");
  return lines.map(({ sku, quantity }) => ({ sku, quantity }));
}

/** A real service takes the tenant from a credential that it has checked. */
const callerOf = (c: Context): Caller => ({
  tenant: c.req.header("x-tenant") || invalid("Send the header x-tenant."),
  requestId: c.req.header("x-request-id") ?? randomUUID(),
});

const answer = (name: string, handler: Handler, c: Context) =>
  Refused.catch(
    () => span(name, () => Caller.provide(callerOf(c), () => handler(c))),
    (refusal) => c.json(refusal, STATUS[refusal.tag]),
  );

/** Call it under `withServices`. `running` holds the requests that have not ended, their clean-up included. */
export function makeApp() {
  const app = new Hono();
  const running = new Set<Promise<unknown>>();

  function route(method: string, path: string, handler: Handler): void {
    const serve = async (c: Context): Promise<Response> => {
      const { signal } = c.req.raw;
      const task = runAsync(() => answer(`${method} ${path}`, handler, c), { signal });
      running.add(task);
      try {
        return await task;
      } catch (error) {
        if (!signal.aborted || error !== signal.reason) Log.get()(`${method} ${path} failed`, error);
        return c.json({ tag: "Internal" }, 500);
      } finally {
        running.delete(task);
      }
    };
    // Hono calls it later, from a socket's event. Binding keeps the services and settings that are in force here.
    app.on(method, path, bindHandlers(serve));
  }

  route("POST", "/orders", async (c) => c.json(placeOrder(await linesOf(c)), 201));
  route("GET", "/orders/:id", (c) => {
    const id = c.req.param("id")!;
    return c.json(UUID.test(id) ? findOrder(id) : Refused.raise({ tag: "NotFound" }));
  });
  route("GET", "/export", (c) => {
    const body = Readable.toWeb(Readable.from(exportOrders(), { objectMode: false })) as ReadableStream;
    return c.body(body, 200, { "content-type": "application/x-ndjson" });
  });
  return { app, running };
}
