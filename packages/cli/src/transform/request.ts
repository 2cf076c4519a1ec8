import { UsageError, type Config } from "@effc/project";
import { readArguments, SHARED_HELP } from "../arguments";

export const HELP = `Usage: effc transform <files, folders or -> [options]

Compiles JavaScript, JSX and TypeScript to JavaScript that Node runs. One file goes to standard output.

  -o, --out-file F   write one file's output to F
  --out-dir DIR      write the outputs below DIR, laid out as the inputs are
  --source-maps      write a .map beside each output (inline on standard output)
  --watch            go on, and compile each file again when it changes
  --whole-program    the inputs are the whole program: drop the twins that no control handler can reach
  --frontend F       what removes types, JSX and new syntax: babel (the default) or swc
  --filename NAME    the name of what standard input holds, for its language and for messages
  --unconfined       go on although the config has policies for packages, which the output does not enforce
${SHARED_HELP}`;

export interface Request {
  inputs: string[];
  config: Config;
  outFile?: string;
  outDir?: string;
  filename?: string;
  sourceMaps: boolean;
  watch: boolean;
  wholeProgram: boolean;
  frontend: string;
}

const OPTIONS = {
  "out-file": { type: "string", short: "o" },
  "out-dir": { type: "string" },
  "source-maps": { type: "boolean", default: false },
  watch: { type: "boolean", default: false },
  "whole-program": { type: "boolean", default: false },
  frontend: { type: "string", default: "babel" },
  filename: { type: "string" },
  unconfined: { type: "boolean" },
} as const;

/** `undefined` asks for the help text. */
export function readRequest(argv: string[]): Request | undefined {
  const { values, positionals: inputs, config, help } = readArguments("transform", argv, OPTIONS);
  if (help) return undefined;
  if (values.unconfined) config.enclosure = { unconfined: true };
  const { "out-file": outFile, "out-dir": outDir, filename, watch, frontend } = values;
  const stdin = inputs.includes("-");
  const mistakes: [boolean, string][] = [
    [inputs.length === 0, "name a file, a folder, or - for standard input."],
    [outFile === "" || outDir === "", "the name of the output is empty."],
    [!!outFile && !!outDir, "give -o or --out-dir, not both."],
    [frontend !== "babel" && frontend !== "swc", `--frontend must be babel or swc, not "${frontend}".`],
    [
      stdin && (inputs.length > 1 || !!outDir || watch),
      "standard input goes with no other input, --out-dir or --watch.",
    ],
    [!stdin && filename !== undefined, "--filename is for standard input."],
    [watch && !outFile && !outDir, "--watch needs -o or --out-dir."],
  ];
  const mistake = mistakes.find(([made]) => made);
  if (mistake) throw new UsageError(`effc transform: ${mistake[1]}`);
  const { "source-maps": sourceMaps, "whole-program": wholeProgram } = values;
  return { inputs, config, outFile, outDir, filename, sourceMaps, watch, wholeProgram, frontend };
}
