// Any event leads to a fresh look at the inputs, so editors that save by renaming, and new folders, need no special care.
import { readdirSync, rmSync, statSync, watch, type FSWatcher } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { forgetTsconfigs, isFile, isFolder } from "@effc/project";
import { describeFailure } from "../failure";
import { build, projectOf } from "./build";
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
    for (const { input, output } of known.values()) {
      if (!now.has(input) && isFile(output!))
        for (const file of [output!, `${output}.map`]) rmSync(file, { force: true });
    }
    // Settings, and which files exist, can change the output of any file.
    const before = surroundings;
    surroundings = [...now.keys(), ...[...watchers.keys()].flatMap(settingsIn).map(stampOf)].join("\n");
    const edited = [...now.values()].filter(({ input, stamp }) => known.get(input)?.stamp !== stamp);
    const all = surroundings !== before || (request.wholeProgram && edited.length > 0);
    known = now;
    forgetTsconfigs();
    if (all || edited.length > 0) await build(all ? plan.jobs : edited, plan, request);
  }

  for (let first = true; ; first = false) {
    await changed;
    if (!first) await setTimeout(SETTLE_MS);
    changed = new Promise((resolve) => (wake = resolve));
    try {
      await look();
    } catch (error) {
      if (watchers.size === 0) throw error;
      console.error(describeFailure(error));
    }
    if (first) console.error("Watching for changes. Ctrl-C stops.");
  }
}
