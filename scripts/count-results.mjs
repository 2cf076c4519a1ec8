// Prints the closing line of .ci/run from Jest's report and the exit codes of the steps, and fails if any did.
import { readFileSync } from "node:fs";

const [file, tests, ...checks] = process.argv.slice(2);
const report = JSON.parse(readFileSync(file, "utf8") || "{}");
const failedTests = (report.numFailedTests ?? 0) + (report.numRuntimeErrorTestSuites ?? 0);
const failedChecks = checks.filter((code) => code !== "0").length;
const failed = Math.max(failedTests, tests === "0" ? 0 : 1) + failedChecks;

console.log(`${(report.numPassedTests ?? 0) + checks.length - failedChecks} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
