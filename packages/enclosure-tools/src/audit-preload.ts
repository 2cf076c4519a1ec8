// Loaded by `effc audit` before the program. It writes what was needed to a file as the process ends.
import { writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { startAudit } from "@effc/enclosure-v1";

const { EFFC_AUDIT_REPORT: file } = process.env;
// The program's own children and workers inherit this file, but not the report.
delete process.env.EFFC_AUDIT_REPORT;

if (isMainThread && file) {
  const report = startAudit();
  const write = writeFileSync;
  process.on("exit", () => write(file, JSON.stringify(report())));
  // A server is audited until it is stopped.
  for (const [signal, code] of [
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ] as const) {
    process.on(signal, () => process.listenerCount(signal) === 1 && process.exit(code));
  }
}
