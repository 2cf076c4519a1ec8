import { fork, scope } from "effc/std";
import type { Cache, Database } from "./cache.ts";

/** A read and a write overlap. Whichever value that read gets, a later one must get the new value. */
export function readWhileWriting(makeCache: (database: Database) => Cache): void {
  const rows = new Map([["price", "old"]]);
  const cache = makeCache({
    get: async (key) => rows.get(key)!,
    set: async (key, value) => void rows.set(key, value),
  });
  scope(() => {
    fork(() => cache.read("price"), { name: "reader" });
    fork(() => cache.write("price", "new"), { name: "writer" });
  });
  if (cache.read("price") !== "new") throw new Error("the cache keeps the old price for ever");
}
