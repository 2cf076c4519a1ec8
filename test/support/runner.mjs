// Runs programs in one mode. They share a child process, which is replaced after any that fails, hangs or crashes.
import { fork } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const PATIENCE_MS = 100_000;

export function createRunner(root, mode) {
  const scratch = mkdtempSync(join(tmpdir(), "effc-programs-"));
  mkdirSync(join(scratch, "node_modules"));
  symlinkSync(root, join(scratch, "node_modules/effc"), "junction");
  let host;

  function stop() {
    host?.kill("SIGKILL");
    host = undefined;
  }

  /** Resolves to what the program printed. */
  async function run({ file, expected }) {
    host ??= fork(join(root, "test/support/program-host.mjs"), [mode, scratch], { execArgv: [] });
    let timer;
    const output = await new Promise((resolve) => {
      timer = setTimeout(resolve, PATIENCE_MS, "TIMED OUT\n");
      host.once("message", resolve).once("exit", (code, signal) => resolve(`CRASHED with ${signal ?? code}\n`));
      host.send(file);
    });
    clearTimeout(timer);
    host.removeAllListeners("message").removeAllListeners("exit");
    if (output !== expected) stop();
    return output;
  }

  function close() {
    stop();
    rmSync(scratch, { recursive: true, force: true });
  }

  return { run, close };
}
