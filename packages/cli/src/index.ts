import { join } from "node:path";
import { installFolder, readJson, UsageError } from "@effc/project";
import { describeFailure } from "./failure";

type Command = (argv: string[]) => Promise<number>;

const COMMANDS: Record<string, { summary: string; load: () => Promise<Command> }> = {
  transform: {
    summary: "compile files or folders to JavaScript",
    load: async () => (await import("./transform/command")).transformCommand,
  },
  run: {
    summary: "compile a program as it loads, and run it",
    load: async () => (await import("./run")).runCommand,
  },
  explain: {
    summary: "say what the compiler does with each function and perform",
    load: async () => (await import("./explain")).explainCommand,
  },
  bench: {
    summary: "time a file's exported functions under each backend",
    load: async () => (await import("@effc/bench")).benchCommand,
  },
  check: {
    summary: "find effects that no handler answers",
    load: async () => (await import("@effc/check")).checkCommand,
  },
  audit: {
    summary: "run a program and print the smallest enclosure policy that it needs",
    load: async () => (await import("@effc/enclosure-tools")).auditCommand,
  },
};

const HELP = `Usage: effc <command> [options]

${Object.entries(COMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`)
  .join("\n")}

effc <command> --help lists a command's options. effc --version prints the version.`;

async function main([name, ...argv]: string[]): Promise<number> {
  if (name === "help" && argv.length > 0) return main([argv[0], "--help"]);
  if (name === "--version" || name === "-v") {
    console.log((readJson(join(installFolder, "..", "package.json")) as { version: string }).version);
    return 0;
  }
  if (name === "--help" || name === "-h" || name === "help") {
    console.log(HELP);
    return 0;
  }
  if (name === undefined) throw new UsageError(HELP);
  if (!Object.hasOwn(COMMANDS, name)) throw new UsageError(`effc has no command "${name}".\n\n${HELP}`);
  return (await COMMANDS[name].load())(argv);
}

// A reader such as `head` may leave before the end.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  console.error(describeFailure(error));
  process.exitCode = 1;
}
