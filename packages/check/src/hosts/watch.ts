// `--watch`. Folders are watched one by one: a recursive watch would take in node_modules, and on Linux it loses
// files that an editor saves by renaming.
import { existsSync, watch as watchFolder, type FSWatcher } from "node:fs";
import { join } from "node:path";
import { statOf } from "./disk";

const RELEVANT = /\.(?:[cm]?[jt]sx?|json)$/;
/** One save is several events. */
const QUIET_MS = 60;

/** Calls `checkAgain`, which gives more folders to watch, after each change. Ends at an interrupt. */
export function watch(folders: Iterable<string>, checkAgain: () => Iterable<string>): Promise<number> {
  const watchers = new Map<string, FSWatcher>();
  let timer: NodeJS.Timeout | undefined;

  function changed(folder: string, name: string | null): void {
    const path = join(folder, name ?? "");
    if (name === "node_modules" || name?.startsWith(".")) return;
    const isFolder = statOf(path)?.isDirectory();
    if (!isFolder && !watchers.has(path) && !RELEVANT.test(path)) return;
    watchers.get(path)?.close();
    watchers.delete(path);
    if (isFolder) add(path);
    clearTimeout(timer);
    timer = setTimeout(() => wait(checkAgain()), QUIET_MS);
  }

  function add(folder: string): void {
    if (watchers.has(folder) || !existsSync(folder)) return;
    const watcher = watchFolder(folder, (_, name) => changed(folder, name));
    watchers.set(
      folder,
      watcher.on("error", () => watchers.delete(folder)),
    );
  }

  function wait(more: Iterable<string>): void {
    for (const folder of more) add(folder);
    console.error("Watching for changes.");
  }

  return new Promise((resolve) => {
    process.once("SIGINT", () => {
      clearTimeout(timer);
      for (const watcher of watchers.values()) watcher.close();
      resolve(0);
    });
    wait(folders);
  });
}
