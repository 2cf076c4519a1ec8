// `effc bench`
import { writeFileSync } from "node:fs";
import { SourceError } from "@effc/driver";
import { UsageError as ConfigError } from "@effc/project";
import { compare, LoadError } from "./compare";
import { advice } from "./format";
import { toHtml } from "./html";
import { HELP, parseOptions, UsageError, type Options } from "./options";
import { toTable } from "./text";

function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

async function bench(options: Options): Promise<number> {
  const results = await compare(options, {
    progress,
    finished(each) {
      progress("");
      if (options.format === "text") console.log(toTable(each));
    },
  }).finally(() => progress(""));

  if (options.format === "text") console.log(advice(results).join("\n"));
  else console.log(options.format === "json" ? JSON.stringify(results, null, 2) : toHtml(results));
  if (options.htmlFile) {
    writeFileSync(options.htmlFile, toHtml(results));
    console.error(`Wrote the chart to ${options.htmlFile}`);
  }
  return results.functions.every(({ status }) => status === "agree") ? 0 : 1;
}

export async function benchCommand(argv: string[]): Promise<number> {
  if (argv.includes("--help") || argv.includes("-h")) {
    console.log(HELP);
    return 0;
  }
  try {
    return await bench(parseOptions(argv));
  } catch (error) {
    const isUsage = error instanceof UsageError || error instanceof ConfigError;
    if (!(isUsage || error instanceof LoadError || error instanceof SourceError)) throw error;
    console.error(error.message);
    return isUsage ? 2 : 1;
  }
}
