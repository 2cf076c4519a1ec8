// Each runs in a fresh process, from loading TypeScript to the verdict, and throws if that verdict is wrong.
import { createRequire } from "node:module";
import { join } from "node:path";

/** The command line of tsc, which ends the process, so it is stopped just short of that. */
export function tsc(folder) {
  process.argv = [process.argv[0], "tsc", "--noEmit", "--project", folder];
  const { exit } = process;
  let code;
  process.exit = (given) => void (code ??= given);
  createRequire(import.meta.url)("typescript/lib/tsc.js");
  process.exit = exit;
  if (code !== 0) throw new Error(`tsc found errors in ${folder}`);
  return "as expected";
}

export async function check(folder) {
  const { checkCommand } = await import("../../dist/check.mjs");
  let output;
  console.log = (text) => (output = JSON.parse(text));
  await checkCommand(["--json", "--project", join(folder, "tsconfig.json")]);
  const found = output.findings
    .map(({ code, message }) => `${code} ${message.split(" ")[0].replace(/\d+/, "")}`)
    .join();
  if (found !== "unhandled Store.load,unhandled Store.save" && found !== "unhandled Store.save,unhandled Store.load") {
    throw new Error(`effc check should find the one fault that was put in, but found: ${found.slice(0, 200)}`);
  }
  return "as expected";
}
