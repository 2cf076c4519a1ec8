import { span } from "effc/otel";
import { acquire, onExit, reader, scope, semaphore, service, shield, wait, withResources } from "effc/std";
import { Kysely, PostgresDialect, type PostgresPool, type Transaction } from "kysely";
import pg from "pg";
import { Log, Settings } from "./context.ts";
import { embeddedPool } from "./embedded.ts";
import { migrate, type Schema } from "./schema.ts";

export interface Connections {
  pool: PostgresPool;
  size: number;
}

export function connect(url: string | undefined): Connections {
  if (url === undefined) return { pool: embeddedPool(), size: 1 };
  const log = Log.get();
  const size = 10;
  const pool = new pg.Pool({ connectionString: url, max: size, connectionTimeoutMillis: 30_000 });
  // An `error` event with no listener ends the process. A connection that is in use also fails its next query.
  pool.on("connect", (client) => client.on("error", () => {}));
  pool.on("error", (error) => log("An idle database connection was lost", error));
  return { pool, size };
}

export const Connections = service("Connections", () =>
  acquire(
    () => connect(Settings.get().databaseUrl),
    ({ pool }) => wait(pool.end()),
  ),
);

export const Database = service("Database", () => {
  const { pool, size } = Connections.get();
  const db = new Kysely<Schema>({ dialect: new PostgresDialect({ pool }) });
  wait(migrate(db));
  // Requests queue here and not in the pool, because a cancelled request can leave this queue.
  return { db, turns: semaphore(size) };
});

/** The transaction that the caller is in. */
export const Tx = reader<Transaction<Schema>>("Tx");

/** Commits what `body` did if it returns. Rolls it back if it throws, raises a failure or is cancelled. */
export function inTransaction<A>(body: () => A): Awaited<A> {
  const { db, turns } = Database.get();
  const run = (): Awaited<A> => {
    // The shields keep a cancellation from leaving a BEGIN or a COMMIT with nobody to see how it went.
    const tx = shield(() => wait(db.startTransaction().execute()));
    onExit((exit) => {
      if (!exit.ok && !tx.isRolledBack) wait(tx.rollback().execute());
    });
    const result = scope(() => Tx.provide(tx, body));
    shield(() => wait(tx.commit().execute()));
    return result;
  };
  return span("transaction", () => turns.run(() => withResources(run)));
}
