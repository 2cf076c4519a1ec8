import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { installFolder } from "@effc/project";
import { readArguments, requireFile, SHARED_HELP } from "./arguments";

const HELP = `Usage: effc run <file> [options] [-- arguments]

Compiles a program and what it imports as they load, and runs it.

${SHARED_HELP}`;

export async function runCommand(argv: string[]): Promise<number> {
  const { positionals, config, help } = readArguments("run", argv, {});
  if (help) {
    console.log(HELP);
    return 0;
  }
  const [file, ...rest] = positionals;
  const program = resolve(requireFile("run", file));
  const env = { ...process.env };
  if (config.backend) env.EFFC_BACKEND = config.backend;
  if (config.optimise === false) env.EFFC_OPTIMISE = "0";

  // In a process of its own the program is the main module, and its workers and forks inherit the hooks.
  const hooks = pathToFileURL(join(installFolder, "register.mjs")).href;
  const child = spawn(process.execPath, [...process.execArgv, "--import", hooks, program, ...rest], {
    env,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    // A terminal sends Ctrl-C to both processes itself, and the program should get it once.
    process.on(signal, () => (signal === "SIGINT" && process.stdin.isTTY) || child.kill(signal));
  }
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return code ?? 128 + constants.signals[signal];
}
