import { shown } from "../failure";

const { stderr } = process;

/** One line that is drawn over itself, on a terminal only. */
export function showProgress(done: number, total: number, file: string): void {
  if (!stderr.isTTY) return;
  clearProgress();
  stderr.write(`[${done + 1}/${total}] ${shown(file)}`.slice(0, (stderr.columns || 80) - 1));
}

export function clearProgress(): void {
  if (stderr.isTTY) stderr.write("\r\x1b[K");
}

const count = (files: number) => `${files} ${files === 1 ? "file" : "files"}`;

export const summary = (total: number, failed: number): string =>
  `Compiled ${count(total - failed)}${failed > 0 ? `; ${count(failed)} failed` : ""}.`;
