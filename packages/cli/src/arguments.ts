import { parseArgs, type ParseArgsConfig } from "node:util";
import { checkConfig, isFile, isFolder, UsageError } from "@effc/project";

type Specs = NonNullable<ParseArgsConfig["options"]>;

const SHARED = {
  backend: { type: "string" },
  "no-optimise": { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

export const SHARED_HELP = `  --backend B        auto (the default), cps or generator
  --no-optimise      turn the optimiser off
  -h, --help         show this text`;

/** Reads a command's own options and the shared ones. `config` is what the shared ones lay over effc.config. */
export function readArguments<Options extends Specs>(command: string, args: string[], own: Options) {
  const options = { ...own, ...SHARED };
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const { backend, "no-optimise": off, help } = values as { backend?: string; "no-optimise"?: true; help?: true };
    const config = checkConfig({ backend, optimise: off ? false : undefined }, `effc ${command}`);
    return { values, positionals, config, help };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("ERR_PARSE_ARGS")) throw error;
    const known = Object.keys(options).map((name) => `--${name}`);
    throw new UsageError(`effc ${command}: ${message.replace(/\.? To specify.*|\.$/s, "")}. The options are ${known.join(", ")}.`);
  }
}

export function requireFile(command: string, file: string | undefined): string {
  if (file === undefined) throw new UsageError(`effc ${command} needs a file. See effc ${command} --help.`);
  if (isFile(file)) return file;
  throw new UsageError(isFolder(file) ? `${file} is a folder, and effc ${command} needs a file.` : `${file}: no such file`);
}
