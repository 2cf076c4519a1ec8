// Any event leads to a fresh look at the inputs, so editors that save by renaming, and new folders, need no special care.
import { readdirSync, statSync, watch, type FSWatcher } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { forgetTsconfigs, isFile, isFolder } from "@effc/project";
import { describeFailure } from "../failure";
import { build, projectOf } from "./build";
import { OverwriteError } from "./places";
import { makePlan, type Job } from "./plan";
import type { Request } from "./request";

const SETTLE_MS = 50;

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${file}:${stats?.ino}:${stats?.mtimeMs}:${stats?.size}`;
}

/** Config files, and JSON that a source may import. */
const settingsIn = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".json") || name.startsWith("effc.config."))
    .map((name) => join(folder, name));

export async function watchAndBuild(request: Request): Promise<never> {
  const watchers = new Map<string, FSWatcher>();
  let known = new Map<string, Job & { stamp: string }>();
  let surroundings = "";
  let changed = Promise.resolve();
  let wake = () => {};

  function watchOnly(folders: string[]): void {
    const old = [...watchers.values()];
    watchers.clear();
    // A folder that was removed and made again needs a new watcher, so all are renewed.
    for (const folder of new Set(folders.filter(isFolder))) {
      watchers.set(
        folder,
        watch(folder, () => wake()).on("error", () => wake()),
      );
    }
    for (const watcher of old) watcher.close();
  }

  async function look(): Promise<void> {
    const plan = makePlan(request);
    watchOnly([...plan.folders, ...watchers.keys()]);
    watchOnly([...plan.folders, projectOf(plan, request).root]);
    const now = new Map(plan.jobs.map((job) => [job.input, { ...job, stamp: stampOf(job.input) }]));
    const stale = [...known.values()]
      .filter(({ input, output }) => !now.has(input) && isFile(output!))
      .flatMap(({ output }) => [output!, `${output}.map`]);
    // Settings, and which files exist, can change the output of any file.
    const around = [...now.keys(), ...[...watchers.keys()].flatMap(settingsIn).map(stampOf)].join("\n");
    const edited = [...now.values()].filter(({ input, stamp }) => known.get(input)?.stamp !== stamp);
    const all = around !== surroundings || (request.wholeProgram && edited.length > 0);
    forgetTsconfigs();
    if (all || edited.length > 0) await build(all ? plan.jobs : edited, plan, request, stale);
    // A build that was refused has not come this far, so the next one takes up its work.
    known = now;
    surroundings = around;
  }

  for (let first = true; ; first = false) {
    await changed;
    if (!first) await setTimeout(SETTLE_MS);
    changed = new Promise((resolve) => (wake = resolve));
    try {
      await look();
    } catch (error) {
      const isRefusal = error instanceof OverwriteError;
      if (watchers.size === 0 || (first && isRefusal)) {
        watchOnly([]);
        throw error;
      }
      // One way out is to move the file that is in the way.
      if (isRefusal) watchOnly([...watchers.keys(), dirname(error.file)]);
      console.error(describeFailure(error));
    }
    if (first) console.error("Watching for changes. Ctrl-C stops.");
  }
}
