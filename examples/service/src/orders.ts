// The business rules. No function takes a transaction, a tenant or a signal as an argument.
import { randomUUID } from "node:crypto";
import { span } from "effc/otel";
import { backoff, iterateAsync, onExit, retry, withResources } from "effc/std";
import { Caller, Refused } from "./context.ts";
import { inTransaction, Tx } from "./database.ts";
import { charge, refund } from "./payments.ts";

export interface Line {
  sku: string;
  quantity: number;
}

/** Every transaction locks the rows of stock in this order, so that no two deadlock. */
const bySku = (lines: Line[]) => lines.toSorted((a, b) => (a.sku < b.sku ? -1 : 1));

const addStock = (sku: string, change: number) =>
  Tx.get()
    .updateTable("stock")
    .set((row) => ({ quantity: row("quantity", "+", change) }))
    .where("sku", "=", sku)
    .where("quantity", ">=", -change)
    .returning("price")
    .executeTakeFirst();

async function reserve(id: string, lines: Line[]): Promise<number> {
  const { tenant, requestId } = Caller.get();
  let total = 0;
  for (const { sku, quantity } of bySku(lines)) {
    const item = (await addStock(sku, -quantity)) ?? Refused.raise({ tag: "OutOfStock", sku });
    total += item.price * quantity;
  }
  const tx = Tx.get();
  await tx.insertInto("orders").values({ id, tenant, request_id: requestId, total, status: "pending" }).execute();
  await tx.insertInto("lines").values(lines.map((line) => ({ order_id: id, ...line }))).execute();
  return total;
}

/** Whether the order exists and had another status. */
async function setStatus(id: string, status: "paid" | "cancelled"): Promise<boolean> {
  const update = Tx.get().updateTable("orders").set({ status }).where("id", "=", id).where("status", "!=", status);
  return (await update.returning("id").executeTakeFirst()) !== undefined;
}

async function release(id: string): Promise<void> {
  if (!(await setStatus(id, "cancelled"))) return;
  const lines = await Tx.get().selectFrom("lines").select(["sku", "quantity"]).where("order_id", "=", id).execute();
  for (const { sku, quantity } of bySku(lines)) await addStock(sku, quantity);
}

/** For a transaction that may be repeated, and should outlast a lost connection. */
const persist = <A>(body: () => Promise<A>) =>
  retry(() => inTransaction(body), { attempts: 10, delay: backoff({ base: 20, factor: 2, max: 2000 }) });

/**
 * No transaction is open while the gateway is called, so each step is undone if a later one does not succeed. The
 * undoing is set up first, because a step whose answer was lost may still have happened.
 */
export const placeOrder = (lines: Line[]) =>
  span("place order", () =>
    withResources(() => {
      const id = randomUUID();
      onExit((exit) => exit.ok || persist(() => release(id)));
      const total = inTransaction(() => reserve(id, lines));
      onExit((exit) => exit.ok || refund(id));
      charge(id, total);
      persist(() => setStatus(id, "paid"));
      return { id, tenant: Caller.get().tenant, total, status: "paid" };
    }),
  );

const ownOrders = () =>
  Tx.get().selectFrom("orders").select(["id", "tenant", "total", "status"]).where("tenant", "=", Caller.get().tenant);

export const findOrder = (id: string) =>
  inTransaction(() => ownOrders().where("id", "=", id).executeTakeFirst()) ?? Refused.raise({ tag: "NotFound" });

/** The caller's orders as lines of JSON. A page is read when the last has been taken, and holds no connection. */
export const exportOrders = (pageSize = 100) =>
  iterateAsync<string>((emit) => {
    for (let after = 0; ; ) {
      const page = persist(() =>
        ownOrders().select("position").where("position", ">", after).orderBy("position").limit(pageSize).execute(),
      );
      if (page.length === 0) return;
      after = page.at(-1)!.position;
      emit(page.map(({ position, ...order }) => `${JSON.stringify(order)}\n`).join(""));
    }
  });
