import { type Generated, type Kysely, sql } from "kysely";

export interface Schema {
  stock: { sku: string; price: number; quantity: number };
  orders: {
    id: string;
    position: Generated<number>;
    tenant: string;
    request_id: string;
    total: number;
    status: "pending" | "paid" | "cancelled";
  };
  lines: { order_id: string; sku: string; quantity: number };
}

const STEPS = [
  sql`create table if not exists stock (
    sku text primary key, price integer not null, quantity integer not null check (quantity >= 0))`,
  sql`create table if not exists orders (
    id uuid primary key, position serial, tenant text not null, request_id text not null,
    total integer not null, status text not null)`,
  sql`create index if not exists orders_of_tenant on orders (tenant, position)`,
  sql`create table if not exists lines (
    order_id uuid references orders, sku text references stock, quantity integer not null,
    primary key (order_id, sku))`,
  sql`insert into stock values ('cake', 450, 10000), ('jam', 300, 10000), ('tea', 250, 10000), ('urn', 9000, 5)
    on conflict do nothing`,
];

/** Makes the tables, and stocks a few things to order. */
export async function migrate(db: Kysely<Schema>): Promise<void> {
  for (const step of STEPS) await step.execute(db);
}
