// Compiled files on disk: one entry for each file and set of options, stamped with all that its content depends on.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder, fingerprint, hash, writeWhole } from "@effc/project";

const FORMAT = "v1";

export type Cache = <Value>(name: string, inputs: (string | Uint8Array)[], compute: () => Value) => Value;

/** A cache that cannot be read or written costs only time, so neither is an error. */
export function openCache(root: string): Cache {
  const folder = cacheFolder(root);
  if (!folder) return (_name, _inputs, compute) => compute();
  const install = fingerprint();
  return (name, inputs, compute) => {
    const file = join(folder, FORMAT, `${hash(name).slice(0, 32)}.json`);
    const stamp = hash(install, name, ...inputs);
    try {
      const entry = JSON.parse(readFileSync(file, "utf8"));
      if (entry.stamp === stamp) return entry.value;
    } catch {
      // Absent or damaged.
    }
    const value = compute();
    try {
      writeWhole(file, JSON.stringify({ stamp, value }));
    } catch {
      // Read-only or full.
    }
    return value;
  };
}
