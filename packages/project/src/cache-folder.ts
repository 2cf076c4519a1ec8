import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { isFolder } from "./files";

/** Where effc keeps what it can do without, for the project at `root`. With `EFFC_CACHE=off` there is no such place. */
export function cacheFolder(root: string): string | undefined {
  const { EFFC_CACHE, XDG_CACHE_HOME } = process.env;
  if (EFFC_CACHE) return EFFC_CACHE === "off" ? undefined : resolve(EFFC_CACHE);
  if (isFolder(join(root, "node_modules"))) return join(root, "node_modules", ".cache", "effc");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "effc");
}
