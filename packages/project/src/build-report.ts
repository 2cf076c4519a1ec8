// What the linker decided in the latest build, which `effc explain --build` prints.
import { join } from "node:path";
import { cacheFolder } from "./cache-folder";
import { isFile, readJson, writeWhole } from "./files";
import { hash } from "./fingerprint";

export interface BuildReport<Report> {
  entries: string[];
  report: Report;
}

/** One command may make several bundles, as it does for workers and for a server. */
const made = new Map<string, Map<string, BuildReport<unknown>>>();

function fileFor(root: string): string | undefined {
  const folder = cacheFolder(root);
  return folder && join(folder, `build-${hash(root).slice(0, 16)}.json`);
}

export function saveBuildReport(root: string, entries: string[], report: unknown): void {
  const file = fileFor(root);
  if (!file) return;
  const reports = made.set(root, made.get(root) ?? new Map()).get(root)!;
  reports.set(entries.join("\n"), { entries, report });
  try {
    writeWhole(file, JSON.stringify([...reports.values()]));
  } catch {
    // A build needs no cache that can be written. The command that reads the report says that there is none.
  }
}

export function loadBuildReports<Report>(root: string): BuildReport<Report>[] | undefined {
  const file = fileFor(root);
  return file && isFile(file) ? (readJson(file) as BuildReport<Report>[]) : undefined;
}
