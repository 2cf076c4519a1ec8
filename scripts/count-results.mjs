// Prints the closing line of .ci/run, and fails if any step did. It takes Jest's report and exit code, the output and
// exit code of the browser tests, and then the exit code of each other check.
import { readFileSync } from "node:fs";

const [jestFile, jestCode, browserFile, browserCode, ...checks] = process.argv.slice(2);
const jest = JSON.parse(readFileSync(jestFile, "utf8") || "{}");
const browser = readFileSync(browserFile, "utf8");

/** A line of the summary of `node --test`, from either of its usual reporters. */
const inBrowser = (name) => Number(new RegExp(`^[#ℹ] ${name} (\\d+)$`, "m").exec(browser)?.[1] ?? 0);

/** A step that has failed counts at least once, even if it never got as far as a test. */
const step = (code, passed, failed) => ({ passed, failed: Math.max(failed, code === "0" ? 0 : 1) });

const steps = [
  step(jestCode, jest.numPassedTests ?? 0, (jest.numFailedTests ?? 0) + (jest.numRuntimeErrorTestSuites ?? 0)),
  step(browserCode, inBrowser("pass"), inBrowser("fail") + inBrowser("cancelled")),
  ...checks.map((code) => step(code, code === "0" ? 1 : 0, 0)),
];
const total = (key) => steps.reduce((sum, each) => sum + each[key], 0);

console.log(`${total("passed")} passed, ${total("failed")} failed`);
process.exitCode = total("failed") === 0 ? 0 : 1;
