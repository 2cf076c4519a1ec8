import { statSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";

export const HELP = `Usage: effc bench <file> [options]

Runs each function that <file> exports under every backend, with the optimiser on and off, each in a process of its
own. Checks that the results agree, and prints time, memory, output size and which strategy to pick.

  --only a,b          only these exports
  --args JSON         the arguments of every call, as an array: --args '[25, "x"]'
  --time SECONDS      how long to sample each function under each strategy (default 1)
  --timeout SECONDS   give up on a process after this long (default 120)
  --json              print JSON in place of tables
  --html [FILE.html]  write a chart to that file, or to standard output

Exit code: 0 if the results agree, 1 if not or if a function fails, 2 for a mistake in the command.`;

/** A mistake in the command, as against a failure of the user's program. */
export class UsageError extends Error {}

export interface Options {
  file: string;
  only?: string[];
  args?: unknown[];
  seconds: number;
  timeoutSeconds: number;
  /** What goes to standard output. */
  format: "text" | "json" | "html";
  htmlFile?: string;
}

const IS_PAGE = /\.html?$/i;

function parse(argv: string[]) {
  const [string, boolean] = [{ type: "string" }, { type: "boolean" }] as const;
  const options = { only: string, args: string, time: string, timeout: string, html: string, json: boolean };
  // The file after --html is optional, which parseArgs cannot express.
  const args = argv.map((arg, index) => (arg === "--html" && !IS_PAGE.test(argv[index + 1] ?? "") ? "--html=" : arg));
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    const known = Object.keys(options).map((name) => `--${name}`);
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}. The options are ${known.join(", ")}.`);
  }
}

function seconds(flag: string, text: string): number {
  const value = Number(text);
  if (!(value > 0 && value <= 86_400)) throw new UsageError(`${flag} takes a number of seconds above 0, not "${text}".`);
  return value;
}

function argumentsOf(json: string): unknown[] {
  try {
    const value: unknown = JSON.parse(json);
    return Array.isArray(value) ? value : [value];
  } catch {
    throw new UsageError(`--args takes JSON, such as '[25, "x"]', not ${json}`);
  }
}

const kindOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/** Checked before the run, so that minutes of measuring are not lost to a typing mistake. */
function checkPage(page: string): void {
  if (!IS_PAGE.test(page)) throw new UsageError(`The name of the chart must end in .html, and ${page} does not.`);
  if (!kindOf(dirname(page))?.isDirectory()) throw new UsageError(`There is no folder ${dirname(page)} for the chart.`);
  if (kindOf(page)?.isDirectory()) throw new UsageError(`${page} is a folder. Name a file for the chart.`);
}

export function parseOptions(argv: string[]): Options {
  const { values, positionals } = parse(argv);
  if (positionals.length === 0) throw new UsageError("Name the file whose exported functions are to be timed.");
  if (positionals.length > 1) {
    const hint = values.html === "" ? " The name of a chart ends in .html." : "";
    throw new UsageError(`effc bench takes one file, not ${positionals.join(" and ")}.${hint}`);
  }
  const [file] = positionals;
  if (!kindOf(file)?.isFile()) throw new UsageError(kindOf(file) ? `${file} is not a file.` : `There is no file ${file}.`);
  if (values.html) checkPage(values.html);
  if (values.json && values.html === "") throw new UsageError("With --json, --html needs a file: --html chart.html");

  const time = seconds("--time", values.time ?? "1");
  return {
    file,
    only: values.only?.split(",").map((name) => name.trim()),
    args: values.args === undefined ? undefined : argumentsOf(values.args),
    seconds: time,
    timeoutSeconds: values.timeout === undefined ? Math.max(120, 4 * time) : seconds("--timeout", values.timeout),
    format: values.json ? "json" : values.html === "" ? "html" : "text",
    htmlFile: values.html || undefined,
  };
}
