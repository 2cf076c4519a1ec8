// The address takes a moment to follow an edit, so the tab also keeps the program, for a reload that comes sooner.
import type { Program } from "./link";

const KEY = "effc playground draft";

export function keepDraft(program: Program): void {
  try {
    // If the next step fails, an older draft must not be taken for this one.
    sessionStorage.removeItem(KEY);
    sessionStorage.setItem(KEY, JSON.stringify(program));
  } catch {
    // The browser's storage is full or turned off, and the address has to do.
  }
}

/** What was in the editor, if this page is a reload. */
export function draftBeforeReload(): Program | undefined {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  try {
    return (navigation?.type === "reload" && JSON.parse(sessionStorage.getItem(KEY) ?? "null")) || undefined;
  } catch {
    return undefined;
  }
}
