// A pool that lets a test see each statement, and end the connection that carries it.
import type { PostgresPool, PostgresPoolClient } from "kysely";
import pg from "pg";
import { PGlite } from "@electric-sql/pglite";
import { connect, type Connections } from "../src/database.ts";
import { embeddedPool } from "../src/embedded.ts";

type Query = (text: string, parameters?: unknown[]) => Promise<unknown>;
interface Client {
  query: Query;
  release(discard?: boolean): void;
  processID?: number;
}

/** Whether to end the connection before the statement is sent, or so that its answer is lost. */
export type Fault = "before" | "after" | undefined;

export interface TestDatabase extends Connections {
  name: string;
  /** Reads from outside the service's pool. */
  rows<R>(text: string): Promise<R[]>;
  endConnection(client: Client): Promise<unknown>;
  openTransactions(): Promise<number>;
  /** Ends the pool, and removes the tables. Fails if a connection stays open. */
  close(): Promise<void>;
}

function embedded(): TestDatabase {
  const database = new PGlite();
  const pool = embeddedPool(database);
  return {
    name: "the embedded database",
    pool,
    size: 1,
    rows: async <R>(text: string) => (await database.query<R>(text)).rows,
    // It has no connection to end, so this does what a server does when one ends.
    endConnection: async (client) => {
      const { query } = client;
      client.query = () => Promise.reject(new Error("The connection was ended"));
      await query("rollback", []);
    },
    openTransactions: async () => Number(database.isInTransaction()),
    close: () => pool.end(),
  };
}

/** The tables go in a schema of their own, so whatever else the database holds is left alone. */
async function postgres(url: string): Promise<TestDatabase> {
  const schema = `faults_${process.pid}_${Date.now()}`;
  const admin = new pg.Pool({ connectionString: url, max: 1, options: `-c search_path=${schema}` });
  await admin.query(`create schema ${schema}`);
  const own = new URL(url);
  own.searchParams.set("options", `-c search_path=${schema}`);
  own.searchParams.set("application_name", schema);
  const { pool, size } = connect(own.href);
  const sessions = async () =>
    (await admin.query("select state from pg_stat_activity where application_name = $1", [schema])).rows;
  return {
    name: "PostgreSQL",
    pool,
    size,
    rows: async (text) => (await admin.query(text)).rows,
    endConnection: (client) => admin.query("select pg_terminate_backend($1, 30000)", [client.processID]),
    openTransactions: async () => (await sessions()).filter(({ state }) => /in transaction/.test(state)).length,
    close: async () => {
      await pool.end();
      // A session leaves the server's list a moment after its socket has closed.
      for (let tries = 0; (await sessions()).length > 0; tries++) {
        if (tries === 600) throw new Error("A connection is still open after the pool has ended");
        await admin.query("select pg_sleep(0.05)");
      }
      await admin.query(`drop schema ${schema} cascade`);
      await admin.end();
    },
  };
}

export const openDatabase = async (url: string | undefined) => (url ? postgres(url) : embedded());

export function withFaults(database: TestDatabase, decide: (text: string, parameters: unknown[]) => Fault) {
  const counts = { lent: 0, ended: 0 };
  const pool: PostgresPool = {
    end: () => database.pool.end(),
    async connect() {
      const client = (await database.pool.connect()) as unknown as Client;
      counts.lent++;
      const query: Query = async (text, parameters = []) => {
        const fault = decide(text, parameters);
        if (fault === undefined) return client.query(text, parameters);
        if (fault === "after") await client.query(text, parameters);
        await database.endConnection(client);
        counts.ended++;
        // The driver's own error, from the connection that has ended.
        return client.query(fault === "after" ? "select 1" : text, fault === "after" ? [] : parameters);
      };
      const release = (discard?: boolean) => {
        counts.lent--;
        client.release(discard);
      };
      return { query, release } as unknown as PostgresPoolClient;
    },
  };
  return { connections: { pool, size: database.size }, counts };
}
