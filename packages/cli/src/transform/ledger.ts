// What effc last wrote to each file. An output may be a byte-for-byte copy, so nothing in it says who made it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder, hash, writeWhole } from "@effc/project";
import { realPlace } from "./places";

export interface Ledger {
  wrote(file: string, content: Uint8Array): boolean;
  note(file: string, content: Uint8Array): void;
  save(): void;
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
