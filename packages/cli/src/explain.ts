import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { formatReport, PASSES, transform } from "@effc/driver";
import type { Report } from "@effc/link";
import { type Config, fileOptions, homeOf, isSource, loadBuildReports, loadProject, UsageError } from "@effc/project";
import { readArguments, requireFile, SHARED_HELP } from "./arguments";
import { shown } from "./failure";
import { linkFiles } from "./link";

const HELP = `Usage: effc explain <files> [options]
       effc explain --build [entries]

Says for each function which forms it gets and why, and for each perform how it finds its handler.

  --build            list the twins that the latest production build kept, each with the
                     chain of calls that needs it; with entries, link those now instead
  --after PASS       print the compiler's intermediate form after a pass instead:
                     ${PASSES.join(", ")}
${SHARED_HELP}`;

const OPTIONS = { after: { type: "string" }, build: { type: "boolean" } } as const;

async function explainBuild(entries: string[], config: Config): Promise<void> {
  const { formatReport: formatTwins } = await import("@effc/link");
  const project = loadProject(entries.length > 0 ? homeOf(requireFile("explain", entries[0])) : ".", config);
  if (entries.length > 0) {
    const files = new Map(entries.map((entry) => [resolve(requireFile("explain", entry)), undefined]));
    const linked = await linkFiles(files, (file) => isSource(file) && fileOptions(project, file).compile === true);
    return void process.stdout.write(formatTwins(linked.report(), shown));
  }
  const reports = loadBuildReports<Report>(project.root);
  if (!reports) {
    throw new UsageError(
      "effc explain: no build of this project has been linked. Run a production build with effc's plugin, " +
        "and a cache that can be written, or name the entry: effc explain --build src/main.ts",
    );
  }
  const sections = reports.map(
    ({ entries: from, report }) => `${from.map(shown).join(", ")}\n\n${formatTwins(report, shown)}`,
  );
  process.stdout.write(sections.join("\n"));
}

export async function explainCommand(argv: string[]): Promise<number> {
  const { values, positionals, config, help } = readArguments("explain", argv, OPTIONS);
  if (help) {
    console.log(HELP);
    return 0;
  }
  // Nothing is run or written here, so there is no policy to enforce.
  config.enclosure = { unconfined: true };
  const { after, build } = values as { after?: string; build?: boolean };
  if (build && after !== undefined) throw new UsageError("effc explain: --build and --after cannot be used together.");
  if (build) return explainBuild(positionals, config).then(() => 0);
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
