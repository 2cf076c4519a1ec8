// Compiled files on disk: one entry for each file and set of options, stamped with all that its content depends on.
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fingerprint, hash, isFolder, writeWhole } from "@effc/project";

const FORMAT = "v1";

function folderFor(root: string): string | undefined {
  const { EFFC_CACHE, XDG_CACHE_HOME } = process.env;
  if (EFFC_CACHE) return EFFC_CACHE === "off" ? undefined : resolve(EFFC_CACHE);
  if (isFolder(join(root, "node_modules"))) return join(root, "node_modules", ".cache", "effc");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "effc");
}

export type Cache = <Value>(name: string, inputs: (string | Uint8Array)[], compute: () => Value) => Value;

/** A cache that cannot be read or written costs only time, so neither is an error. */
export function openCache(root: string): Cache {
  const folder = folderFor(root);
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
