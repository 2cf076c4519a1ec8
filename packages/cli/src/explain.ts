import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { formatReport, transform } from "@effc/driver";
import { fileOptions, homeOf, loadProject } from "@effc/project";
import { readArguments, requireFile, SHARED_HELP } from "./arguments";

const HELP = `Usage: effc explain <files> [options]

Says for each function which forms it gets and why, and for each perform how it finds its handler.

${SHARED_HELP}`;

export async function explainCommand(argv: string[]): Promise<number> {
  const { positionals, config, help } = readArguments("explain", argv, {});
  if (help) {
    console.log(HELP);
    return 0;
  }
  requireFile("explain", positionals[0]);
  for (const file of positionals) {
    const options = fileOptions(loadProject(homeOf(requireFile("explain", file)), config), resolve(file));
    const { report } = transform(readFileSync(file), { ...options, compile: true, lower: false });
    const note = options.compile ? "" : " (left out by `include` or `exclude`; if it were compiled:)";
    process.stdout.write(`${file}${note}\n${formatReport(report())}`);
  }
  return 0;
}
