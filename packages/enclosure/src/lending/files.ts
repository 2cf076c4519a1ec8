// The file behind a lent stream. An uploader asks how long it is.
import { calls } from "../call";
import type { Division } from "../division";
import { realLocation } from "../syscalls/paths";
import { builtin, nodeProcess } from "../values";
import type { Lease } from "./leases";

const FileStream = nodeProcess && builtin<typeof import("node:fs")>("fs").ReadStream;

const lent = new Set<{ division: Division; lease: Lease; path: string }>();

export function lendFile(division: Division, stream: object, lease: Lease): void {
  if (!(stream instanceof FileStream!) || stream.destroyed || stream.path === undefined) return;
  const file = { division, lease, path: realLocation(String(stream.path)) };
  lent.add(file);
  stream.once("close", () => lent.delete(file));
}

export function isLentPath(path: string | undefined): boolean {
  for (const file of lent) {
    if (file.path === path && !file.lease.isOver && calls().some((call) => call.division === file.division))
      return true;
  }
  return false;
}
