// What effc last wrote to each file. An output may be a byte-for-byte copy, so nothing in it says who made it.
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { hash, isFolder, writeWhole } from "@effc/project";
import { realPlace } from "./places";

export interface Ledger {
  wrote(file: string, content: Uint8Array): boolean;
  note(file: string, content: Uint8Array): void;
  save(): void;
}

function cacheFolder(root: string): string | undefined {
  const { EFFC_CACHE, XDG_CACHE_HOME } = process.env;
  if (EFFC_CACHE) return EFFC_CACHE === "off" ? undefined : resolve(EFFC_CACHE);
  if (isFolder(join(root, "node_modules"))) return join(root, "node_modules", ".cache", "effc");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "effc");
}

/** The ledger of the project at `root`. Without one effc only refuses more, so its loss is no error. */
export function openLedger(root: string): Ledger {
  const folder = cacheFolder(root);
  const path = folder && join(folder, "outputs", `${hash(root).slice(0, 32)}.json`);
  let hashes = new Map<string, string>();
  let isChanged = false;
  try {
    if (path) hashes = new Map(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    // Absent or damaged.
  }
  return {
    wrote: (file, content) => hashes.get(realPlace(file)) === hash(content),
    note(file, content) {
      hashes.set(realPlace(file), hash(content));
      isChanged = true;
    },
    save() {
      try {
        if (path && isChanged) writeWhole(path, JSON.stringify([...hashes]));
      } catch {
        // Read-only or full.
      }
    },
  };
}
