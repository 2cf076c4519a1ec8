import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { formatReport, PASSES, transform } from "@effc/driver";
import { fileOptions, homeOf, loadProject, UsageError } from "@effc/project";
import { readArguments, requireFile, SHARED_HELP } from "./arguments";

const HELP = `Usage: effc explain <files> [options]

Says for each function which forms it gets and why, and for each perform how it finds its handler.

  --after PASS       print the compiler's intermediate form after a pass instead:
                     ${PASSES.join(", ")}
${SHARED_HELP}`;

export async function explainCommand(argv: string[]): Promise<number> {
  const { values, positionals, config, help } = readArguments("explain", argv, { after: { type: "string" } });
  if (help) {
    console.log(HELP);
    return 0;
  }
  const { after } = values as { after?: string };
  if (after !== undefined && !PASSES.includes(after))
    throw new UsageError(`effc explain: there is no pass "${after}". The passes are ${PASSES.join(", ")}.`);
  requireFile("explain", positionals[0]);
  for (const file of positionals) {
    const options = fileOptions(loadProject(homeOf(requireFile("explain", file)), config), resolve(file));
    const { report, ir } = transform(readFileSync(file), {
      ...options,
      compile: true,
      lower: false,
      ownsJsx: true,
      after,
    });
    const note = options.compile ? "" : " (left out by `include` or `exclude`; if it were compiled:)";
    process.stdout.write(`${file}${note}\n${ir ?? formatReport(report())}`);
  }
  return 0;
}
