// The parent's end of a child process: one job in, one answer out.
import { fork } from "node:child_process";
import { join } from "node:path";
import { installFolder } from "@effc/project";
import type { Failure, Timing } from "./results";
import type { Strategy } from "./strategies";

export interface Export {
  name: string;
  parameters: number;
  kind: "function" | "class" | "generator function";
}

/** Without `call`, the job is to list the exported functions. */
export interface Job {
  file: string;
  strategy: Strategy;
  call?: { name: string; args: unknown[]; seconds: number };
}

const KEPT_STDERR = 4000;

export function runJob(job: Required<Job>, timeoutSeconds: number): Promise<Timing | Failure>;
export function runJob(job: Job, timeoutSeconds: number): Promise<Export[] | Failure>;
export function runJob(job: Job, timeoutSeconds: number): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const child = fork(join(installFolder, "bench-child.mjs"), { stdio: ["ignore", "ignore", "pipe", "ipc"] });
    let answer: unknown;
    let stderr = "";
    const timer = setTimeout(() => {
      answer = { error: `gave no answer in ${timeoutSeconds} s (see --timeout)` };
      child.kill("SIGKILL");
    }, timeoutSeconds * 1000);
    // A child that is deep in a loop would not notice that its parent has gone.
    const passOn = (signal: NodeJS.Signals) => {
      child.kill("SIGKILL");
      process.kill(process.pid, signal);
    };
    process.once("SIGTERM", passOn);

    child.stderr!.on("data", (chunk) => (stderr = (stderr + chunk).slice(-KEPT_STDERR)));
    child.on("message", (message: { effcBench?: unknown } | null) => (answer ??= message?.effcBench));
    child.on("error", reject);
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      process.off("SIGTERM", passOn);
      const said = /^(\w*Error\b|FATAL ERROR).*/m.exec(stderr)?.[0];
      resolve(answer ?? { error: said ?? `the process ended (${signal ?? `exit code ${code}`}) before the function did` });
    });
    child.send(job);
  });
}
