import { execFile } from "node:child_process";
import { join } from "node:path";

export const checkout = join(__dirname, "../../..");

/** The standard output of a Node process that has to succeed. */
export const runNode = (args, { cwd = checkout, env } = {}) =>
  new Promise((resolve, reject) => {
    const options = { cwd, env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, ...env }, timeout: 100_000 };
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      error ? reject(new Error(`node ${args.join(" ")} failed:\n${stdout}${stderr}`)) : resolve(stdout),
    );
  });

export const runCompiled = (args, backend, cwd) =>
  runNode(["--import", "effc/register", ...args], { cwd, env: { EFFC_BACKEND: backend } });
