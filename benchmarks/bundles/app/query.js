// The benchmark copies Kysely's modules to vendor/, where they stand for a large code base of one's own.
import { DummyDriver, Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "./vendor/index.js";

const db = new Kysely({
  dialect: {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (own) => new SqliteIntrospector(own),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  },
});

export const queryFor = (title) => db.selectFrom("book").selectAll().where("title", "like", title).compile();

export async function send(body) {
  const response = await fetch("/api", { method: "POST", body: JSON.stringify(body) });
  return response.json();
}
