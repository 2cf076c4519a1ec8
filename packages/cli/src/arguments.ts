import { extname } from "node:path";
import { parseArgs, type ParseArgsConfig } from "node:util";
import { checkConfig, isFile, isFolder, isSource, UsageError } from "@effc/project";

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
    throw new UsageError(
      `effc ${command}: ${message.replace(/\.? To specify.*|\.$/s, "")}. The options are ${known.join(", ")}.`,
    );
  }
}

export function requireFile(command: string, file: string | undefined): string {
  if (file === undefined) throw new UsageError(`effc ${command} needs a file. See effc ${command} --help.`);
  if (isFolder(file)) throw new UsageError(`${file} is a folder, and effc ${command} needs a file.`);
  return requireSource(file);
}

/** A script that is started by its shebang may have no extension. */
export function requireSource(file: string): string {
  if (!isFile(file)) throw new UsageError(`${file}: no such file`);
  if (isSource(file) || extname(file) === "") return file;
  throw new UsageError(`${file} is not a source: its name must end in .js, .jsx, .mjs, .cjs, .ts, .tsx, .mts or .cts.`);
}
