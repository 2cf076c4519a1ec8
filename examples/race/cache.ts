// A cache in front of a database, as it is often written: a read fills it, and a write empties it.
import { wait } from "effc/std";

export interface Database {
  get(key: string): Promise<string>;
  set(key: string, value: string): Promise<void>;
}

export interface Cache {
  read(key: string): string;
  write(key: string, value: string): void;
}

export function cacheAside(database: Database): Cache {
  const cached = new Map<string, string>();
  return {
    read(key) {
      if (!cached.has(key)) cached.set(key, wait(database.get(key)));
      return cached.get(key)!;
    },
    write(key, value) {
      wait(database.set(key, value));
      cached.delete(key);
    },
  };
}

/** The repair: a read keeps what it fetched only if no write ended in the meantime. */
export function versionedCache(database: Database): Cache {
  const cached = new Map<string, string>();
  let version = 0;
  return {
    read(key) {
      if (cached.has(key)) return cached.get(key)!;
      const before = version;
      const value = wait(database.get(key));
      if (version === before) cached.set(key, value);
      return value;
    },
    write(key, value) {
      wait(database.set(key, value));
      version++;
      cached.delete(key);
    },
  };
}
