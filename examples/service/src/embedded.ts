// PGlite, which is PostgreSQL in WebAssembly, as a pool of one connection for Kysely's PostgreSQL dialect.
import { setImmediate } from "node:timers/promises";
import { PGlite } from "@electric-sql/pglite";
import type { PostgresPool, PostgresPoolClient } from "kysely";

export function embeddedPool(database = new PGlite()): PostgresPool {
  const query = async (text: string, parameters: unknown[]) => {
    // PGlite answers without any input or output, so a queue of queries would keep sockets and timers waiting.
    await setImmediate();
    const { rows, affectedRows } =
      parameters.length > 0 ? await database.query(text, parameters) : (await database.exec(text))[0];
    return { rows, rowCount: affectedRows, command: text.trimStart().split(" ", 1)[0].toUpperCase() };
  };

  let free = Promise.resolve();
  const connect = () =>
    new Promise<PostgresPoolClient>((lend) => {
      free = free.then(() => new Promise((release) => lend({ query, release } as unknown as PostgresPoolClient)));
    });
  return { connect, end: () => free.then(() => database.close()) };
}
