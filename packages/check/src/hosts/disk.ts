import { statSync, type Stats } from "node:fs";

/** Gives nothing for a path that does not exist. Node 20 throws if a file stands in a folder's place. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return undefined;
    throw error;
  }
}
